import { resolve } from "node:path";
import { record } from "../../../config/schema.ts";
import { projections as projectionsSchema } from "../../../config/schemas/common.ts";
import { validate } from "../../../config/validate.ts";
import { readYamlFile } from "../../../config/yaml-file.ts";
import { toValue } from "../../../config/yaml/tree.ts";
import { storeOf } from "../../../context/store.ts";
import { specsFromArguments } from "../../../operations/concretize/parse-request.ts";
import { membersOf } from "../../../operations/environment/make-view.ts";
import { folderAt, reach } from "../../../operations/environment/shared-view.ts";
import { selectInstalled } from "../../../operations/query/select-installed.ts";
import type { ConcreteSpec } from "../../../spec/concrete-spec.ts";
import { labelOf } from "../../../spec/format.ts";
import type { Projections } from "../../../store/layout.ts";
import { TspackError, usageError } from "../../../system/errors.ts";
import type { LinkType } from "../../../view/description.ts";
import type { SharedFolder } from "../../../view/shared-folder.ts";
import { viewOptions } from "../../options/view.ts";
import { defineCommand, type Command, type CommandContext } from "../../parser/command.ts";

function projectionsFor(
  context: CommandContext,
  folder: SharedFolder,
  path: string | undefined,
): Projections {
  if (path === undefined) return folder.projections;
  const file = resolve(context.workingDirectory, path);
  const root = readYamlFile(file);
  if (!root)
    throw usageError(
      `There is no file ${file}.`,
      "--projection-file takes a YAML file with `projections:`.",
    );
  const checked = validate(root, record({ projections: projectionsSchema }, ["projections"]), {
    file,
    warn: context.terminal.warn,
  });
  const { projections } = toValue(checked) as { projections: Projections };
  if (
    folder.members.length === 0 ||
    JSON.stringify(projections) === JSON.stringify(folder.projections)
  )
    return projections;
  throw new TspackError(
    "VIEW_CONFLICT",
    `The view ${folder.root} was made with other projections.`,
    {
      hint: "Leave out --projection-file, or use another folder.",
    },
  );
}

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
    async run({ options, positionals: [path, ...words] }, context) {
      const folder = folderAt(context, path);
      const roots: ConcreteSpec[] = [];
      for (const spec of specsFromArguments(context, words))
        roots.push(await selectInstalled(context, spec));
      for (const root of roots.filter(({ external }) => external))
        context.terminal.warn(`${labelOf(root)} is an external, so it is not linked.`);
      const projections = projectionsFor(context, folder, options.projectionFile);
      const members = await membersOf(context, reach(roots, options), projections);
      const prefixOf = (node: ConcreteSpec): string => storeOf(context).prefixOf(node);
      folder.add(members, {
        linkType,
        projections,
        prefixOf,
        ignoreConflicts: options.ignoreConflicts,
      });
      for (const { node } of options.verbose ? members : [])
        context.terminal.status(`Linked ${labelOf(node)}`);
    },
  });
}

export default adding("symlink", "Add packages as symbolic links", ["add", "soft"]);
