import { existsSync } from "node:fs";
import type { Context } from "../../context/context.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import { requireSafeToDelete } from "../../context/irreplaceable.ts";
import { reposOf } from "../../context/repos.ts";
import { setBuildDirectory } from "../../environment/build-directories.ts";
import { builtFrom, developmentsOf, type Development } from "../../environment/develop.ts";
import type { Environment } from "../../environment/environment.ts";
import { developedAt, rewriteNodes } from "../../environment/rewrite-nodes.ts";
import { concretizeSpecs } from "../concretize/concretize.ts";
import { ambiguity } from "../query/select-installed.ts";
import { newestFirst } from "../../recipe/version-order.ts";
import { unknownPackageError } from "../../repo/unknown-package.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { Spec } from "../../spec/spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { VersionSet } from "../../spec/version-set.ts";
import { Version } from "../../spec/version.ts";
import { TspackError, usageError } from "../../system/errors.ts";

export interface DevelopOptions {
  /** Of the sources, relative to the environment. */
  readonly path?: string;
  readonly buildDirectory?: string;
  /** The sources must be there already. */
  readonly noClone?: boolean;
  /** Fetch them even if they are. */
  readonly force?: boolean;
  /** Also the packages that depend on them. */
  readonly recursive?: boolean;
  /** Leave the lockfile as it is. */
  readonly keepLocked?: boolean;
}

/** The version asked for, or else the locked one, or else the recipe's highest. */
async function withVersion(context: Context, environment: Environment, spec: Spec): Promise<Spec> {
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
      context.reporter.status(`Defaulting to highest version: ${spec.name}@${version}`);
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
  context: Context,
  environment: Environment,
  { spec, path }: Development,
  options: DevelopOptions,
): Promise<void> {
  if (existsSync(path) && (options.noClone || !options.force)) return;
  if (options.noClone)
    throw new TspackError("DEV_PATH_MISSING", `${path} does not exist.`, {
      hint: "Correct --path, or leave out --no-clone.",
    });
  requireSafeToDelete(context, path);
  context.reporter.status(`Cloning source code for ${spec}`);
  const locked = environment.nodes.find((node) => node.satisfies(spec) && !node.external);
  const node = locked ?? (await concretizeSpecs(context, [builtFrom(spec, path)]))[0];
  await (await import("./fetch-sources.ts")).fetchSources(context, node, path);
}

/** A root whose locked package is another than the one developed must be solved again. */
function applyToLockfile(
  context: Context,
  environment: Environment,
  { name, spec, path }: Development,
): void {
  const { lockfile } = environment;
  const fits = (node: ConcreteSpec): boolean =>
    node.name !== name || (!node.external && node.satisfies(spec));
  const roots = lockfile.roots.filter(({ node }) => node.traverse().every(fits));
  if (roots.length < lockfile.roots.length)
    context.reporter.status(
      `The locked ${name} is not ${spec}, so the next install solves the roots that use it again`,
    );
  const changed = rewriteNodes({ ...lockfile, roots }, developedAt(name, path));
  if (changed.roots !== roots || roots.length < lockfile.roots.length)
    environment.saveLockfile(changed);
}

function record(
  environment: Environment,
  { name, spec }: Development,
  options: DevelopOptions,
): void {
  const { config } = environment;
  const scope = config.scopes.findLast(
    (one) => one.writable && name in config.getIn(one, "develop"),
  )?.name;
  config.edit("develop", scope, (section) => {
    section.set([name, "spec"], spec.toQualifiedString());
    if (options.path !== undefined) section.set([name, "path"], options.path);
  });
  if (options.buildDirectory !== undefined)
    setBuildDirectory(environment, name, options.buildDirectory);
}

/** Has packages built from folders of the user's. Without specs, it fetches the sources that are missing. */
export async function develop(
  context: Context,
  asked: readonly Spec[],
  options: DevelopOptions,
): Promise<void> {
  const environment = requireEnvironment(context, "develop");
  const { config, directory, manifestPath } = environment;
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
      if (!options.keepLocked) applyToLockfile(context, environment, development);
    });
    context.reporter.status(`Developing ${spec} in ${development.path}`);
  }
}
