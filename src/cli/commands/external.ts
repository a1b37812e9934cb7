import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Use software that is already on this machine",
  group: "Configure",
  subcommands: {
    find: () => import("./external/find.ts"),
    list: () => import("./external/list.ts"),
  },
});
