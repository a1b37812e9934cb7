import { addToView } from "../../../operations/environment/add-to-view.ts";
import { labelOf } from "../../../spec/format.ts";
import type { LinkType } from "../../../view/description.ts";
import { viewOptions } from "../../options/view.ts";
import { defineCommand, type Command } from "../../parser/command.ts";

export function adding(linkType: LinkType, summary: string, aliases: readonly string[]): Command {
  return defineCommand({
    summary,
    aliases,
    arguments: "PATH SPEC...",
    options: {
      ...viewOptions,
      "projection-file": {
        type: "string",
        value: "FILE",
        help: "A YAML file that gives packages folders of their own",
      },
      "ignore-conflicts": {
        type: "boolean",
        short: "i",
        help: "Of two files at one path, keep the first",
      },
    },
    changes: true,
    async run({ options, positionals: [path, ...words] }, context) {
      const added = await addToView(context, path, words, { ...options, linkType });
      for (const node of options.verbose ? added : [])
        context.terminal.status(`Linked ${labelOf(node)}`);
    },
  });
}

export default adding("symlink", "Add packages as symbolic links", ["add", "soft"]);
