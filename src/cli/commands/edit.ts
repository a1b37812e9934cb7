import { filesToEdit } from "../../operations/packaging/files-to-edit.ts";
import { openInEditor } from "../editor.ts";
import { repositoryOptions } from "../options/packaging.ts";
import { defineCommand } from "../parser/command.ts";

const ownFile = {
  type: "boolean",
  help: "Edit one of Spack's own files",
  unsupported: "refuse",
} as const;

export default defineCommand({
  summary: "Open recipes in your editor",
  group: "Recipes",
  arguments: "[PACKAGE...]",
  description:
    "The editor is SPACK_EDITOR, VISUAL or EDITOR. Without a name, opens the folder of the first repository.",
  options: {
    ...repositoryOptions,
    "build-system": {
      type: "boolean",
      short: "b",
      help: "Open build systems of Python recipes instead",
    },
    command: { ...ownFile, short: "c" },
    docs: { ...ownFile, short: "d" },
    test: { ...ownFile, short: "t" },
    module: { ...ownFile, short: "m" },
  },
  examples: ["tspack edit my-library", "tspack edit --build-system cmake"],
  async run({ positionals, options }, context) {
    await openInEditor(context, ...(await filesToEdit(context, positionals, options)));
  },
});
