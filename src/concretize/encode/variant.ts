import type { VariantDeclaration, VariantValue } from "../../recipe/metadata.ts";
import { FALSE, holds, not, TRUE, type Literal, type Model } from "../../sat/literal.ts";
import type { Spec } from "../../spec/spec.ts";
import type { Fact } from "../facts.ts";
import { Criterion } from "../criteria.ts";
import type { DefinitionOutline, Rule, VariantOutline } from "../inputs/outline.ts";
import { AUTOMATIC_VARIANTS, normalValue, valuesOn } from "../inputs/variant-values.ts";
import { Claim, type Cause } from "./claim.ts";
import { costOfOptions, type Cost } from "./costs.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import type { IsPossible } from "./problem.ts";
import { Definition } from "./variant-definition.ts";

/** The rank of a value that only a validator function allows. */
const UNLISTED_RANK = 100;

const setsValue =
  (name: string, value: VariantValue) =>
  (spec: Spec): boolean =>
    spec.variants.get(name)?.values.some((one) => normalValue(one) === value) ?? false;

/** The values that a model gives a variant, and the definition that applies there. */
export interface Setting {
  readonly name: string;
  readonly values: readonly VariantValue[];
  readonly declaration: VariantDeclaration | undefined;
}

/**
 * One variant of one node: a literal for each value, which implies that the node is present. Of a
 * long list, such as that of `cuda_arch`, only the values that something asks for have literals.
 */
export class Variant {
  readonly name: string;
  readonly #values = new Map<VariantValue, Literal>();
  /** Stands for the listed values that have no literal. The search gives them theirs by trying it. */
  #rest = FALSE;
  #isSet: Claim | undefined;
  #claims: Map<VariantValue, Claim> | undefined;
  /** That some dependent passes the value down. */
  #inherited: Map<VariantValue, Claim> | undefined;
  /** What each value that the search has tried costs on a built node. */
  #penalties: Map<VariantValue, Cost[]> | undefined;
  /** At most one value holds, unless some definition allows several. */
  readonly #group: number | undefined;
  #resolved: Definition[] | undefined;
  #isEncoded = false;

  constructor(
    readonly owner: EncodedPackage,
    readonly outline: VariantOutline,
  ) {
    const name = (this.name = outline.name);
    const isSingle = !outline.isMulti && !owner.reuse.hasSeveralValues(name);
    this.#group = isSingle ? owner.problem.solver.newExclusiveGroup() : undefined;
    if (outline.listed.size <= 2 || outline.isOpenEnded || owner.problem.isExplaining)
      for (const value of outline.listed) this.#add(value);
  }

  /** Whether something sets the variant, to any value. */
  get isSet(): Claim {
    const { name } = this;
    return (this.#isSet ??= new Claim(this.owner.node, name, (spec) => spec.variants.has(name)));
  }

  /** The definitions, each with the literal that says it is the one that applies. */
  get resolved(): readonly Definition[] {
    if (this.#resolved) return this.#resolved;
    const { node, problem } = this.owner;
    const { definitions } = this.outline;
    const resolved: Definition[] = [];
    let unshadowed = node.present;
    for (const outline of definitions) {
      const when = node.reused === FALSE ? outline.whenBuilt : outline.when;
      const condition = node.matches(when);
      const applies = problem.logic.and(unshadowed, condition);
      if (applies !== FALSE)
        resolved.push(new Definition(this, outline, when, applies, this.#defaultsFor(outline)));
      if (outline !== definitions.at(-1))
        unshadowed = problem.logic.and(unshadowed, not(condition));
    }
    return (this.#resolved = resolved);
  }

  /** Literals of which one holds if the variant has a value that is known so far; first those of `best`. */
  optionsFrom(best: readonly VariantValue[]): Literal[] {
    const options: Literal[] = [];
    for (const value of best) options.push(this.has(value));
    for (const literal of this.#values.values())
      if (!options.includes(literal)) options.push(literal);
    if (this.#rest !== FALSE) options.push(this.#rest);
    return options;
  }

  get isSingleValued(): boolean {
    return this.#group !== undefined;
  }

  /** Whether the node has the variant at all. */
  get exists(): Literal {
    const { node, problem, reuse } = this.owner;
    const { logic } = problem;
    const defined = AUTOMATIC_VARIANTS.includes(this.name)
      ? this.isSet.literal
      : logic.any(this.resolved.map(({ applies }) => applies));
    const recorded = reuse.where(({ variants }) => variants.has(this.name));
    return logic.or(logic.and(node.built, defined), recorded);
  }

  has(value: VariantValue): Literal {
    const known = this.#values.get(value);
    if (known !== undefined) return known;
    const { listed, isOpenEnded } = this.outline;
    if (listed.has(value)) return this.#addListed([value]);
    const isPossible =
      isOpenEnded || AUTOMATIC_VARIANTS.includes(this.name) || this.#holders(value).length > 0;
    return isPossible ? this.#add(value) : FALSE;
  }

  /** True whenever a built node has the value. Makes no literal. */
  mayHave(value: VariantValue): Literal {
    return this.#values.get(value) ?? (this.outline.listed.has(value) ? this.#rest : FALSE);
  }

  /** No value holds but these. */
  hasOnly(values: readonly VariantValue[]): Literal {
    if (this.isSingleValued) return TRUE;
    const { logic } = this.owner.problem;
    this.#addRest();
    // Other specs than the recipe may hold further values, which must have literals to be ruled out.
    for (const { spec } of this.owner.reuse.candidates)
      for (const value of valuesOn(spec, this.name)) this.has(value);
    return logic.all(
      [...this.#values].flatMap(([value, other]) => (values.includes(value) ? [] : not(other))),
    );
  }

  /** Records that a rule sets this value, which then costs nothing. */
  credit(value: VariantValue, cause: Cause): void {
    this.excuse(value, cause);
    this.isSet.add(cause);
  }

  /** Makes the value cost nothing, without the variant counting as set. */
  excuse(value: VariantValue, cause: Cause): void {
    this.has(value);
    this.#claimOn(value).add(cause);
  }

  /** Under `binds` it has these values and, unless a rule sets it, only those that are passed down. */
  inherit(values: readonly VariantValue[], binds: Literal, fact: Fact): void {
    const { node, problem } = this.owner;
    for (const value of values) {
      problem.rule(fact, [not(binds), this.has(value)]);
      this.excuse(value, { literal: binds });
    }
    if (this.isSingleValued) return;
    this.#addRest();
    const inherited = (this.#inherited ??= new Map<VariantValue, Claim>());
    this.#values.forEach((literal, value) => {
      const claim = inherited.get(value) ?? new Claim(node, this.name, setsValue(this.name, value));
      inherited.set(value, claim);
      if (values.includes(value)) claim.add({ literal: binds });
      else problem.rule(fact, [not(binds), this.isSet.literal, not(literal), claim.literal]);
    });
  }

  /** Undefined if the node lacks the variant, or if the model is older than its literals. */
  settingIn(model: Model): Setting | undefined {
    const values: VariantValue[] = [];
    this.#values.forEach((literal, value) => holds(model, literal) && values.push(value));
    if (values.length === 0) return undefined;
    const definition = this.resolved.find(({ applies }) => holds(model, applies));
    return { name: this.name, values, declaration: definition?.declaration };
  }

  /** Evaluates the definitions' conditions, and so makes literals for the values that they name. */
  nameValuesInConditions(): void {
    for (const { defaults, declaration } of this.resolved) {
      for (const value of defaults) this.has(value);
      for (const { value } of declaration.conditionalValues ?? []) this.has(normalValue(value));
    }
  }

  encode(): void {
    this.#isEncoded = true;
    this.#renewRest();
    let left = this.#values.size;
    // Those that join meanwhile are encoded as they join.
    this.#values.forEach((literal, value) => left-- > 0 && this.#encodeValue(value, literal));
    for (const definition of this.resolved) definition.encode();
  }

  /** For the values that are no default, and for `rest`. */
  mayHold(isPossible: IsPossible, literal: Literal): boolean {
    const { node } = this.owner;
    for (const value of this.#values.keys()) {
      if (this.#values.get(value) !== literal) continue;
      return (
        this.#isAffordable(value) ||
        (this.#claims?.get(value)?.mayHold(isPossible) ?? false) ||
        (node.reused !== FALSE && this.#holders(value).some(isPossible))
      );
    }
    return node.mayPay(Criterion.variants, Criterion.rootVariants);
  }

  /** Gives literals to the values that could still be chosen. Returns whether any had none. */
  addPossibleValues(isPossible: IsPossible): boolean {
    if (this.#rest === FALSE || !isPossible(this.#rest)) return false;
    this.#addRest();
    return true;
  }

  /** With every cause known, rules out the values that have none and cannot be paid for. */
  closeValues(isPossible: IsPossible): void {
    const { solver } = this.owner.problem;
    if (this.#rest !== FALSE) solver.addClause([not(this.#rest)]);
    this.#values.forEach((literal, value) => {
      if (solver.isFixed(not(literal))) return;
      if (this.#claims?.get(value)?.causes.length || isPossible(literal))
        this.#charge(value, literal);
      else solver.addClause([not(literal)]);
    });
  }

  #defaultsFor({ declaration, ranked, defaults }: DefinitionOutline): readonly VariantValue[] {
    const { node, problem, info } = this.owner;
    const requested = problem.inventory.requestedVariants(node.name, this.name);
    if (requested.length > 0) return requested.map(normalValue);
    const preferred = info.policy.preferredVariants?.variants
      .get(this.name)
      ?.values.map(normalValue);
    if (!preferred?.length) return defaults;
    const isValid =
      declaration.values === null || preferred.every((value) => ranked.includes(value));
    return isValid ? preferred : defaults;
  }

  #holders(value: VariantValue): Literal[] {
    return this.owner.reuse.literalsWhere((spec) => valuesOn(spec, this.name).includes(value));
  }

  #claimOn(value: VariantValue): Claim {
    let claim = (this.#claims ??= new Map<VariantValue, Claim>()).get(value);
    if (claim === undefined) {
      claim = new Claim(this.owner.node, this.name, setsValue(this.name, value));
      this.#claims.set(value, claim);
    }
    return claim;
  }

  #add(value: VariantValue): Literal {
    const { solver } = this.owner.problem;
    const literal =
      this.#group === undefined ? solver.newVariable() : solver.newMember(this.#group);
    this.#values.set(value, literal);
    if (this.#isEncoded) this.#encodeValue(value, literal);
    return literal;
  }

  /** The old `rest` comes to mean: one of these, or the new `rest`. Returns the first one's literal. */
  #addListed(values: readonly VariantValue[]): Literal {
    const { problem, dependencies } = this.owner;
    const options = values.map((value) => this.#add(value));
    const old = this.#rest;
    if (old === FALSE) return options[0];
    this.#renewRest();
    options.push(this.#rest);
    problem.solver.addClause([not(old), ...options]);
    problem.choose(old, options);
    for (const rules of this.outline.rules.values()) dependencies.review(rules);
    return options[0];
  }

  #addRest(): void {
    const missing = [...this.outline.listed].filter((value) => !this.#values.has(value));
    if (missing.length > 0) this.#addListed(missing);
  }

  #renewRest(): void {
    const { problem } = this.owner;
    this.#rest = FALSE;
    for (const value of this.outline.listed) {
      if (this.#values.has(value)) continue;
      const rest = (this.#rest = problem.solver.newVariable());
      problem.solver.whenTrue(rest, () => rest === this.#rest && this.#addRest());
      problem.grounds.set(rest, this);
      return;
    }
  }

  #encodeValue(value: VariantValue, literal: Literal): void {
    const { node, problem } = this.owner;
    const { solver } = problem;
    if (node.reused === FALSE) solver.addImplication(literal, node.built);
    else solver.addClause([not(literal), node.built, ...this.#holders(value)]);
    if (this.name === "commit") this.owner.versions.encodeCommit(String(value), literal);
    if (AUTOMATIC_VARIANTS.includes(this.name)) {
      return solver.addClause([not(literal), node.reused, this.#claimOn(value).literal]);
    }
    const allowing: Definition[] = [];
    let free = 0;
    for (const definition of this.resolved) {
      if (!definition.allows(value)) continue;
      allowing.push(definition);
      if (definition.defaults.includes(value)) free++;
    }
    if (allowing[0]?.applies !== node.present) {
      const fact = { kind: "variantCondition", name: node.name, subject: this.name } as const;
      problem.rule(fact, [not(literal), node.reused, ...allowing.map(({ applies }) => applies)]);
    }
    if (!this.isSingleValued)
      for (const definition of allowing) definition.separate(value, literal);
    const waiting = this.outline.rules.get(value);
    if (waiting !== undefined || free < allowing.length) this.#watch(value, literal, waiting);
    if (free === 0) problem.grounds.set(literal, this);
  }

  #watch(value: VariantValue, literal: Literal, waiting: readonly Rule[] | undefined): void {
    this.owner.problem.solver.whenTrue(literal, () => {
      this.#charge(value, literal);
      if (waiting) this.owner.rules.admit(waiting);
    });
  }

  #isAffordable(value: VariantValue): boolean {
    const { node, problem } = this.owner;
    return (
      this.#penalties?.get(value)?.some((cost) => !problem.solver.isFixed(not(cost.atLeast(0)))) ??
      node.mayPay(Criterion.variants, Criterion.rootVariants)
    );
  }

  /** A value that is neither a default nor set costs its rank. */
  #charge(value: VariantValue, literal: Literal): void {
    const { node, problem } = this.owner;
    if (this.#penalties?.has(value)) return;
    const costly = this.resolved.filter(
      (one) => one.allows(value) && !one.defaults.includes(value),
    );
    if (costly.length === 0) return;
    const claim = this.#claimOn(value).literal;
    const options = costly.map(({ applies, ranked }) => ({
      when:
        this.resolved.length === 1 && node.reused === FALSE
          ? [literal, not(claim)]
          : [literal, not(claim), applies],
      weight: ranked.indexOf(value) + 1 || UNLISTED_RANK,
    }));
    const cost = costOfOptions(problem.logic, options);
    const penalties = node.charge(cost, Criterion.variants, Criterion.rootVariants);
    (this.#penalties ??= new Map<VariantValue, Cost[]>()).set(value, penalties);
  }
}
