import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { record } from "../../config/schema.ts";
import { projections as projectionsSchema } from "../../config/schemas/common.ts";
import { validate } from "../../config/validate.ts";
import { readYamlFile } from "../../config/yaml-file.ts";
import { toValue } from "../../config/yaml/tree.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { LINK_OR_RUN } from "../../spec/dependency-type.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import type { Projections } from "../../store/layout.ts";
import { messageOf, TspackError, usageError } from "../../system/errors.ts";
import type { LinkType } from "../../view/description.ts";
import { labelOf } from "../../view/members.ts";
import { RECORD_NAME } from "../../view/record.ts";
import { SharedFolder } from "../../view/shared-folder.ts";
import {
  defineCommand,
  defineGroup,
  type Command,
  type OptionDefinitions,
  type OptionValues,
} from "../command.ts";
import type { Context } from "../context.ts";
import { membersOf } from "../environment/make-view.ts";
import { formatListing, listed } from "../package-listing.ts";
import { storeOf } from "../parts/store.ts";
import { ambiguity, selectInstalled } from "../select-installed.ts";
import { specsFromArguments } from "../spec-arguments.ts";

const viewOptions = {
  verbose: { type: "boolean", short: "v", help: "Name each package" },
  exclude: {
    type: "list",
    short: "e",
    value: "REGEX",
    help: "Leave out the packages whose names start with a match",
  },
  dependencies: {
    type: "string",
    short: "d",
    choices: ["true", "false", "yes", "no"],
    help: "Whether dependencies count too (true)",
  },
} as const satisfies OptionDefinitions;

type Options = OptionValues<typeof viewOptions>;

function folderAt(context: Context, path: string): SharedFolder {
  const root = resolve(context.workingDirectory, path);
  if (!existsSync(`${root}/${RECORD_NAME}`)) return new SharedFolder(root, context.terminal.warn);
  throw new TspackError("VIEW_ROOT_IN_USE", `${root} is the view of an environment.`, {
    hint: "Change that environment instead.",
  });
}

function patternOf(text: string): RegExp {
  try {
    return new RegExp(`^(?:${text})`);
  } catch (error) {
    throw usageError(`--exclude takes a regular expression. ${messageOf(error)}`);
  }
}

/** `roots` with their dependencies, as far as the options allow. */
function reach(roots: readonly ConcreteSpec[], options: Options): ConcreteSpec[] {
  const types = ["false", "no"].includes(options.dependencies ?? "") ? [] : LINK_OR_RUN;
  const patterns = options.exclude.map(patternOf);
  return traverseNodes(roots, { types, order: "topological" }).filter(
    ({ name }) => !patterns.some((one) => one.test(name)),
  );
}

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

function adding(linkType: LinkType, summary: string, aliases: readonly string[]): Command {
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
      const projections = projectionsFor(context, folder, options["projection-file"]);
      const members = await membersOf(context, reach(roots, options), projections);
      const prefixOf = (node: ConcreteSpec): string => storeOf(context).prefixOf(node);
      folder.add(members, {
        linkType,
        projections,
        prefixOf,
        ignoreConflicts: options["ignore-conflicts"],
      });
      for (const { node } of options.verbose ? members : [])
        context.terminal.status(`Linked ${labelOf(node)}`);
    },
  });
}

/** All of the view's packages when there are no `words`. */
async function namedIn(
  context: Context,
  folder: SharedFolder,
  words: readonly string[],
): Promise<ConcreteSpec[]> {
  const nodes = folder.members.map(({ node }) => node);
  const named: ConcreteSpec[] = [];
  for (const spec of specsFromArguments(context, words)) {
    const matches = nodes.filter((node) => node.satisfies(spec));
    if (matches.length > 1) throw await ambiguity(spec, matches);
    if (matches.length === 0) {
      throw new TspackError(
        "NOT_IN_VIEW",
        `${spec} matches no package in the view ${folder.root}.`,
        {
          hint: "`tspack view status` lists those that tspack put there.",
        },
      );
    }
    named.push(matches[0]);
  }
  return words.length > 0 ? named : nodes;
}

const remove = defineCommand({
  summary: "Take packages out of a view",
  aliases: ["rm"],
  arguments: "PATH [SPEC...]",
  description: "Their dependents go too, and the dependencies that nothing else in the view needs.",
  options: {
    ...viewOptions,
    all: { type: "boolean", short: "a", help: "Take out every package" },
    "no-remove-dependents": { type: "boolean", help: "Leave the packages that need them" },
  },
  async run({ options, positionals: [path, ...words] }, context) {
    if (options.all === words.length > 0)
      throw usageError("Give either specs or --all.", "Usage: tspack view remove PATH SPEC...");
    const folder = folderAt(context, path);
    const present = folder.members.map(({ node }) => node);
    const hashesOf = (nodes: readonly ConcreteSpec[]): Set<string> =>
      new Set(nodes.map(({ hash }) => hash));
    const named = hashesOf(await namedIn(context, folder, words));
    const isLeaving = (node: ConcreteSpec): boolean =>
      (options["no-remove-dependents"] ? [node] : node.traverse({ types: LINK_OR_RUN })).some(
        ({ hash }) => named.has(hash),
      );
    const reached = hashesOf(reach(present.filter(isLeaving), options));
    const needed = hashesOf(
      traverseNodes(
        present.filter(({ hash }) => !reached.has(hash)),
        { types: LINK_OR_RUN },
      ),
    );
    const leaving = present.filter(
      (node) => reached.has(node.hash) && (isLeaving(node) || !needed.has(node.hash)),
    );
    if (present.length === 0)
      context.terminal.warn(`tspack has put no package into ${folder.root}.`);
    folder.remove(hashesOf(leaving));
    for (const node of options.verbose ? leaving : [])
      context.terminal.status(`Removed ${labelOf(node)}`);
  },
});

const statlink = defineCommand({
  summary: "List the packages of a view",
  aliases: ["status", "check"],
  arguments: "PATH [SPEC...]",
  options: viewOptions,
  async run({ options, positionals: [path, ...words] }, context) {
    const { terminal } = context;
    const folder = folderAt(context, path);
    const reached = new Set(
      reach(await namedIn(context, folder, words), options).map(({ hash }) => hash),
    );
    const nodes = folder.members.map(({ node }) => node).filter(({ hash }) => reached.has(hash));
    if (nodes.length === 0) return terminal.warn(`tspack has put no package into ${folder.root}.`);
    terminal.status(`Packages linked in ${folder.root}:`);
    terminal.write(
      formatListing(nodes.map(listed), { hashLength: 7, groups: true, paint: terminal.paint }),
    );
    for (const node of nodes.filter((one) => !storeOf(context).isInstalled(one)))
      terminal.warn(`${labelOf(node)} is no longer installed.`);
  },
});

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
