// Solves every public recipe once and counts the outcomes:
//   node scripts/run-ts.js test/concretize/sweep.ts [FIRST STEP]
import { concretize } from "../../src/concretize/concretize.ts";
import { Spec } from "../../src/spec/spec.ts";
import { TspackError } from "../../src/system/errors.ts";
import { referenceRecipes, referenceInputs } from "./reference.ts";

const TIMEOUT_SECONDS = 120;
const WORTH_A_LINE_MILLISECONDS = 3000;

const [first = 0, step = 1] = process.argv.slice(2).map(Number);
const names = referenceRecipes().map(({ name }) => name);
const inputs = await referenceInputs();
const counts = { solved: 0, refused: 0, failed: 0 };
for (const name of names.filter((_, index) => index % step === first)) {
  const start = performance.now();
  const outcome = await concretize(
    inputs,
    { roots: [new Spec({ name })] },
    { timeoutSeconds: TIMEOUT_SECONDS },
  ).then(
    () => undefined,
    (error: Error) => error,
  );
  const elapsed = Math.round(performance.now() - start);
  const kind = !outcome
    ? "solved"
    : outcome instanceof TspackError && outcome.code === "UNSATISFIABLE"
      ? "refused"
      : "failed";
  counts[kind]++;
  if (outcome || elapsed > WORTH_A_LINE_MILLISECONDS)
    console.log(`${kind} ${name} ${elapsed} ms ${outcome?.message ?? ""}`);
}
console.log(counts);
process.exitCode = counts.failed === 0 ? 0 : 1;
