import { configOf } from "../../../context/config.ts";
import { typescriptRoots } from "../../../operations/packaging/chosen-repository.ts";
import { LOCAL_SETTINGS, writeEditorTypes } from "../../../repo/editor-types.ts";
import { readRepository } from "../../../repo/read-repository.ts";
import { readText } from "../../../system/read-text.ts";
import { defineCommand } from "../../parser/command.ts";

export default defineCommand({
  summary: "Let an editor check the package.ts files of a repository",
  arguments: "[DIR]",
  description: "Without a folder, does so for each repository in use that has such files.",
  examples: ["tspack repo types"],
  async run({ positionals: [directory] }, context) {
    const roots =
      directory === undefined
        ? await typescriptRoots(context)
        : [readRepository(configOf(context).expandPath(directory)).root];
    if (roots.length === 0) context.terminal.status("None of your repositories has a package.ts.");
    for (const root of roots) {
      const path = writeEditorTypes(root);
      if (readText(path).includes(LOCAL_SETTINGS))
        context.terminal.status(`Editors will use ${path}`);
      else
        context.terminal.warn(
          `${path} was there already. Add to it: "extends": "${LOCAL_SETTINGS}"`,
        );
    }
  },
});
