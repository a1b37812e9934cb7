import { defineGroup } from "../command.ts";
import { adding } from "../view/add.ts";
import { remove } from "../view/remove.ts";
import { viewOptions } from "../view/selection.ts";
import { statlink } from "../view/status.ts";

export default defineGroup({
  summary: "Merge installed packages into one folder",
  group: "Environments",
  description: "Environments keep their own views up to date: see `env view`.",
  options: viewOptions,
  examples: ["tspack view symlink ~/tools cmake ninja"],
  subcommands: {
    symlink: adding("symlink", "Add packages as symbolic links", ["add", "soft"]),
    hardlink: adding("hardlink", "Add packages as hard links", ["hard"]),
    copy: adding("copy", "Add packages as copies", ["relocate"]),
    remove,
    statlink,
  },
});
