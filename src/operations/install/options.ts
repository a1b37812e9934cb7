import type { BuildOverrides } from "../../build/build-settings.ts";
import { binaryMirrors } from "../../config/mirrors.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import type { InstallDisplay } from "../../context/reporter.ts";
import type { NodeOptions } from "../../install/install-node.ts";
import type { PlanOptions } from "../../install/install-plan.ts";
import type { InstallObserver } from "../../install/observer.ts";
import type { JunitChoice } from "./junit.ts";

/** How packages are installed, whichever they are. */
export interface InstallOptions extends PlanOptions, NodeOptions, BuildOverrides, InstallDisplay {
  readonly jobs?: number;
  /** The most packages to build at once; 0 is no limit. */
  readonly concurrentPackages?: number;
  /** Build a recipe that has changed under the hash that it had. */
  readonly allowChangedRecipes?: boolean;
  /** False leaves module files to the caller. */
  readonly writesModules?: boolean;
  readonly failFast?: boolean;
  /** Accept binaries that no trusted key has signed. */
  readonly unsigned?: boolean;
  readonly junit?: JunitChoice;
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
