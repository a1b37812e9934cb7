import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Manage the repositories that recipes come from",
  group: "Recipes",
  defaultSubcommand: "list",
  subcommands: {
    create: () => import("./repo/create.ts"),
    add: () => import("./repo/add.ts"),
    remove: () => import("./repo/remove.ts"),
    list: () => import("./repo/list.ts"),
    update: () => import("./repo/update.ts"),
    set: () => import("./repo/set.ts"),
    types: () => import("./repo/types.ts"),
  },
});
