/*
 * Compares the builds of tspack and Spack, without building, for each configuration in the graphs
 * that solve.ts has put in FOLDER/graphs, or in those of its files that are named:
 *
 *   SPACK_PEER=DIR SPACK_PACKAGES=DIR node scripts/run-ts.js test/peer/compare.ts FOLDER [FILE...]
 *
 * A later run repeats only what differed, and of that only tspack's side: both records of such a
 * node stay in FOLDER/differences. ONLY names packages to compare afresh, and no others.
 */
import { createReadStream, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { WRAPPER_PACKAGE } from "../../src/build/install-wrapper.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { formatSpec } from "../../src/spec/format.ts";
import { specFromJson } from "../../src/spec/spec-json.ts";
import { writeFiles } from "../support/scratch.ts";
import { compareRecords } from "./differences.ts";
import { isExplained } from "./explained.ts";
import { openRecorders, type Event } from "./record.ts";
import { openJournal } from "./workspace.ts";

type Verdict = "same" | "different" | "explained" | "stops in both" | "Spack fails";

const folder = resolve(process.argv[2]);
const files = process.argv.length > 3 ? process.argv.slice(3) : readdirSync(join(folder, "graphs"));
const only = process.env.ONLY?.split(/\s+/);

/** Nodes that differ only in their dependencies run the same recipe code. */
const configurationOf = (node: ConcreteSpec): string =>
  `${formatSpec(node, "{name}{@version}{variants}{compiler_flags}")} %${node.compilerFor("c")?.name ?? node.compilerFor("cxx")?.name ?? ""}`;

/** The vendors' software and modules that the stacks name are not here, so it gets stand-ins. */
const withStandIns = (key: string, value: { path?: string }): object =>
  key === "external" && value.path?.startsWith("/opt/")
    ? { ...value, path: join(folder, "externals", value.path), module: null }
    : value;

async function* nodesToCompare(): AsyncGenerator<ConcreteSpec> {
  for (const file of files.filter((name) => name.endsWith(".jsonl")))
    for await (const line of createInterface(createReadStream(join(folder, "graphs", file))))
      yield* specFromJson(JSON.parse(line, withStandIns))
        .traverse()
        .filter(({ external, name }) => !external && name !== WRAPPER_PACKAGE)
        .filter(({ name }) => only?.includes(name) ?? true);
}

const nameOf = ({ name, hash }: ConcreteSpec): string => `${name}-${hash.slice(0, 7)}`;
const keptPath = (node: ConcreteSpec): string =>
  join(folder, "differences", `${nameOf(node)}.json`);

async function recordOfSpack(node: ConcreteSpec): Promise<Event[]> {
  if (only || !existsSync(keptPath(node))) return recorders.recordSpack(node);
  return JSON.parse(readFileSync(keptPath(node), "utf8")).spack;
}

async function compare(node: ConcreteSpec, spack: Event[]): Promise<Verdict> {
  const name = nameOf(node);
  const tspack = await recorders.recordTspack(node);
  const { differences: all, failuresOfSpack } = compareRecords(spack, tspack);
  const differences = all.filter((text) => !isExplained(node.name, text));
  for (const text of differences) console.log(`${name}: ${text.replaceAll(folder, "")}`);
  if (differences.length > 0) {
    writeFiles(folder, { [`differences/${name}.json`]: JSON.stringify({ spack, tspack }) });
    return "different";
  }
  rmSync(keptPath(node), { force: true });
  for (const text of failuresOfSpack) console.error(`Spack fails in ${name}: ${text}`);
  if (failuresOfSpack.length > 0) return "Spack fails";
  if (all.length > 0) return "explained";
  const refusal = spack.find(([kind]) => kind === "refusal");
  if (refusal) console.error(`Cannot run ${name}: ${refusal[1].split("\n")[0]}`);
  return refusal ? "stops in both" : "same";
}

const recorders = await openRecorders(folder);
const verdicts = openJournal<Verdict>(join(folder, "verdicts"));
const seen = new Set<string>();
let comparing = Promise.resolve();
for await (const node of nodesToCompare()) {
  const configuration = configurationOf(node);
  if (seen.has(configuration)) continue;
  seen.add(configuration);
  if (!only && (verdicts.get(configuration) ?? "different") !== "different") continue;
  // Spack records this node while tspack records the one before.
  const [spack] = await Promise.all([recordOfSpack(node), comparing]);
  comparing = compare(node, spack).then((verdict) => verdicts.set(configuration, verdict));
}
await comparing;
recorders.close();

const counts: Record<string, Partial<Record<Verdict, number>>> = {};
for (const configuration of seen) {
  const row = (counts[configuration.replace(/.*%/, "") || "no compiler"] ??= {});
  const verdict = verdicts.get(configuration)!;
  row[verdict] = (row[verdict] ?? 0) + 1;
}
console.table(counts);
console.log(`${new Set([...seen].map((each) => each.split("@")[0])).size} recipes`);
process.exitCode = Object.values(counts).some((row) => row.different) ? 1 : 0;
