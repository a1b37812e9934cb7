import { resolve } from "node:path";
import { validate } from "../../config/validate.ts";
import { readYamlFile } from "../../config/yaml-file.ts";
import { toValue } from "../../config/yaml/tree.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import type { Projections } from "../../store/layout.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import type { LinkType } from "../../view/description.ts";
import type { SharedFolder } from "../../view/shared-folder.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { selectInstalled } from "../query/select-installed.ts";
import { membersOf } from "./make-view.ts";
import { changeFolderAt, reach, type Reach } from "./shared-view.ts";

function projectionsFor(
  context: Context,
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
  const checked = validate(root, ["projections"], configOf(context).reader.settingsFor(file));
  const { projections } = toValue(checked) as { projections?: Projections };
  if (!projections)
    throw new TspackError("INVALID_CONFIG", 'The file has no "projections".', { source: { file } });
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

export interface AdditionOptions extends Reach {
  readonly linkType: LinkType;
  readonly projectionFile?: string;
  readonly ignoreConflicts: boolean;
}

/** Adds installed packages to the folder at `path`, and returns them. */
export async function addToView(
  context: Context,
  path: string,
  words: readonly string[],
  options: AdditionOptions,
): Promise<ConcreteSpec[]> {
  const { linkType, ignoreConflicts } = options;
  const roots: ConcreteSpec[] = [];
  for (const spec of specsFromArguments(context, words))
    roots.push(await selectInstalled(context, spec));
  for (const root of roots.filter(({ external }) => external))
    context.reporter.warn(`${labelOf(root)} is an external, so it is not linked.`);
  const nodes = reach(roots, options);
  return changeFolderAt(context, path, async (folder) => {
    const projections = projectionsFor(context, folder, options.projectionFile);
    const members = await membersOf(context, nodes, projections);
    const prefixOf = (node: ConcreteSpec): string => storeOf(context).prefixOf(node);
    folder.add(members, { linkType, projections, prefixOf, ignoreConflicts });
    return members.map(({ node }) => node);
  });
}
