// `npm run bench [SUITE...]` prints each figure beside its target, as a Markdown table.
// `npm run bench publish` writes the last figures of every suite into the manual.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../src/system/package-root.ts";
import type { Suite } from "./measure.ts";
import { keepResults, publish, TABLE_HEAD, tableLine } from "./publish.ts";

async function measure(names: readonly string[]): Promise<void> {
  console.log(TABLE_HEAD);
  for (const name of names) {
    const suite: Suite = (await import(`./suites/${name}.ts`)).default;
    const rows = await suite();
    keepResults(name, rows);
    for (const row of rows) console.log(tableLine(name, row));
    if (rows.some(({ met }) => !met)) process.exitCode = 1;
  }
}

const known = readdirSync(join(packageRoot, "test/bench/suites")).map((file) =>
  file.replace(".ts", ""),
);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = wanted.find((name) => !known.includes(name));
if (wanted.join() === "publish") await publish(known);
else if (unknown === undefined) await measure(wanted);
else {
  console.error(`There is no suite "${unknown}". Use: ${known.join(", ")}.`);
  process.exitCode = 2;
}
