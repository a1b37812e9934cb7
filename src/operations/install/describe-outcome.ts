import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { TaskResult } from "../../install/executor.ts";
import { packageName, type PackageName } from "../../spec/package-name.ts";
import type { InstallOutcome } from "./install.ts";

/** What `install --json` prints: what had to be installed, dependencies first, and the roots that were there. */
export function describeOutcome(
  context: Context,
  { roots, results }: InstallOutcome,
): { packages: (PackageName & { prefix: string; status: TaskResult["status"] })[] } {
  const store = storeOf(context);
  const tasks = new Set(results.map(({ task }) => task.node.hash));
  const found = roots.filter(
    (root) => !tasks.has(root.hash) && (root.external || store.isInstalled(root)),
  );
  const all = [
    ...results.map(({ task, status }) => ({ node: task.node, status })),
    ...found.map((node) => ({ node, status: "found" as const })),
  ];
  return {
    packages: all.map(({ node, status }) => ({
      ...packageName(node),
      prefix: store.prefixOf(node),
      status,
    })),
  };
}
