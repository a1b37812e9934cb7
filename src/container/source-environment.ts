import type { Config } from "../config/config.ts";
import type { Spec } from "../spec/spec.ts";

/** What a recipe needs of the environment that it installs. */
export interface SourceEnvironment {
  readonly name: string;
  readonly directory: string;
  readonly manifestPath: string;
  readonly lockfilePath: string;
  /** With the manifest as one of its scopes. */
  readonly config: Config;
  readonly groups: readonly { readonly specs: readonly { readonly spec: Spec }[] }[];
}
