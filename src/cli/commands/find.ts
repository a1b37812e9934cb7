import { join } from "node:path";
import { miscCacheDirectory } from "../../config/locations.ts";
import { loadedHashes } from "../../shell/loaded-packages.ts";
import { nodeToJson } from "../../spec/spec-json.ts";
import { compareNodes, statusMark } from "../../spec/tree.ts";
import type { InstallRecord, InstallStatus } from "../../store/install-record.ts";
import type { LabelCache } from "../../store/label-cache.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { version } from "../command-names.build-time.ts";
import { defineCommand, type OptionDefinitions, type OptionValues } from "../command.ts";
import type { Context } from "../context.ts";
import { requireAtMostOne } from "../exclusive-options.ts";
import { countOf, formatListing, type Listed } from "../package-listing.ts";
import { parseDate } from "../parse-date.ts";
import { configOf } from "../parts/config.ts";
import { storeOf, upstreamRoots } from "../parts/store.ts";
import { queryAnyInstalled } from "../select-installed.ts";
import { specsFromArguments } from "../spec-arguments.ts";

const options = {
  long: { type: "boolean", short: "l", help: "Show short hashes" },
  "very-long": { type: "boolean", short: "L", help: "Show whole hashes" },
  variants: { type: "boolean", short: "v", help: "Show variants" },
  "show-flags": { type: "boolean", short: "f", help: "Show compiler flags" },
  "show-full-compiler": { type: "boolean", help: "Show each package's compilers" },
  namespaces: { type: "boolean", short: "N", help: "Show each package's repository" },
  deps: { type: "boolean", short: "d", help: "Show dependencies" },
  paths: { type: "boolean", short: "p", help: "Show prefixes" },
  "install-status": {
    type: "boolean",
    short: "I",
    help: "Show whether each is installed, and where",
  },
  "specfile-format": { type: "boolean", help: "Show the spec format of each record" },
  groups: { type: "boolean", help: "Group by architecture and compilers (the default)" },
  "no-groups": { type: "boolean", help: "Print one list, without headings" },
  format: { type: "string", value: "FORMAT", help: "Print this for each, such as {name}-{hash:7}" },
  hashes: { type: "boolean", short: "H", help: "Print only /HASH for each" },
  json: { type: "boolean", help: "Print the nodes as JSON" },
  explicit: { type: "boolean", short: "x", help: "Only those that were asked for" },
  implicit: { type: "boolean", short: "X", help: "Only those installed as dependencies" },
  external: { type: "boolean", short: "e", help: "Only externals" },
  loaded: { type: "boolean", help: "Only those loaded in this shell" },
  unknown: { type: "boolean", short: "u", help: "Only those that have no recipe any more" },
  tag: { type: "list", short: "t", value: "TAG", help: "Only those whose recipes have this tag" },
  missing: { type: "boolean", short: "m", help: "Also dependencies that are not installed" },
  "only-missing": { type: "boolean", short: "M", help: "Only dependencies that are not installed" },
  deprecated: { type: "boolean", help: "Also those that others replace" },
  "only-deprecated": { type: "boolean", help: "Only those that others replace" },
  "install-tree": { type: "string", value: "TREE", help: "all, local, upstream, or one upstream" },
  "start-date": { type: "string", value: "DATE", help: "Only those installed after this" },
  "end-date": { type: "string", value: "DATE", help: "Only those installed before this" },
  "only-roots": { type: "boolean", short: "r", help: "In an environment, show only its roots" },
  "show-concretized": {
    type: "boolean",
    short: "c",
    help: "In an environment, also what is to be installed",
  },
  "show-configured-externals": {
    type: "boolean",
    help: "List packages.yaml's externals",
    unsupported: "refuse",
  },
} as const satisfies OptionDefinitions;

type Options = OptionValues<typeof options>;

function checkOptions(given: Options): void {
  requireAtMostOne(given, ["format", "hashes", "json"]);
  requireAtMostOne(given, ["explicit", "implicit"]);
  requireAtMostOne(given, ["only-missing", "only-deprecated", "missing"]);
  requireAtMostOne(given, ["only-missing", "only-deprecated", "deprecated"]);
  for (const name of ["only-roots", "show-concretized"] as const) {
    if (given[name])
      throw usageError(`--${name} needs an active environment.`, "Activate one, or leave it out.");
  }
}

function statusesOf(given: Options): InstallStatus[] {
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

async function matchingRecords(
  context: Context,
  words: readonly string[],
  given: Options,
): Promise<InstallRecord[]> {
  const after = given["start-date"] === undefined ? -Infinity : parseDate(given["start-date"]);
  const before = given["end-date"] === undefined ? Infinity : parseDate(given["end-date"]);
  let records = await queryAnyInstalled(context, specsFromArguments(context, words), {
    statuses: statusesOf(given),
    explicit: given.explicit ? true : given.implicit ? false : undefined,
    tree: treeOf(context, given["install-tree"]),
  });
  if (given["start-date"] ?? given["end-date"]) {
    records = records.filter(({ installationTime: time }) => after < time && time < before);
  }
  if (given.external) records = records.filter(({ spec }) => spec.external);
  if (records.length === 0 && words.length > 0) {
    throw new TspackError("NOT_INSTALLED", `No package matches the query: ${words.join(" ")}`);
  }
  if (given.unknown || given.tag.length > 0) {
    const repos = await (await import("../parts/repos.ts")).reposOf(context);
    const tagged = given.tag.map((tag) => new Set(repos.packagesTagged(tag)));
    records = records.filter(
      ({ name }) => !(given.unknown && repos.has(name)) && tagged.every((names) => names.has(name)),
    );
  }
  const loaded = loadedHashes(context.variables);
  return given.loaded ? records.filter(({ hash }) => loaded.includes(hash)) : records;
}

function lineFormat(given: Options): string {
  const parts = [
    given.namespaces ? "{fullname}{@version}" : "{name}{@version}",
    given.variants ? "{variants}" : "",
    given["show-flags"] ? "{compiler_flags}" : "",
    given["show-full-compiler"] ? "{compilers}" : "",
  ];
  const format = given.hashes ? "{/hash}" : (given.format ?? parts.join(""));
  return given["specfile-format"] ? `[{specfile_version}] ${format}` : format;
}

function labelCache(context: Context, format: string): LabelCache | undefined {
  // These attributes are not the node's own: they change with the store.
  if (/prefix|spack_/i.test(format)) return undefined;
  const store = storeOf(context);
  return {
    directory: join(miscCacheDirectory(configOf(context)), "tspack"),
    key: [version, store.root, context.terminal.paint("bold", format)].join("\n"),
    isCurrent: (hash) => store.recordOf(hash) !== undefined,
  };
}

function printListing(context: Context, records: readonly InstallRecord[], given: Options): void {
  const { terminal } = context;
  const store = storeOf(context);
  const format = lineFormat(given);
  const groups = given.groups || !(given["no-groups"] || given.hashes || given.format !== undefined);
  const status = ({ spec }: Listed): string => statusMark(store.statusOf(spec), terminal.paint);
  const path = (item: Listed): string => store.recordOf(item.hash)?.path || store.prefixOf(item.spec);
  const listing = formatListing(records, {
    format,
    hashLength: given["very-long"] ? Infinity : given.long ? 7 : 0,
    status: given["install-status"] ? status : undefined,
    path: given.paths ? path : undefined,
    groups,
    dependencies: given.deps,
    width: terminal.outputIsTerminal ? terminal.columns : undefined,
    cache: labelCache(context, format),
    paint: terminal.paint,
    prefixOf: (node) => store.prefixOf(node),
    instanceRoot: configOf(context).home,
    installRoot: store.root,
  });
  terminal.write(listing);
  if (groups && terminal.outputIsTerminal) {
    terminal.status(countOf(records.length, given.loaded ? "loaded package" : "installed package"));
  }
}

export default defineCommand({
  summary: "List and search installed packages",
  group: "Find and use",
  arguments: "[SPEC...]",
  options,
  examples: [
    "tspack find -lv",
    "tspack find -p hdf5+mpi ^openmpi",
    "tspack find --format '{name} {prefix}'",
  ],
  async run({ options: given, positionals }, context) {
    checkOptions(given);
    const records = await matchingRecords(context, positionals, given);
    if (!given.json) return printListing(context, records, given);
    const nodes = records.map(({ spec }) => spec).sort(compareNodes);
    const listed = given.deps ? nodes.flatMap((node) => node.traverse()) : nodes;
    context.terminal.print(JSON.stringify([...new Set(listed)].map(nodeToJson)));
  },
});
