import { viewOptions } from "../options/view.ts";
import { defineGroup } from "../parser/command.ts";

export default defineGroup({
  summary: "Merge installed packages into one folder",
  group: "Environments",
  description: "Environments keep their own views up to date: see `env view`.",
  options: viewOptions,
  examples: ["tspack view symlink ~/tools cmake ninja"],
  subcommands: {
    symlink: () => import("./view/symlink.ts"),
    hardlink: () => import("./view/hardlink.ts"),
    copy: () => import("./view/copy.ts"),
    remove: () => import("./view/remove.ts"),
    statlink: () => import("./view/statlink.ts"),
  },
});
