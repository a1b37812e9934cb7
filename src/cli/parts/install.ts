import type { BuildOverrides } from "../../build/build-settings.ts";
import { binaryMirrors } from "../../config/mirrors.ts";
import type { NodeOptions } from "../../install/install-node.ts";
import { planInstall, type PlanOptions } from "../../install/install-plan.ts";
import { markRootsExplicit } from "../../install/mark-roots.ts";
import type { InstallObserver } from "../../install/observer.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import type { Context } from "../context.ts";
import { installedLine } from "../install-lines.ts";
import type { WriteReport } from "../report-options.ts";
import { configOf } from "./config.ts";
import { catchUpModules } from "./hooks.ts";
import { storeOf } from "./store.ts";

export interface InstallOptions extends PlanOptions, NodeOptions, BuildOverrides {
  readonly jobs?: number;
  /** The most packages to build at once; 0 is no limit. */
  readonly concurrentPackages?: number;
  readonly failFast?: boolean;
  /** Accept binaries that no trusted key has signed. */
  readonly unsigned?: boolean;
  readonly verbose?: boolean;
  readonly showLogOnError?: boolean;
  readonly writeReport?: WriteReport;
  readonly observer?: InstallObserver;
  /** Present if the builds are to be Slurm jobs. */
  readonly slurm?: { readonly detach: boolean };
}

export function usesBuildCaches(context: Context, { caches }: InstallOptions): boolean {
  const uses = caches ? Object.values(caches) : ["auto"];
  return (
    uses.includes("only") ||
    (uses.includes("auto") && binaryMirrors(configOf(context), "fetch").length > 0)
  );
}

export function alreadyInstalledLine(context: Context, root: ConcreteSpec): string {
  const { paint } = context.terminal;
  const detail = `${storeOf(context).prefixOf(root)} ${paint("dim", "(already installed)")}`;
  return installedLine(root, detail, paint);
}

/** Installs whatever `roots` lack, showing progress. Throws if anything failed. */
export async function installSpecs(
  context: Context,
  roots: readonly ConcreteSpec[],
  options: InstallOptions = {},
): Promise<void> {
  const { terminal } = context;
  const store = storeOf(context);
  options.observer?.requested(roots);
  await store.recover();
  // Before the plan, or gc could remove a root between being found and being marked.
  await markRootsExplicit(roots, store, options);
  // Until the caches have been asked, no build tool counts as missing.
  const fromCache = (): boolean => usesBuildCaches(context, options);
  const { tasks, installed } = planInstall(roots, store, { ...options, fromCache });
  const present = new Set(installed.map(({ hash }) => hash));
  for (const root of options.only === "dependencies" ? [] : roots) {
    if (present.delete(root.hash)) terminal.print(alreadyInstalledLine(context, root));
  }
  if (tasks.length === 0 && options.only === "dependencies") {
    terminal.note("All dependencies are already installed.");
  }
  await catchUpModules(context, traverseNodes(roots));
  // With nothing to do, none of the machinery for building is loaded.
  if (tasks.length === 0 && !options.writeReport) return;
  const { runInstall } = await import("../run-install.ts");
  await runInstall(context, roots, options);
}
