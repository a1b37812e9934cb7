/* Which packages `mirror create` takes. */
import { resolve } from "node:path";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { environmentOf } from "../../context/environment.ts";
import { reposOf } from "../../context/repos.ts";
import { lockStatus } from "../../environment/lock-status.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { mayRedistribute } from "../../recipe/redistribution.ts";
import { unsolvedNode } from "../../recipe/unsolved-node.ts";
import { newestFirst } from "../../recipe/version-order.ts";
import { providersFrom } from "../../repo/provides.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { nodesToStore } from "../../spec/spec-json.ts";
import type { Spec } from "../../spec/spec.ts";
import { VersionSet } from "../../spec/version-set.ts";
import { TspackError } from "../../system/errors.ts";
import { readText } from "../../system/read-text.ts";
import type { ConcretizerOptions } from "../concretize/concretize.ts";
import { specFilesIn, specsFromArguments } from "../concretize/parse-request.ts";
import { lockedOrSolved } from "../environment/solve-inside.ts";

export interface MirrorChoice extends ConcretizerOptions {
  /** All of the active environment, or else every version of every package. */
  readonly all?: boolean;
  readonly file?: string;
  readonly dependencies?: boolean;
  /** A number, or "all". */
  readonly versionsPerSpec?: string;
  readonly excludeFile?: string;
  readonly excludeSpecs?: string;
  /** Take sources that may not be passed on, too. */
  readonly private?: boolean;
}

export interface MirrorSelection {
  /** The graphs that `solved` lie in, since a dependent may add patches to a package. */
  readonly graphs: readonly ConcreteSpec[];
  readonly solved: readonly ConcreteSpec[];
  /** Each stands for one version with any variants and dependencies. */
  readonly versions: readonly ConcreteSpec[];
}

function specsInFile(context: Context, path: string | undefined): Spec[] {
  if (path === undefined) return [];
  const file = resolve(context.workingDirectory, path);
  return readText(file)
    .split("\n")
    .flatMap((text, index) => {
      try {
        const words = text.replace(/(^|\s)#.*/, "").trim();
        return words === "" ? [] : specsFromArguments(context, [words]);
      } catch (cause) {
        if (!(cause instanceof TspackError)) throw cause;
        const source = { file, line: index + 1 };
        throw new TspackError(cause.code, cause.message, { source, hint: cause.hint, cause });
      }
    });
}

/** One node for each version, newest first. None needs a solve, so none can fail one. */
function versionsOf(context: Context, metadata: RecipeMetadata): ConcreteSpec[] {
  const host = configOf(context).inputs.host();
  return newestFirst(metadata.versions).map(({ version }) => unsolvedNode(metadata, version, host));
}

/** A spliced package is first built as it was solved, so the sources of that graph are needed too. */
function withBuildSpecs(roots: readonly ConcreteSpec[]): ConcreteSpec[] {
  return [...roots, ...nodesToStore(roots).flatMap(({ buildSpec }) => buildSpec ?? [])];
}

async function everything(context: Context): Promise<MirrorSelection> {
  const environment = environmentOf(context);
  if (environment) {
    const { groups, lockfile, roots, name } = environment;
    if (lockStatus(groups, lockfile).requests.every(({ locked }) => locked.length > 0)) {
      return { graphs: withBuildSpecs(roots), solved: nodesToStore(roots), versions: [] };
    }
    throw new TspackError(
      "NOT_CONCRETE",
      `The environment ${name} has specs that are not concrete.`,
      {
        hint: "Run `tspack concretize` first, so that the mirror holds what will be installed.",
      },
    );
  }
  const repositories = await reposOf(context);
  const versions = repositories.packageNames().flatMap((name) => {
    try {
      const metadata = repositories.metadata(name);
      return metadata ? versionsOf(context, metadata) : [];
    } catch (error) {
      if (!(error instanceof TspackError)) throw error;
      context.reporter.warn(`Skipping ${name}: ${error.message}`);
      return [];
    }
  });
  return { graphs: [], solved: [], versions };
}

async function named(
  context: Context,
  words: readonly string[],
  options: MirrorChoice,
): Promise<MirrorSelection> {
  const specs = [...specsFromArguments(context, words), ...specsInFile(context, options.file)];
  if (specs.length === 0) throw new TspackError("NO_SPECS", "There are no specs to mirror.");
  const wanted = options.versionsPerSpec ?? "1";
  const count = wanted === "all" ? Infinity : Number(wanted);
  const settings = { options, known: specFilesIn(context, words) };
  const repositories = await reposOf(context);
  const graphs: ConcreteSpec[] = [];
  const versions: ConcreteSpec[] = [];
  for (const spec of specs) {
    const root = await lockedOrSolved(context, spec, settings);
    graphs.push(root);
    const metadata = repositories.metadata(root.name);
    const others = (metadata ? versionsOf(context, metadata) : [])
      .filter(({ version }) => root.external || !version.equals(root.version))
      .filter(({ version }) => spec.name !== root.name || spec.versions.contains(version))
      .slice(0, count - 1);
    versions.push(...others);
    for (const { name, version } of options.dependencies ? others : []) {
      const other = spec.with({ name, versions: VersionSet.exactly(version), hash: undefined });
      const permissive = { options: { ...options, deprecated: true } };
      graphs.push(await lockedOrSolved(context, other, permissive));
    }
  }
  const solved = options.dependencies ? nodesToStore(graphs) : graphs;
  return { graphs: withBuildSpecs(graphs), solved, versions };
}

export async function selectPackages(
  context: Context,
  words: readonly string[],
  options: MirrorChoice,
): Promise<MirrorSelection> {
  const excluded = [
    ...specsInFile(context, options.excludeFile),
    ...(options.excludeSpecs ? specsFromArguments(context, [options.excludeSpecs]) : []),
  ];
  const { graphs, solved, versions } = options.all
    ? await everything(context)
    : await named(context, words, options);
  const repositories = await reposOf(context);
  const providers = providersFrom(repositories);
  function isTaken(node: ConcreteSpec): boolean {
    const skip = (reason: string): false => {
      context.reporter.status(`Skipping ${node.name}@${node.version} as ${reason}.`);
      return false;
    };
    if (excluded.some((spec) => node.satisfies(spec, providers))) return false;
    if (node.external) return skip("it is an external spec");
    if (node.variants.has("dev_path")) return skip("it is built from a folder of yours");
    const isShared = mayRedistribute(repositories.metadata(node.name), node, "source");
    return isShared || options.private || skip("its sources may not be passed on; see --private");
  }
  return { graphs, solved: solved.filter(isTaken), versions: versions.filter(isTaken) };
}
