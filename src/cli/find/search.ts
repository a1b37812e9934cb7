import { loadedHashes } from "../../shell/loaded-packages.ts";
import type { Spec } from "../../spec/spec.ts";
import type { InstallStatus } from "../../store/install-record.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import type { Context } from "../context.ts";
import { listed, type Listed } from "../package-listing.ts";
import { parseDate } from "../parse-date.ts";
import { configOf } from "../parts/config.ts";
import { storeOf, upstreamRoots } from "../parts/store.ts";
import { queryAnyInstalled } from "../select-installed.ts";
import { specsFromArguments } from "../spec-arguments.ts";
import type { FindOptions } from "./options.ts";

function statusesOf(given: FindOptions): InstallStatus[] {
  if (given["only-missing"]) return ["missing"];
  if (given["only-deprecated"]) return ["deprecated"];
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
  const { "start-date": start, "end-date": end } = given;
  const after = start === undefined ? -Infinity : parseDate(start);
  const before = end === undefined ? Infinity : parseDate(end);
  const records = await queryAnyInstalled(context, specs, {
    statuses: statusesOf(given),
    explicit: given.explicit ? true : given.implicit ? false : undefined,
    tree: treeOf(context, given["install-tree"]),
  });
  if (start === undefined && end === undefined) return records;
  return records.filter(({ installationTime: time }) => after < time && time < before);
}

async function configuredExternals(context: Context, specs: readonly Spec[]): Promise<Listed[]> {
  const { Externals } = await import("../../concretize/config/externals.ts");
  const { detectHost } = await import("../../spec/host.ts");
  const repos = await (await import("../parts/repos.ts")).reposOf(context);
  const externals = new Externals(configOf(context), repos, detectHost(), context.terminal.warn);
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
  const search = given["show-configured-externals"] ? configuredExternals : installedMatches;
  const specs = specsFromArguments(context, words);
  let items = await search(context, specs, given);
  if (given["show-concretized"]) {
    const { uninstalledMatches } = await import("../environment/find.ts");
    // With --missing or --deprecated, some of them have records too.
    const found = new Set(items.map(({ hash }) => hash));
    const others = (await uninstalledMatches(context, specs)).filter(
      ({ hash }) => !found.has(hash),
    );
    items = [...items, ...others.map(listed)];
  }
  if (given["only-roots"]) {
    const { environmentOf } = await import("../parts/environment.ts");
    const roots = new Set(environmentOf(context)?.roots.map(({ hash }) => hash));
    items = items.filter(({ hash }) => roots.has(hash));
  }
  if (given.external) items = items.filter(({ spec }) => spec.external);
  if (items.length === 0 && words.length > 0) {
    throw new TspackError("NOT_INSTALLED", `No package matches the query: ${words.join(" ")}`);
  }
  if (given.unknown || given.tag.length > 0) {
    const repos = await (await import("../parts/repos.ts")).reposOf(context);
    const tagged = given.tag.map((tag) => new Set(repos.packagesTagged(tag)));
    items = items.filter(
      ({ name }) => !(given.unknown && repos.has(name)) && tagged.every((names) => names.has(name)),
    );
  }
  const loaded = loadedHashes(context.variables);
  return given.loaded ? items.filter(({ hash }) => loaded.includes(hash)) : items;
}
