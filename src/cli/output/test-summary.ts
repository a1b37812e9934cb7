import type { TestStatus } from "../../build/test-suite.ts";
import { countOf } from "../../system/count-of.ts";

const SUMMARY_WIDTH = 80;

/** A ruler with counts in it, such as `===== 2 passed, 1 failed of 3 specs =====`. */
export function summaryLine(statuses: readonly TestStatus[]): string {
  const counts = [...new Set(statuses)].map(
    (status) => `${statuses.filter((other) => other === status).length} ${status.toLowerCase()}`,
  );
  const text = ` ${counts.join(", ")} of ${countOf(statuses.length, "spec")} `;
  return text.padStart((SUMMARY_WIDTH + text.length) / 2, "=").padEnd(SUMMARY_WIDTH, "=");
}
