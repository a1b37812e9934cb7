import { parseSpecs as parseAll } from "./spec/parse.ts";

export { openTspack } from "./api/open-tspack.ts";
export type * from "./api/types.ts";
export { TspackError } from "./system/errors.ts";
export { compareVersions } from "./spec/version.ts";

/** A constraint on a package and its dependencies, such as `hdf5@1.14 +mpi ^mpich`. Immutable. */
export interface Spec {
  /** The canonical form, as Spack prints it. */
  toString(): string;
  /** Whether everything that matches this spec also matches `other`. */
  satisfies(other: Spec | string): boolean;
  /** Whether something could match both. */
  intersects(other: Spec | string): boolean;
  /** A new spec that says both. Throws if they contradict each other. */
  constrain(other: Spec | string): Spec;
}

/** The specs in `text`. A syntax error has the code "SPEC_SYNTAX" and points at the column. */
export function parseSpecs(text: string): Spec[] {
  return parseAll(text);
}
