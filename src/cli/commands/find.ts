import { join } from "node:path";
import { miscCacheDirectory } from "../../config/locations.ts";
import { nodeToJson } from "../../spec/spec-json.ts";
import { compareNodes, statusMark } from "../../spec/tree.ts";
import type { LabelCache } from "../../store/label-cache.ts";
import { activePlaceOf } from "../active-environment.ts";
import { version } from "../command-names.build-time.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { checkFindOptions, findOptions, type FindOptions } from "../find/options.ts";
import { findPackages } from "../find/search.ts";
import { hashLengthOf } from "../hash-options.ts";
import { countOf, formatListing, type Listed } from "../package-listing.ts";
import { configOf } from "../parts/config.ts";
import { storeOf } from "../parts/store.ts";

function lineFormat(given: FindOptions): string {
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

function printListing(context: Context, items: readonly Listed[], given: FindOptions): void {
  const { terminal } = context;
  const store = storeOf(context);
  const format = lineFormat(given);
  const groups =
    given.groups || !(given["no-groups"] || given.hashes || given.format !== undefined);
  const status = ({ spec }: Listed): string => statusMark(store.statusOf(spec), terminal.paint);
  const path = (item: Listed): string =>
    store.recordOf(item.hash)?.path || store.prefixOf(item.spec);
  const listing = formatListing(items, {
    format,
    hashLength: hashLengthOf(given),
    status: given["install-status"] || given["show-concretized"] ? status : undefined,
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
    const count = given["show-concretized"]
      ? items.filter((item) => store.isInstalled(item)).length
      : items.length;
    terminal.status(countOf(count, given.loaded ? "loaded package" : "installed package"));
  }
}

export default defineCommand({
  summary: "List and search installed packages",
  group: "Find and use",
  arguments: "[SPEC...]",
  options: findOptions,
  examples: [
    "tspack find -lv",
    "tspack find -p hdf5+mpi ^openmpi",
    "tspack find --format '{name} {prefix}'",
  ],
  async run({ options: given, positionals }, context) {
    const isInEnvironment = activePlaceOf(context) !== undefined;
    checkFindOptions(given, isInEnvironment);
    const items = await findPackages(context, positionals, given);
    if (isInEnvironment && !given.json && !given.hashes && given.format === undefined) {
      const { printRoots, printStillToInstall } = await import("../environment/find.ts");
      printRoots(context, hashLengthOf(given));
      if (given["only-roots"]) return;
      printListing(context, items, given);
      return printStillToInstall(context, positionals, given["show-concretized"]);
    }
    if (!given.json) return printListing(context, items, given);
    const nodes = items.map(({ spec }) => spec).sort(compareNodes);
    const shown = given.deps ? nodes.flatMap((node) => node.traverse()) : nodes;
    context.terminal.printJson([...new Set(shown)].map(nodeToJson));
  },
});
