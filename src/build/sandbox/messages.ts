/* What tspack and its confined copy say to each other: one JSON object a line. */
import type { BuildRequest, RecipeBehaviour } from "../../recipe/behaviour.ts";
import type { PackageAttributes } from "../../repo/package-attributes.ts";
import type { Repository } from "../../repo/repository.ts";
import type { Variables } from "../../shell/modification.ts";
import type { SourceLocation } from "../../system/errors.ts";

/** Apart from the standard streams, which are the recipe's to print on. */
export const REQUEST_DESCRIPTOR = 5;
export const REPLY_DESCRIPTOR = 6;

/** The first line. It is answered as request 0, as soon as the confined copy runs. */
export interface Opening {
  readonly repositories: readonly Repository[];
  readonly cacheDirectory: string;
  /** The graph that is built, as a spec file. */
  readonly graph: unknown;
  readonly prefixes: Readonly<Record<string, string>>;
  /** The `package_attributes` of those packages that have some. */
  readonly attributes: readonly (readonly [name: string, values: PackageAttributes["values"]])[];
  readonly variables: Variables;
  readonly build: Omit<BuildRequest, "log" | "archives" | "signal">;
}

export interface Request {
  readonly id: number;
  readonly hash: string;
  readonly method: keyof RecipeBehaviour;
  /** The `dependent` of an environment hook is given by its hash. */
  readonly values: readonly unknown[];
  readonly archives?: ReturnType<NonNullable<BuildRequest["archives"]>>;
}

export interface Failure {
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
  readonly source?: SourceLocation;
}

export type Reply =
  | { readonly id: number; readonly result?: unknown; readonly failure?: Failure }
  | { readonly warning: string };
