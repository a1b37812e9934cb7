import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Report } from "./executor.ts";
import type { Hooks } from "./hooks.ts";

/** Follows an install from outside. None of its methods waits or throws. */
export interface InstallObserver {
  /** The graphs that were asked for, whether or not anything is left to install. */
  requested(roots: readonly ConcreteSpec[]): void;
  attach(hooks: Hooks): void;
  readonly report: Report;
}
