import { listOf } from "../../concretize/explain/wording.ts";
import { allRootsOf } from "../../environment/lockfile.ts";
import { MANIFEST_NAME } from "../../environment/place.ts";
import { checkOutdated, type OutdatedPackage } from "../../repo/outdated.ts";
import { warnOfBrokenRecipes } from "../../repo/warn-of-broken-recipes.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { parseSpec } from "../../spec/parse.ts";
import { compareNodes } from "../../spec/tree.ts";
import { TspackError } from "../../system/errors.ts";
import { formatTable } from "../columns.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { matchingNodes } from "../environment/matching.ts";
import { jsonOption } from "../json-option.ts";
import { countOf } from "../package-listing.ts";
import { reposOf } from "../parts/repos.ts";
import { storeOf } from "../parts/store.ts";
import { lockedEnvironmentOf } from "../queries/locked-environment.ts";
import { specsFromArguments } from "../spec-arguments.ts";
import type { Terminal } from "../terminal.ts";

const MOST_HOLDS_SHOWN = 2;

async function selectNodes(
  context: Context,
  words: readonly string[],
  all: readonly ConcreteSpec[],
): Promise<ConcreteSpec[]> {
  const specs = specsFromArguments(context, words);
  if (specs.length === 0) return [...all];
  const nodes = await matchingNodes(context, specs, all);
  if (nodes.length > 0) return nodes;
  throw new TspackError("NOT_INSTALLED", `No package matches the query: ${words.join(" ")}`);
}

function notesOf({ deprecated, preferred, heldBy }: OutdatedPackage): string {
  const more = heldBy.length - MOST_HOLDS_SHOWN;
  return [
    ...(deprecated ? ["deprecated"] : []),
    ...(preferred ? [`the recipe prefers ${preferred}`] : []),
    ...heldBy.slice(0, MOST_HOLDS_SHOWN).map(({ by, allows }) => `${by} needs @${allows}`),
    ...(more > 0 ? [`${more} more like that`] : []),
  ].join("; ");
}

function printTable(terminal: Terminal, packages: readonly OutdatedPackage[]): void {
  const { paint } = terminal;
  const rows = packages.map((each) => [
    paint("dim", each.hash.slice(0, 7)),
    each.name,
    paint(each.deprecated ? "red" : "cyan", each.version.toString()),
    paint("green", each.latest?.toString() ?? "-"),
    notesOf(each),
  ]);
  const headings = ["Hash", "Package", "Current", "Latest", "Notes"];
  const lines = formatTable([headings.map((heading) => paint("bold", heading)), ...rows]);
  terminal.print(lines.join("\n"));
}

export default defineCommand({
  summary: "List the packages whose recipes have newer releases",
  group: "Look around",
  arguments: "[SPEC...]",
  description:
    "It checks the active environment's lockfile, or else the store. It reads only the recipes " +
    "on disk, so run `tspack repo update` first. Externals are left out.",
  options: {
    explicit: { type: "boolean", short: "x", help: "Only the packages that were asked for" },
    "exit-code": { type: "boolean", help: "Exit with status 1 if any is listed" },
    ...jsonOption,
  },
  examples: ["tspack outdated -x", "tspack -e myproject outdated --json"],
  async run({ options, positionals }, context) {
    const { terminal } = context;
    const environment = lockedEnvironmentOf(context);
    const records = environment ? [] : storeOf(context).records();
    const all = environment?.nodes ?? records.map(({ spec }) => spec);
    const explicit = environment?.roots ?? records.filter((record) => record.explicit);
    const asked = new Set(explicit.map(({ hash }) => hash));
    const nodes = (await selectNodes(context, positionals, all)).filter(
      ({ hash, external }) => !external && (!options.explicit || asked.has(hash)),
    );

    const repos = await reposOf(context);
    const broken = repos.brokenRecipes();
    warnOfBrokenRecipes(
      nodes.flatMap(({ name }) => broken.get(name) ?? []),
      terminal.warn,
    );
    const unknown = new Set(nodes.map(({ name }) => name).filter((name) => !repos.has(name)));
    if (unknown.size > 0) {
      const names = listOf([...unknown].sort(), "and", 8);
      const warning = `Not checked, for lack of a recipe: ${names}.`;
      terminal.warn([warning, repos.unknownPackageHint ?? []].flat().join("\n"));
    }
    const isReadable = ({ name }: ConcreteSpec): boolean => !broken.has(name) && !unknown.has(name);
    const requests = (environment ? allRootsOf(environment.lockfile) : []).map(
      ({ request, node }) => ({ by: MANIFEST_NAME, spec: parseSpec(request), node }),
    );
    const surroundings = { dependents: all.filter(isReadable), requests };
    const checked = nodes.filter(isReadable).sort(compareNodes);
    const outdated = checked.flatMap((node) => checkOutdated(repos, node, surroundings) ?? []);

    if (options.json) terminal.printJson(outdated);
    else if (outdated.length > 0) printTable(terminal, outdated);
    else terminal.status(`Nothing is outdated, of ${countOf(checked.length, "package")}.`);
    return options["exit-code"] && outdated.length > 0 ? 1 : 0;
  },
});
