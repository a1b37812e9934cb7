/* A recipe's directives, sorted once so that each solve reads only those that come to matter. */
import type {
  ConflictDeclaration,
  DependencyDeclaration,
  Directive,
  RecipeMetadata,
  VariantDeclaration,
  VariantValue,
} from "../../recipe/metadata.ts";
import { setsSomething } from "../../repo/index/dependency-names.ts";
import type { Spec } from "../../spec/spec.ts";
import { ANY_TYPE, TEST, typeSetOf, type TypeSet } from "../../spec/type-set.ts";
import { VersionSet } from "../../spec/version-set.ts";
import type { Fact } from "../facts.ts";
import type { Certainties } from "./certainties.ts";
import type { SpecCache } from "./spec-cache.ts";
import { isUnconstrained } from "./unconstrained.ts";
import { AUTOMATIC_VARIANTS, defaultValues, normalValue, rankedValues } from "./variant-values.ts";

export interface DefinitionOutline {
  readonly declaration: VariantDeclaration;
  readonly when: Spec;
  /** The same for a node that is built, where part of it may be certain. */
  readonly whenBuilt: Spec;
  /** The values that the recipe names, best first. */
  readonly ranked: readonly VariantValue[];
  readonly defaults: readonly VariantValue[];
}

export interface VariantOutline {
  readonly name: string;
  /** Its place among the recipe's variants; -1 for one that the recipe lacks. */
  readonly index: number;
  /** The one that takes precedence first. */
  readonly definitions: DefinitionOutline[];
  /** The values that any definition names. */
  readonly listed: Set<VariantValue>;
  isOpenEnded: boolean;
  isMulti: boolean;
  /** The rules that apply only with some value other than the default, by that value. */
  readonly rules: Map<VariantValue, Rule[]>;
  /** It exists only where that variant is off its default, as `cuda_arch` does with `+cuda`. */
  enabler: VariantOutline | undefined;
  /** The variants whose `enabler` it is. */
  readonly enabled: VariantOutline[];
}

interface RuleBase {
  /** Its place among the recipe's rules. */
  readonly index: number;
  readonly mayWait: boolean;
  /** It applies to no other version. */
  readonly versions: VersionSet;
  /** It applies only with this value, which is not the default. */
  readonly needs: { readonly variant: VariantOutline; readonly value: VariantValue } | undefined;
}

/** A `depends_on`, or a dependency that a compiler injects. */
export interface Need {
  readonly name: string;
  readonly spec: string;
  /** Empty if it applies to every build. */
  readonly when: string;
  readonly condition: Spec;
  readonly types: TypeSet;
  readonly fact: Fact;
  /** Whether the spec may ask for more than a version. */
  readonly setsSomething: boolean;
}

export type DependencyRule = RuleBase & Need;

export interface ConflictRule extends RuleBase {
  readonly conflict: ConflictDeclaration;
  readonly condition: Spec;
}

export type Rule = DependencyRule | ConflictRule;

/** Such a dependency sets things on other packages than the one it names, so it never waits. */
const REACHES_FURTHER = /[%^]|==|\+\+|~~/;

/**
 * Whether the condition asks about a dependency that may itself hang on such a condition. It must
 * then be encoded before that dependency is certain, or nothing shows that it is its own cause.
 */
function mayBeCircular(
  { edges }: Spec,
  { dependencies }: RecipeMetadata,
  specs: SpecCache,
): boolean {
  return edges.some(({ spec: { name = "" } }) => {
    const rules = dependencies.filter(
      ({ spec }) => spec.startsWith(name) && specs.nameIn(spec) === name,
    );
    if (rules.some(({ when }) => when === "")) return false;
    return rules.length === 0 || rules.some(({ when }) => /[%^]/.test(when));
  });
}

export function emptyVariant(name: string, index = -1): VariantOutline {
  return {
    name,
    index,
    definitions: [],
    listed: new Set(),
    isOpenEnded: false,
    isMulti: false,
    rules: new Map(),
    enabler: undefined,
    enabled: [],
  };
}

export class Outline {
  readonly variants = new Map<string, VariantOutline>();
  readonly rules: Rule[] = [];
  /** Those that need no value of a variant. */
  readonly unguarded: Rule[] = [];
  readonly dependencies = new Map<string, DependencyRule[]>();
  /** Those of `dependencies` that may ask for more than a version. */
  readonly settings = new Map<string, DependencyRule[]>();
  /** The dependencies that do more than narrow the versions of what is needed anyway. */
  readonly causes: DependencyRule[] = [];
  /** A conflict that names a variant which the recipe lacks, and so would never apply. */
  misspelt: { readonly variant: string; readonly directive: Directive } | undefined;
  /** Whether some dependency could be the cause of its own condition. */
  mayBeCircular = false;

  /** With `certainties`, the rules leave out what is certain, and those that cannot apply are left out. */
  constructor(
    private readonly recipe: RecipeMetadata,
    private readonly specs: SpecCache,
    isTested: boolean,
    private readonly certainties?: Certainties,
  ) {
    for (const declaration of recipe.variants) this.#addVariant(declaration);
    for (const variant of this.variants.values()) {
      variant.enabler = this.#neededValue(variant.definitions[0].when)?.variant;
      variant.enabler?.enabled.push(variant);
    }
    const counted = isTested ? ANY_TYPE : ANY_TYPE & ~TEST;
    recipe.dependencies.forEach((declaration) => this.#addDependency(declaration, counted));
    this.dependencies.forEach((rules) => this.#addCauses(rules));
    recipe.conflicts.forEach((conflict) => this.#addConflict(conflict));
  }

  #addDependency(subject: DependencyDeclaration, counted: TypeSet): void {
    const { recipe, specs } = this;
    const { spec } = subject;
    const types = typeSetOf(subject.types) & counted;
    const condition = types === 0 ? undefined : this.#simplify(specs.condition(subject.when));
    if (condition === undefined) return;
    const name = specs.nameIn(spec);
    const when = this.certainties && isUnconstrained(condition) ? "" : subject.when;
    const isCircular = condition.edges.length > 0 && mayBeCircular(condition, recipe, specs);
    const sets = setsSomething(spec);
    const mayWait = !isCircular && !(sets && REACHES_FURTHER.test(spec));
    this.mayBeCircular ||= isCircular;
    const rule: DependencyRule = {
      index: this.rules.length,
      mayWait,
      versions: mayWait ? condition.versions : VersionSet.any,
      needs: mayWait ? this.#neededValue(condition) : undefined,
      name,
      spec,
      when,
      condition,
      types,
      fact: { kind: "dependency", name: recipe.name, subject },
      setsSomething: sets,
    };
    this.#add(rule);
    if (!this.dependencies.get(name)?.push(rule)) this.dependencies.set(name, [rule]);
    if (sets && !this.settings.get(name)?.push(rule)) this.settings.set(name, [rule]);
  }

  #addCauses(rules: readonly DependencyRule[]): void {
    const isAlwaysNeeded = rules.some(({ when }) => when === "");
    for (const rule of rules)
      if (!isAlwaysNeeded || rule.when === "" || rule.setsSomething) this.causes.push(rule);
  }

  #addConflict(conflict: ConflictDeclaration): void {
    const { recipe, specs } = this;
    const when = specs.condition(conflict.when);
    let needs = this.#neededValue(when);
    let { versions } = when;
    // Most conflicts are about a GPU toolkit, and need not even be parsed.
    const spec = needs ? when : specs.condition(conflict.spec);
    if (spec !== when && (spec.name ?? recipe.name) === recipe.name) {
      needs = this.#neededValue(spec);
      versions = versions.intersection(spec.versions) ?? versions;
      for (const variant of [...when.variants.keys(), ...spec.variants.keys()]) {
        if (!this.variants.has(variant) && !AUTOMATIC_VARIANTS.includes(variant))
          this.misspelt ??= { variant, directive: conflict };
      }
      if (!this.#simplify(spec)) return;
    }
    const condition = this.#simplify(when);
    if (condition)
      this.#add({ index: this.rules.length, mayWait: true, versions, needs, conflict, condition });
  }

  #simplify(condition: Spec): Spec | undefined {
    return this.certainties ? this.certainties.simplify(condition) : condition;
  }

  #addVariant(declaration: VariantDeclaration): void {
    const { name, multi, values } = declaration;
    const when = this.specs.condition(declaration.when);
    const whenBuilt = this.#simplify(when) ?? when;
    const variant = this.variants.get(name) ?? emptyVariant(name, this.variants.size);
    const ranked = rankedValues(declaration);
    const defaults = defaultValues(declaration);
    variant.definitions.unshift({ declaration, when, whenBuilt, ranked, defaults });
    for (const value of ranked) variant.listed.add(value);
    variant.isOpenEnded ||= values === null;
    variant.isMulti ||= multi;
    this.variants.set(name, variant);
  }

  #neededValue({ variants }: Spec): RuleBase["needs"] {
    if (variants.size === 0) return undefined;
    for (const { name, values } of variants.values()) {
      const variant = this.variants.get(name);
      if (variant === undefined || variant.isOpenEnded || values.length === 0) continue;
      const value = normalValue(values[0]);
      if (!variant.definitions[0].defaults.includes(value)) return { variant, value };
    }
    return undefined;
  }

  #add(rule: Rule): void {
    this.rules.push(rule);
    if (rule.needs === undefined) return void this.unguarded.push(rule);
    const { variant, value } = rule.needs;
    if (!variant.rules.get(value)?.push(rule)) variant.rules.set(value, [rule]);
  }
}
