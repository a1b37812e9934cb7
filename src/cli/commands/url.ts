import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "See what tspack makes of download addresses",
  group: "Recipes",
  subcommands: {
    parse: () => import("./url/parse.ts"),
    list: () => import("./url/list.ts"),
    summary: () => import("./url/summary.ts"),
  },
});
