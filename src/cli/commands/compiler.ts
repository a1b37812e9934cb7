import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Find, list and remove compilers",
  group: "Configure",
  subcommands: {
    find: () => import("./compiler/find.ts"),
    list: () => import("./compiler/list.ts"),
    info: () => import("./compiler/info.ts"),
    remove: () => import("./compiler/remove.ts"),
  },
});
