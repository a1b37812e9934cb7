import type { FlagName } from "../spec/flags.ts";
import type { Check } from "./checks.ts";
import type { BuildContext, EnvironmentEditor, PackageContext } from "./context.ts";
import type { CommonDefinition, Computed, Directives, Step } from "./definition.ts";

export interface Phase {
  readonly name: string;
  /** Absent when the recipe has to supply it. */
  readonly run?: Step;
  /** Runs even when the recipe replaces the phase. */
  readonly after?: Step;
  /** Whether it works in the source folder rather than the build folder. */
  readonly inSources?: boolean;
}

/** A build system as one recipe has set it up. */
export interface BuildSystem {
  /** The value of the `build_system` variant. */
  readonly name: string;
  /** Sets it up again, for a changed definition. */
  define(definition: never): Recipe;
  /** Checks for the keys that it adds to a definition. */
  readonly options: Readonly<Record<string, Check>>;
  readonly directives: Directives;
  readonly phases: readonly Phase[];
  /** Relative to the sources. Without it, `outOfTree` decides. */
  readonly buildDirectory?: string;
  readonly outOfTree?: boolean;
  /** The kinds of flags that it can pass on for a `flagHandler`. */
  readonly takesFlags?: readonly FlagName[];
  /** Runs the package's own tests after the build phase. */
  readonly check?: Step;
  readonly setupRunEnvironment?: (env: EnvironmentEditor, context: PackageContext) => void;
}

type Steps = Readonly<Partial<Record<string, Step>>>;

/** What a package.ts exports. */
export interface Recipe<Definition = CommonDefinition & { before?: Steps; after?: Steps }> {
  /** Another recipe may spread this into its own, to change a part. */
  readonly definition: Definition;
  readonly buildSystem: BuildSystem;
}

export async function resolve<Value>(
  value: Computed<Value> | undefined,
  context: BuildContext,
  fallback: Value,
): Promise<Value> {
  if (typeof value !== "function") return value ?? fallback;
  return (await (value as (context: BuildContext) => Value | Promise<Value>)(context)) ?? fallback;
}
