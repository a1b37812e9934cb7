import type { Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Warn } from "../system/errors.ts";

/** An installed package, as an analyzer gets it. */
export interface Subject {
  readonly node: ConcreteSpec;
  readonly prefix: string;
  /** An empty folder, for files that go with the result. */
  readonly folder: string;
  readonly variables: Variables;
  readonly signal: AbortSignal;
  readonly warn: Warn;
}

export interface Analyzer {
  /** It names a folder, too. */
  readonly name: string;
  readonly description: string;
  /** A program that it cannot run without. */
  readonly requires?: string;
  /** Gives, or promises, what is saved as JSON; or nothing if the package has nothing to say. */
  run(subject: Subject): unknown;
}
