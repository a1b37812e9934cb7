import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Look up the patches and resources that recipes declare",
  group: "Recipes",
  subcommands: {
    list: () => import("./resource/list.ts"),
    show: () => import("./resource/show.ts"),
  },
});
