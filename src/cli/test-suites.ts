import { TestSuite, type TestStatus } from "../build/test-suite.ts";
import { TspackError } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import type { Context } from "./context.ts";
import { countOf } from "./package-listing.ts";
import { configOf } from "./parts/config.ts";

const SUMMARY_WIDTH = 80;

export function testStageOf(context: Context): string {
  const config = configOf(context);
  return config.pathAt(["config", "test_stage"]) ?? config.expandPath("$user_cache_path/test");
}

/** The suites with these names, or all of them. */
export function namedSuites(context: Context, names: readonly string[]): TestSuite[] {
  const all = TestSuite.all(testStageOf(context));
  if (names.length === 0) return all;
  return names.map((name) => {
    const suite = all.find((one) => one.name === name);
    if (suite) return suite;
    const hint = didYouMean(
      name,
      all.map((one) => one.name),
    );
    throw new TspackError("UNKNOWN_TEST_SUITE", `There is no test suite "${name}".`, {
      hint: hint ?? "`tspack test find` lists them.",
    });
  });
}

/** A ruler with counts in it, such as `===== 2 passed, 1 failed of 3 specs =====`. */
export function summaryLine(statuses: readonly TestStatus[]): string {
  const counts = [...new Set(statuses)].map(
    (status) => `${statuses.filter((other) => other === status).length} ${status.toLowerCase()}`,
  );
  const text = ` ${counts.join(", ")} of ${countOf(statuses.length, "spec")} `;
  return text.padStart((SUMMARY_WIDTH + text.length) / 2, "=").padEnd(SUMMARY_WIDTH, "=");
}
