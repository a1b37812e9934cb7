/* What the result of a run hook depends on, so that a record of it stands only while that holds. */
import type { ConcreteSpec } from "../spec/concrete-spec.ts";

/** What recipe code has read, beside its graph and the prefixes that tspack built for it. */
export interface HookReads {
  /** Recipes, what they import, and files in the prefixes of externals. */
  readonly files: readonly string[];
  /**
   * "variables": environment variables, or the output of a program, which gets them all.
   * "machine": what no variable can stand in for, such as the user's id, the time or /etc/site.conf.
   */
  readonly session?: "variables" | "machine";
}

/** It names a recipe's files within their repository, so it also holds on another machine. */
export interface InputsRecord {
  /** The recipe that each `NAMESPACE.NAME` led to. Empty if there was none. */
  readonly recipes: Readonly<Record<string, string>>;
  /** The digest is read only if the stamp differs, as it does in another clone. */
  readonly files: Readonly<Record<string, readonly [stamp: number | null, digest?: string]>>;
}

export interface HookInputs {
  /** In its own namespace: another recipe of the name says less about it than a record does. */
  hasRecipe(node: ConcreteSpec): boolean;
  /** The present state of the recipes of `nodes`, and of `files`. */
  describe(nodes: readonly ConcreteSpec[], files: Iterable<string>): InputsRecord;
  /** One record for several that are unchanged, with the stamps that their files have here. */
  combine(records: readonly InputsRecord[]): InputsRecord;
  areUnchanged(record: InputsRecord): boolean;
}
