import { activeLocationOf } from "../../context/active-environment.ts";
import type { Context } from "../../context/context.ts";
import type { Environment } from "../../environment/environment.ts";
import { holdsEnvironment } from "../../environment/location.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { usageError } from "../../system/errors.ts";
import { flagOf } from "../../system/require-at-most-one.ts";
import { concretizeArguments } from "../concretize/concretize.ts";
import type { LockChoice } from "../environment/roots-to-install.ts";

export interface RootChoice extends LockChoice {
  /** What to solve, as on a command line. In an environment, which of its packages to install. */
  readonly specs?: readonly string[];
  /** Graphs to install as they are, which leaves an environment's lockfile and views alone. */
  readonly roots?: readonly ConcreteSpec[];
}

export interface ChosenRoots {
  readonly roots: readonly ConcreteSpec[];
  /** The environment that they come from. */
  readonly environment?: Environment;
}

export async function chooseRoots(context: Context, choice: RootChoice): Promise<ChosenRoots> {
  const { roots, specs = [], tests } = choice;
  if (roots) return { roots };
  if (activeLocationOf(context)) {
    const { requireEnvironment } = await import("../../context/environment.ts");
    const { rootsToInstall } = await import("../environment/roots-to-install.ts");
    const environment = requireEnvironment(context, "install");
    return { environment, roots: await rootsToInstall(context, environment, specs, choice) };
  }
  if (specs.length === 0) {
    const hint = holdsEnvironment(context.workingDirectory)
      ? "For the spack.yaml in this folder, run `tspack -e . install`."
      : "Name a package, or activate an environment.";
    throw usageError("SPEC is missing.", hint);
  }
  const option = (["add", "onlyConcrete", "locked"] as const).find((name) => choice[name]);
  if (option)
    throw usageError(
      `${flagOf(option)} needs an active environment.`,
      "Activate one, or leave it out.",
    );
  return { roots: await concretizeArguments(context, specs, choice, { tests }) };
}
