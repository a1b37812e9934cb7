/* Keeps each suite's last figures, and writes them into the manual. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import { writeFileAtomic } from "../../src/system/atomic-file.ts";
import { packageRoot } from "../../src/system/package-root.ts";
import { duration, speedUp } from "./beside-spack.ts";
import { comparisonChart } from "./chart.ts";
import type { Row } from "./measure.ts";

const FIGURES = /(?<=<!-- figures -->\n).*(?=<!-- end of figures -->)/s;

const HEADLINE_FIGURES = /(?<=<!-- headlines -->\n).*(?=<!-- end of headlines -->)/s;

/** What users do, each with the first row of a suite that Spack ran too and whose name matches. */
const HEADLINES = [
  ["One solve", "solves", /^Solve/],
  ["The same solve again", "solves", /again/],
  ["A stack", "stacks", /./],
  ["A query", "everyday", /find/],
  ["An upgrade", "upgrade", /./],
  ["A binary install", "binaries", /^Install/],
  ["A source build", "source-build", /./],
] as const;

function headlineTable(results: readonly { suite: string; row: Row }[]): string {
  const lines = HEADLINES.flatMap(([task, wanted, name]) => {
    const row = results.find(
      ({ suite, row }) => suite.startsWith(wanted) && row.times && name.test(row.name),
    )?.row;
    if (!row?.times) return [];
    const { ours, theirs } = row.times;
    return `| ${[task, row.name, duration(ours), duration(theirs), speedUp(theirs / ours)].join(" | ")} |`;
  });
  return ["| Task | What | tspack | Spack | Ratio |", "|---|---|--:|--:|--:|", ...lines].join("\n");
}

const resultsOf = (suite: string) => join(packageRoot, "dist/bench", `${suite}.json`);

export const TABLE_HEAD = "| Suite | What | Measured | Target |\n|---|---|---|---|";

export const tableLine = (suite: string, { name, measured, target, met }: Row): string =>
  `| \`${suite}\` | ${name} | ${measured} | ${target}${met ? "" : ": **missed**"} |`;

export function keepResults(suite: string, rows: readonly Row[]): void {
  writeFileAtomic(resultsOf(suite), JSON.stringify(rows), { durable: false });
}

const resultsIn = (suite: string): Row[] | undefined =>
  existsSync(resultsOf(suite)) ? JSON.parse(readFileSync(resultsOf(suite), "utf8")) : undefined;

/** A suite that has not been run here keeps the rows that the page has, but is not in the chart. */
export async function publish(suites: readonly string[]): Promise<void> {
  const page = join(packageRoot, "docs/performance.md");
  const before = readFileSync(page, "utf8");
  const lines = suites.flatMap(
    (suite) =>
      resultsIn(suite)?.map((row) => tableLine(suite, row)) ??
      before.split("\n").filter((line) => line.startsWith(`| \`${suite}\` `)),
  );
  const results = suites.flatMap((suite) =>
    (resultsIn(suite) ?? []).map((row) => ({ suite, row })),
  );
  const text = before
    .replace(FIGURES, () => `\n${[TABLE_HEAD, ...lines].join("\n")}\n\n`)
    .replace(HEADLINE_FIGURES, () => `\n${headlineTable(results)}\n\n`);
  writeFileAtomic(page, await format(text, { ...(await resolveConfig(page)), filepath: page }));
  const chart = comparisonChart(results.map(({ row }) => row));
  writeFileAtomic(join(packageRoot, "docs/performance.svg"), chart);
}
