import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { TypeSet } from "../spec/type-set.ts";
import type { RecipeMetadata, RuntimeRule, VariantValue } from "./metadata.ts";

/** The recipes of all repositories as the solver and the queries see them: by name, best first. */
export interface RecipeCatalog {
  /** Undefined for an unknown name; throws, with file and line, for a broken recipe. */
  metadata(name: string, namespace?: string): RecipeMetadata | undefined;
  has(name: string, namespace?: string): boolean;
  packageNames(): readonly string[];
  virtualNames(): readonly string[];
  /** The packages that can provide `virtual`, sorted; none when it is not a virtual. */
  providersOf(virtual: string): readonly string[];
  packagesTagged(tag: string): readonly string[];
  /** Each package or virtual that `name` can depend on, with every type that it can have. */
  dependencyNamesOf(name: string): ReadonlyMap<string, TypeSet>;
  /** No other package's recipe sets a variant or flag of `name`. Spares reading all that depend on it. */
  settersOf(name: string): readonly string[];
  /** Advice for an unknown name beyond spelling, such as how to get the public recipes. */
  readonly unknownPackageHint?: string;
  /** The rules of one compiler. Cached, so normally no recipe code runs. */
  runtimeRules(compiler: ConcreteSpec): Promise<readonly RuntimeRule[]>;
  /** Asks the function behind a variant whose `values` is null. Cached likewise. */
  acceptsValue(name: string, variant: string, value: string): Promise<boolean>;
  /** What the variant's validator has against these values together, or "". Cached likewise. */
  validateValues(name: string, variant: string, values: readonly VariantValue[]): Promise<string>;
}
