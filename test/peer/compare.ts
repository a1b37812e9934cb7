/*
 * Compares the builds of tspack and Spack, without building, for each configuration in some graphs:
 *
 *   SPACK_PEER=DIR SPACK_PACKAGES=DIR node scripts/run-ts.js test/peer/compare.ts FOLDER GRAPHS...
 *
 * GRAPHS come from solve.ts. Both tools' records of a node that differs go to FOLDER/differences.
 * A later run leaves out what FOLDER/same.txt lists. ONLY names the packages to compare.
 */
import { appendFileSync, createReadStream, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { WRAPPER_PACKAGE } from "../../src/build/install-wrapper.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { formatSpec } from "../../src/spec/format.ts";
import { specFromJson } from "../../src/spec/spec-json.ts";
import { writeFiles } from "../support/scratch.ts";
import { differencesOf } from "./differences.ts";
import { openRecorders } from "./record.ts";

const [folder, ...files] = process.argv.slice(2).map((path) => resolve(path));
const only = process.env.ONLY?.split(/\s+/);

/** Nodes that differ only in their dependencies run the same recipe code. */
const configurationOf = (node: ConcreteSpec): string =>
  `${formatSpec(node, "{name}{@version}{variants}{compiler_flags}")} %${node.compilerFor("c")?.name ?? node.compilerFor("cxx")?.name ?? ""}`;

const recorders = await openRecorders(folder);
const log = join(folder, "same.txt");
appendFileSync(log, "");
const seen = new Set(readFileSync(log, "utf8").split("\n"));
const counts = { same: 0, notRun: 0, different: 0 };
for (const file of files) {
  for await (const line of createInterface(createReadStream(file))) {
    for (const node of specFromJson(JSON.parse(line)).traverse()) {
      if (node.external || node.name === WRAPPER_PACKAGE || only?.includes(node.name) === false)
        continue;
      const configuration = configurationOf(node);
      if (seen.has(configuration)) continue;
      seen.add(configuration);
      const records = await recorders.record(node);
      const differences = differencesOf(records.spack, records.tspack);
      const refusal = records.spack.find(([kind]) => kind === "refusal");
      counts[differences.length > 0 ? "different" : refusal ? "notRun" : "same"]++;
      if (differences.length > 0) {
        const name = `${node.name}-${node.hash.slice(0, 7)}`;
        writeFiles(folder, { [`differences/${name}.json`]: JSON.stringify(records) });
        for (const text of differences) console.log(`${name}: ${text.replaceAll(folder, "")}`);
      } else if (refusal) {
        console.error(`Cannot run ${node.name}: ${refusal[1].split("\n")[0]}`);
      } else {
        appendFileSync(log, `${configuration}\n`);
      }
    }
  }
}
recorders.close();
console.log(counts);
process.exitCode = counts.different > 0 ? 1 : 0;
