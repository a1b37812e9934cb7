import { scopeOption } from "../options/config.ts";
import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Show and change settings",
  group: "Configure",
  options: scopeOption,
  subcommands: {
    get: () => import("./config/get.ts"),
    blame: () => import("./config/blame.ts"),
    add: () => import("./config/add.ts"),
    remove: () => import("./config/remove.ts"),
    change: () => import("./config/change.ts"),
    edit: () => import("./config/edit.ts"),
    list: () => import("./config/list.ts"),
    scopes: () => import("./config/scopes.ts"),
    update: () => import("./config/update.ts"),
    revert: () => import("./config/revert.ts"),
    "prefer-upstream": () => import("./config/prefer-upstream.ts"),
  },
});
