// `npm run bench [SUITE...]` prints each figure beside its target, as a Markdown table.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../src/system/package-root.ts";
import type { Suite } from "./measure.ts";

const known = readdirSync(join(packageRoot, "test/bench/suites")).map((file) =>
  file.replace(".ts", ""),
);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = wanted.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Use: ${known.join(", ")}.`);
  process.exit(2);
}

console.log("| What | Measured | Target | Met |\n|---|---|---|---|");
for (const name of wanted) {
  const suite: Suite = (await import(`./suites/${name}.ts`)).default;
  for (const row of await suite()) {
    console.log(`| ${row.name} | ${row.measured} | ${row.target} | ${row.met ? "yes" : "NO"} |`);
    if (!row.met) process.exitCode = 1;
  }
}
