import { existsSync } from "node:fs";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import { requireDispensable } from "../../context/irreplaceable.ts";
import { reposOf } from "../../context/repos.ts";
import { builtFrom, developmentsOf, type Development } from "../../environment/develop.ts";
import type { Environment } from "../../environment/environment.ts";
import { developedAt, rewriteNodes } from "../../environment/rewrite-nodes.ts";
import { concretizeSpecs } from "../../operations/concretize/concretize.ts";
import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { ambiguity } from "../../operations/query/select-installed.ts";
import { newestFirst } from "../../recipe/version-order.ts";
import { unknownPackageError } from "../../repo/unknown-package.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { Spec } from "../../spec/spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { VersionSet } from "../../spec/version-set.ts";
import { Version } from "../../spec/version.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { keepLockedOption } from "../options/environment.ts";
import {
  defineCommand,
  type CommandContext,
  type OptionDefinitions,
  type OptionValues,
} from "../parser/command.ts";

const developOptions = {
  path: {
    type: "string",
    short: "p",
    value: "DIR",
    help: "The sources, relative to the environment (the package's name)",
  },
  "build-directory": { type: "string", short: "b", value: "DIR", help: "Build in this folder" },
  clone: { type: "boolean", help: "Fetch the sources if the folder is missing (the default)" },
  "no-clone": { type: "boolean", help: "Do not fetch: the sources are there" },
  force: { type: "boolean", short: "f", help: "Replace the folder with fresh sources" },
  recursive: { type: "boolean", short: "r", help: "Also develop all that depend on it" },
  ...keepLockedOption,
} as const satisfies OptionDefinitions;

type Options = OptionValues<typeof developOptions>;

/** The version asked for, or else the locked one, or else the recipe's highest. */
async function withVersion(
  context: CommandContext,
  environment: Environment,
  spec: Spec,
): Promise<Spec> {
  const repos = await reposOf(context);
  const recipe = repos.metadata(spec.name ?? "", spec.namespace);
  if (!recipe) throw unknownPackageError(repos, spec.name ?? spec.toString());
  let version = spec.versions.concreteRangeAsVersion;
  if (!version) {
    const locked = environment.nodes.filter((node) => node.satisfies(spec));
    if (locked.some((node) => !node.version.equals(locked[0].version)))
      throw await ambiguity(spec, locked);
    const declared = newestFirst(recipe.versions).map((one) => Version.parse(one.version));
    version = locked.at(0)?.version ?? declared.find((one) => spec.versions.contains(one));
    if (!version)
      throw usageError(
        `${spec} matches no version of the recipe.`,
        `Name one, as in ${spec.name}@main.`,
      );
    if (locked.length === 0)
      context.terminal.status(`Defaulting to highest version: ${spec.name}@${version}`);
  }
  return spec.with({ versions: VersionSet.exactly(version) });
}

function withDependents(environment: Environment, spec: Spec): Spec[] {
  const reached = new Set<ConcreteSpec>();
  for (const node of traverseNodes(environment.roots, { order: "post" }))
    if (node.satisfies(spec) || node.edges.some((edge) => reached.has(edge.spec)))
      reached.add(node);
  if (reached.size > 0)
    return [...reached].map(
      ({ name, version }) => new Spec({ name, versions: VersionSet.exactly(version) }),
    );
  throw new TspackError(
    "NOT_IN_ENVIRONMENT",
    `--recursive needs ${spec} to be concrete in the environment.`,
    {
      hint: "Run `tspack concretize` first.",
    },
  );
}

async function ensureSources(
  context: CommandContext,
  environment: Environment,
  { spec, path }: Development,
  options: Options,
): Promise<void> {
  if (existsSync(path) && (options.noClone || !options.force)) return;
  if (options.noClone)
    throw new TspackError("DEV_PATH_MISSING", `${path} does not exist.`, {
      hint: "Correct --path, or leave out --no-clone.",
    });
  requireDispensable(context, path);
  context.terminal.status(`Cloning source code for ${spec}`);
  const locked = environment.nodes.find((node) => node.satisfies(spec) && !node.external);
  const node = locked ?? (await concretizeSpecs(context, [builtFrom(spec, path)]))[0];
  await (
    await import("../../operations/environment/fetch-sources.ts")
  ).fetchSources(context, node, path);
}

/** A root whose locked package is another than the one developed must be solved again. */
function applyToLockfile(
  context: CommandContext,
  environment: Environment,
  { name, spec, path }: Development,
): void {
  const { lockfile } = environment;
  const fits = (node: ConcreteSpec): boolean =>
    node.name !== name || (!node.external && node.satisfies(spec));
  const roots = lockfile.roots.filter(({ node }) => node.traverse().every(fits));
  if (roots.length < lockfile.roots.length)
    context.terminal.status(
      `The locked ${name} is not ${spec}, so the next install solves the roots that use it again`,
    );
  const changed = rewriteNodes({ ...lockfile, roots }, developedAt(name, path));
  if (changed.roots !== roots || roots.length < lockfile.roots.length)
    environment.saveLockfile(changed);
}

function record(environment: Environment, { name, spec }: Development, options: Options): void {
  const { config } = environment;
  const scope = config.scopes.findLast(
    (one) => one.writable && name in config.getIn(one, "develop"),
  )?.name;
  config.edit("develop", scope, (section) => {
    section.set([name, "spec"], spec.toQualifiedString());
    if (options.path !== undefined) section.set([name, "path"], options.path);
  });
  const folder = options.buildDirectory;
  if (folder !== undefined)
    config.edit("packages", undefined, (section) =>
      section.set([name, "package_attributes", "build_directory"], folder),
    );
}

export default defineCommand({
  summary: "Build a package of the environment from a folder of your own",
  group: "Environments",
  arguments: "[SPEC...]",
  description:
    "`install` rebuilds it, and what depends on it, whenever the folder changes. Without a spec, it fetches the sources that the `develop` section lacks.",
  options: developOptions,
  examples: ["tspack develop hdf5@1.14.3", "tspack develop --no-clone -p ~/src/solver solver@main"],
  async run({ options, positionals }, context) {
    const environment = requireEnvironment(context, "develop");
    const { config, directory, manifestPath } = environment;
    requireAtMostOne(options, ["clone", "noClone"]);
    const asked = specsFromArguments(context, positionals);
    const specs = options.recursive
      ? asked.flatMap((spec) => withDependents(environment, spec))
      : asked;
    if (specs.length !== 1 && (options.path ?? options.buildDirectory) !== undefined)
      throw usageError(
        "--path and --build-directory take exactly one spec.",
        "Run the command once for each.",
      );
    const present = developmentsOf(config, directory);
    if (specs.length === 0) {
      if (options.noClone || present.length === 0)
        throw usageError("SPEC is missing.", "Usage: tspack develop [OPTIONS] SPEC...");
      for (const development of present)
        await ensureSources(context, environment, development, options);
      return;
    }
    for (const one of specs) {
      const spec = await withVersion(context, environment, one);
      const name = spec.name ?? "";
      const written = options.path ?? present.find((other) => other.name === name)?.path ?? name;
      const development = { name, spec, path: config.expandPath(written, { file: manifestPath }) };
      await ensureSources(context, environment, development, options);
      await changeEnvironment(context, environment, () => {
        record(environment, development, options);
        if (!options.noModifyConcreteSpecs) applyToLockfile(context, environment, development);
      });
      context.terminal.status(`Developing ${spec} in ${development.path}`);
    }
  },
});
