import { join } from "node:path";
import { miscCacheDirectory } from "../../config/locations.ts";
import { activeLocationOf } from "../../context/active-environment.ts";
import { configOf } from "../../context/config.ts";
import { storeOf } from "../../context/store.ts";
import { findPackages, type Listed } from "../../operations/query/find.ts";
import { nodeToJson } from "../../spec/spec-json.ts";
import { compareNodes, statusMark } from "../../spec/tree.ts";
import type { LabelCache } from "../../store/label-cache.ts";
import { countOf } from "../../system/count-of.ts";
import { version } from "../../system/version.build-time.ts";
import { checkFindOptions, findOptions, type FindFlags } from "../options/find.ts";
import { hashLengthOf } from "../options/hashes.ts";
import { formatListing } from "../output/package-listing.ts";
import { defineCommand, type CommandContext } from "../parser/command.ts";

function lineFormat(given: FindFlags): string {
  const parts = [
    given.namespaces ? "{fullname}{@version}" : "{name}{@version}",
    given.variants ? "{variants}" : "",
    given.showFlags ? "{compiler_flags}" : "",
    given.showFullCompiler ? "{compilers}" : "",
  ];
  const format = given.hashes ? "{/hash}" : (given.format ?? parts.join(""));
  return given.specfileFormat ? `[{specfile_version}] ${format}` : format;
}

function labelCache(context: CommandContext, format: string): LabelCache | undefined {
  // These attributes are not the node's own: they change with the store.
  if (/prefix|spack_/i.test(format)) return undefined;
  const store = storeOf(context);
  return {
    directory: join(miscCacheDirectory(configOf(context)), "tspack"),
    key: [version, store.root, context.terminal.paint("bold", format)].join("\n"),
    isCurrent: (hash) => store.recordOf(hash) !== undefined,
  };
}

function printListing(context: CommandContext, items: readonly Listed[], given: FindFlags): void {
  const { terminal } = context;
  const store = storeOf(context);
  const format = lineFormat(given);
  const groups = given.groups || !(given.noGroups || given.hashes || given.format !== undefined);
  const status = ({ spec }: Listed): string => statusMark(store.statusOf(spec), terminal.paint);
  const path = (item: Listed): string =>
    store.recordOf(item.hash)?.path || store.prefixOf(item.spec);
  const listing = formatListing(items, {
    format,
    hashLength: hashLengthOf(given),
    status: given.installStatus || given.showConcretized ? status : undefined,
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
    const count = given.showConcretized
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
    const isInEnvironment = activeLocationOf(context) !== undefined;
    checkFindOptions(given, isInEnvironment);
    const items = await findPackages(context, positionals, given);
    if (isInEnvironment && !given.json && !given.hashes && given.format === undefined) {
      const { printRoots, printStillToInstall } = await import("../output/environment-roots.ts");
      printRoots(context, hashLengthOf(given));
      if (given.onlyRoots) return;
      printListing(context, items, given);
      return printStillToInstall(context, positionals, given.showConcretized);
    }
    if (!given.json) return printListing(context, items, given);
    const nodes = items.map(({ spec }) => spec).sort(compareNodes);
    const shown = given.deps ? nodes.flatMap((node) => node.traverse()) : nodes;
    context.terminal.printJson([...new Set(shown)].map(nodeToJson));
  },
});
