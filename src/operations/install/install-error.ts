import type { TaskResult } from "../../install/executor.ts";
import { TspackError } from "../../system/errors.ts";

/** The error that ends a run in which something failed. */
export function installError(results: readonly TaskResult[]): TspackError | undefined {
  const named = (...statuses: TaskResult["status"][]): string =>
    results
      .filter(({ status }) => statuses.includes(status))
      .map(({ task }) => task.node.name)
      .join(", ");
  const [failed, left] = [named("failed"), named("skipped", "cancelled")];
  if (failed === "") return undefined;
  const message = `Failed to install ${failed}.${left && ` Left out because of that: ${left}.`}`;
  return new TspackError("INSTALL_FAILED", message);
}
