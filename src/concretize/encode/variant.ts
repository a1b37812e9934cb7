import type { VariantDeclaration, VariantValue } from "../../recipe/metadata.ts";
import { FALSE, holds, not, TRUE, type Literal, type Model } from "../../sat/literal.ts";
import { Criterion } from "../criteria.ts";
import {
  AUTOMATIC_VARIANTS,
  defaultValues,
  normalValue,
  rankedValues,
  valuesOn,
} from "../inputs/variant-values.ts";
import { Claim, type Cause } from "./claim.ts";
import { costOfOptions, type Cost } from "./costs.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { encodeDefinition, type Definition } from "./variant-definition.ts";

/** The rank of a value that only a validator function allows. */
const UNLISTED_RANK = 100;

/** One variant of one node: a literal for each value, which implies that the node is present. */
export class Variant {
  /** Whether something sets the variant, to any value. */
  readonly isSet: Claim;
  readonly #values = new Map<VariantValue, Literal>();
  readonly #claims = new Map<VariantValue, Claim>();
  /** At most one value holds, unless some definition allows several. */
  readonly #group: number | undefined;
  #resolved: Definition[] | undefined;
  #isEncoded = false;

  constructor(
    readonly owner: EncodedPackage,
    readonly name: string,
    readonly definitions: readonly VariantDeclaration[],
  ) {
    this.isSet = new Claim(owner.node, name, (spec) => spec.variants.has(name));
    const isSingle =
      !definitions.some(({ multi }) => multi) &&
      owner.reuse.candidates.every(({ spec }) => valuesOn(spec, name).length < 2);
    this.#group = isSingle ? owner.problem.solver.newExclusiveGroup() : undefined;
    for (const definition of definitions)
      for (const value of rankedValues(definition)) this.#add(value);
  }

  /** The definitions, each with the literal that says it is the one that applies. */
  get resolved(): readonly Definition[] {
    if (this.#resolved) return this.#resolved;
    const { node, problem } = this.owner;
    const resolved: Definition[] = [];
    let unshadowed = node.present;
    for (const declaration of this.definitions.toReversed()) {
      const condition = node.matches(problem.setting.specs.condition(declaration.when));
      const applies = problem.logic.and(unshadowed, condition);
      const ranked = rankedValues(declaration);
      if (applies !== FALSE)
        resolved.push({
          declaration,
          applies,
          ranked,
          defaults: this.#defaultsFor(declaration, ranked),
        });
      if (declaration !== this.definitions[0])
        unshadowed = problem.logic.and(unshadowed, not(condition));
    }
    return (this.#resolved = resolved);
  }

  get values(): ReadonlyMap<VariantValue, Literal> {
    return this.#values;
  }

  get isSingleValued(): boolean {
    return this.#group !== undefined;
  }

  has(value: VariantValue): Literal {
    const known = this.#values.get(value);
    if (known !== undefined) return known;
    const isPossible =
      this.definitions.some(({ values }) => values === null) ||
      AUTOMATIC_VARIANTS.includes(this.name) ||
      this.#holders(value).length > 0;
    return isPossible ? this.#add(value) : FALSE;
  }

  /** No value holds but these. */
  hasOnly(values: readonly VariantValue[]): Literal {
    if (this.isSingleValued) return TRUE;
    const { logic } = this.owner.problem;
    // Other specs than the recipe may hold further values, which must have literals to be ruled out.
    for (const { spec } of this.owner.reuse.candidates)
      for (const value of valuesOn(spec, this.name)) this.#add(value);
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
    this.#claimOn(value).add(cause);
  }

  valuesIn(model: Model): VariantValue[] {
    return [...this.#values].filter(([, literal]) => holds(model, literal)).map(([value]) => value);
  }

  /** Evaluates the definitions' conditions, and so makes literals for the values that they name. */
  nameValuesInConditions(): void {
    for (const { defaults } of this.resolved) for (const value of defaults) this.has(value);
  }

  encode(): void {
    this.nameValuesInConditions();
    this.#isEncoded = true;
    for (const [value, literal] of [...this.#values]) this.#encodeValue(value, literal);
    for (const definition of this.resolved) encodeDefinition(this, definition);
  }

  #defaultsFor(declaration: VariantDeclaration, ranked: readonly VariantValue[]): VariantValue[] {
    const { node, problem, info } = this.owner;
    const requested = problem.inventory.requestedVariants(node.name, this.name);
    if (requested.length > 0) return requested.map(normalValue);
    const preferred =
      info.policy.preferredVariants?.variants.get(this.name)?.values.map(normalValue) ?? [];
    const isValid =
      declaration.values === null || preferred.every((value) => ranked.includes(value));
    return preferred.length > 0 && isValid ? preferred : defaultValues(declaration);
  }

  #holders(value: VariantValue): Literal[] {
    return this.owner.reuse.literalsWhere((spec) => valuesOn(spec, this.name).includes(value));
  }

  #claimOn(value: VariantValue): Claim {
    let claim = this.#claims.get(value);
    if (claim === undefined) {
      claim = new Claim(
        this.owner.node,
        this.name,
        (spec) =>
          spec.variants.get(this.name)?.values.some((one) => normalValue(one) === value) ?? false,
      );
      this.#claims.set(value, claim);
    }
    return claim;
  }

  #add(value: VariantValue): Literal {
    const known = this.#values.get(value);
    if (known !== undefined) return known;
    const { solver } = this.owner.problem;
    const literal =
      this.#group === undefined ? solver.newVariable() : solver.newMember(this.#group);
    this.#values.set(value, literal);
    if (this.#isEncoded) this.#encodeValue(value, literal);
    return literal;
  }

  #encodeValue(value: VariantValue, literal: Literal): void {
    const { node, problem } = this.owner;
    const { solver, logic } = problem;
    const holders = this.#holders(value);
    solver.addClause([not(literal), node.built, ...holders]);
    if (this.name === "commit") this.owner.versions.encodeCommit(String(value), literal);
    if (AUTOMATIC_VARIANTS.includes(this.name)) {
      return solver.addClause([not(literal), node.reused, this.#claimOn(value).literal]);
    }
    const allowing = this.resolved.filter(
      ({ declaration, ranked }) => declaration.values === null || ranked.includes(value),
    );
    const fact = { kind: "variantCondition", name: node.name, subject: this.name } as const;
    problem.rule(fact, [not(literal), node.reused, ...allowing.map(({ applies }) => applies)]);
    const costly = allowing.filter(({ defaults }) => !defaults.includes(value));
    if (costly.length === 0) return;
    const claim = this.#claimOn(value).literal;
    const options = costly.map(({ applies, ranked }) => ({
      when:
        this.resolved.length === 1 && node.reused === FALSE
          ? [literal, not(claim)]
          : [literal, not(claim), applies],
      weight: ranked.indexOf(value) + 1 || UNLISTED_RANK,
    }));
    const penalties = node.charge(
      costOfOptions(logic, options),
      Criterion.variants,
      Criterion.rootVariants,
    );
    if (costly.length < allowing.length) return;
    const isAffordable = (cost: Cost): boolean => !solver.isFixed(not(cost.atLeast(0)));
    problem.grounds.set(
      literal,
      (isPossible) => isPossible(claim) || penalties.some(isAffordable) || holders.some(isPossible),
    );
  }
}
