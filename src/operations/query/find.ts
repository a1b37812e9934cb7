import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { storeOf, upstreamRoots } from "../../context/store.ts";
import { loadedHashes } from "../../shell/loaded-packages.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { nodeToJson } from "../../spec/spec-json.ts";
import type { Spec } from "../../spec/spec.ts";
import { compareNodes } from "../../spec/tree.ts";
import type { InstallStatus } from "../../store/install-record.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { parseDate } from "../../system/parse-date.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { queryAnyInstalled } from "./select-installed.ts";

export interface FindOptions {
  readonly explicit?: boolean;
  readonly implicit?: boolean;
  readonly external?: boolean;
  readonly loaded?: boolean;
  /** Only those that have no recipe any more. */
  readonly unknown?: boolean;
  readonly tag?: readonly string[];
  readonly missing?: boolean;
  readonly onlyMissing?: boolean;
  readonly deprecated?: boolean;
  readonly onlyDeprecated?: boolean;
  readonly installTree?: string;
  readonly startDate?: string;
  readonly endDate?: string;
  readonly onlyRoots?: boolean;
  /** In an environment, also what is locked but not installed. */
  readonly showConcretized?: boolean;
  readonly showConfiguredExternals?: boolean;
  /** Specs without a match are otherwise an error. */
  readonly allowsNone?: boolean;
}

function statusesOf(given: FindOptions): InstallStatus[] {
  if (given.onlyMissing) return ["missing"];
  if (given.onlyDeprecated) return ["deprecated"];
  return ["installed", ...(["missing", "deprecated"] as const).filter((status) => given[status])];
}

function treeOf(context: Context, name = "all"): string {
  const kinds = ["all", "local", "upstream"];
  if (kinds.includes(name)) return name;
  const upstreams = upstreamRoots(configOf(context));
  const store = storeOf(context);
  const root = upstreams.get(name) ?? configOf(context).expandPath(name);
  if ([store.root, ...store.upstreams].includes(root)) return root;
  throw usageError(
    `There is no install tree "${name}".`,
    `Use ${[...kinds, ...upstreams.keys()].join(", ")}.`,
  );
}

async function installedMatches(
  context: Context,
  specs: readonly Spec[],
  given: FindOptions,
): Promise<Listed[]> {
  const { startDate: start, endDate: end } = given;
  const after = start === undefined ? -Infinity : parseDate(start);
  const before = end === undefined ? Infinity : parseDate(end);
  const records = await queryAnyInstalled(context, specs, {
    statuses: statusesOf(given),
    explicit: given.explicit ? true : given.implicit ? false : undefined,
    tree: treeOf(context, given.installTree),
  });
  if (start === undefined && end === undefined) return records;
  return records.filter(({ installationTime: time }) => after < time && time < before);
}

async function configuredExternals(context: Context, specs: readonly Spec[]): Promise<Listed[]> {
  const { Externals } = await import("../../concretize/config/externals.ts");
  const { detectHost } = await import("../../spec/host.ts");
  const repos = await (await import("../../context/repos.ts")).reposOf(context);
  const externals = new Externals(configOf(context), repos, detectHost(), context.reporter.warn);
  return externals.names
    .flatMap(externals.named)
    .map(({ spec }) => listed(spec))
    .filter(({ spec: node }) => specs.length === 0 || specs.some((spec) => node.satisfies(spec)));
}

/** The packages that a `find` command line selects. */
export async function findPackages(
  context: Context,
  words: readonly string[],
  given: FindOptions,
): Promise<Listed[]> {
  const search = given.showConfiguredExternals ? configuredExternals : installedMatches;
  const specs = specsFromArguments(context, words);
  let items = await search(context, specs, given);
  if (given.showConcretized) {
    const { uninstalledMatches } = await import("../environment/matching.ts");
    // With --missing or --deprecated, some of them have records too.
    const found = new Set(items.map(({ hash }) => hash));
    const others = (await uninstalledMatches(context, specs)).filter(
      ({ hash }) => !found.has(hash),
    );
    items = [...items, ...others.map(listed)];
  }
  if (given.onlyRoots) {
    const { environmentOf } = await import("../../context/environment.ts");
    const roots = new Set(environmentOf(context)?.roots.map(({ hash }) => hash));
    items = items.filter(({ hash }) => roots.has(hash));
  }
  if (given.external) items = items.filter(({ spec }) => spec.external);
  if (items.length === 0 && words.length > 0 && !given.allowsNone) {
    throw new TspackError("NOT_INSTALLED", `No package matches the query: ${words.join(" ")}`);
  }
  if (given.unknown || given.tag?.length) {
    const repos = await (await import("../../context/repos.ts")).reposOf(context);
    const tagged = (given.tag ?? []).map((tag) => new Set(repos.packagesTagged(tag)));
    items = items.filter(
      ({ name }) => !(given.unknown && repos.has(name)) && tagged.every((names) => names.has(name)),
    );
  }
  const loaded = loadedHashes(context.variables);
  return given.loaded ? items.filter(({ hash }) => loaded.includes(hash)) : items;
}

/** A record, whose `spec` is built only if it is read. */
export interface Listed {
  readonly name: string;
  readonly hash: string;
  readonly spec: ConcreteSpec;
}

export const listed = (spec: ConcreteSpec): Listed => ({ name: spec.name, hash: spec.hash, spec });

/** As `find --json` has them. */
export const nodesAsJson = (nodes: readonly ConcreteSpec[]): unknown[] =>
  nodes.toSorted(compareNodes).map(nodeToJson);
