import { findOutdated } from "../../operations/query/outdated.ts";
import type { OutdatedPackage } from "../../repo/outdated.ts";
import { countOf } from "../../system/count-of.ts";
import { jsonOption } from "../options/json.ts";
import { formatTable } from "../output/columns.ts";
import type { Terminal } from "../output/terminal.ts";
import { defineCommand } from "../parser/command.ts";

const MOST_HOLDS_SHOWN = 2;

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
    const { outdated, checked } = await findOutdated(context, positionals, options);

    if (options.json) terminal.printJson(outdated);
    else if (outdated.length > 0) printTable(terminal, outdated);
    else terminal.status(`Nothing is outdated, of ${countOf(checked.length, "package")}.`);
    return options.exitCode && outdated.length > 0 ? 1 : 0;
  },
});
