import type { RecipeCatalog } from "../recipe/catalog.ts";
import type { EnvironmentModification } from "../shell/modification.ts";
import type { ConcreteSpec, Providers } from "../spec/concrete-spec.ts";
import type { RunEnvironmentSources } from "../store/run-environment.ts";

/** Turns the changes that a package needs into those that reach it through a view. */
export type ProjectIntoView = (
  node: ConcreteSpec,
  modifications: readonly EnvironmentModification[],
) => readonly EnvironmentModification[];

/** Everything beside modules.yaml that module files are made from. */
export interface ModuleSources extends RunEnvironmentSources {
  readonly catalog: RecipeCatalog;
  readonly providers: Providers;
  readonly instanceRoot: string;
  /** Best first. */
  readonly templateDirectories: readonly string[];
  /** Where upstream stores keep their modules of this system. */
  readonly upstreamRoots: readonly string[];
  /** Throws if there is no such view. */
  readonly viewNamed: (name: string) => Promise<ProjectIntoView>;
}
