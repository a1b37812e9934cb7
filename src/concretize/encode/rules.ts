/*
 * Most of a recipe is about old versions and variants that are off. Each dependency and conflict is
 * therefore encoded only once the search tries a version and a value that it could apply to. Until
 * then it waits behind a guard: a literal that is true whenever the rule applies, and whose
 * becoming true moves the rule on. So no model has a waiting rule that applies.
 */
import { FALSE, NONE, not, type Literal } from "../../sat/literal.ts";
import type { Rule } from "../inputs/outline.ts";
import { encodeConflict } from "./conflicts.ts";
import type { EncodedPackage } from "./encoded-package.ts";

const WAITS_FOR_VALUE = 0;
const WAITS_FOR_BUILD = 1;
const WAITS_FOR_VERSION = 2;
const ENCODED = 3;

/** A search that has tried so many versions of a package is likely to try all. */
const SINGLE_VERSIONS = 4;

export class Rules {
  readonly #stages: Uint8Array;
  /** Ranks. */
  readonly #tried: number[] = [];
  /** Undefined once the search has tried building a node that could be reused. */
  #waitingForBuild: Rule[] | undefined;
  #triesAll = false;
  #waitingForVersion: Rule[] = [];
  /** The node is built in a version that has not been tried. */
  #versionGuard = NONE;

  constructor(private readonly owner: EncodedPackage) {
    this.#stages = new Uint8Array(owner.outline.rules.length);
    if (!owner.mayBeBuilt) this.#stages.fill(ENCODED);
  }

  encode(): void {
    const { node, outline, problem, info, mayBeBuilt } = this.owner;
    if (!mayBeBuilt) return;
    this.#tried.push(...info.versions.preferred.slice(0, 1));
    if (node.reused !== FALSE) {
      this.#waitingForBuild = [];
      problem.solver.whenTrue(node.built, () => this.#tryBuilding());
    }
    // An explanation may cite any rule, and has no use for the guards.
    for (const rule of problem.isExplaining ? outline.rules : outline.unguarded) {
      if (problem.isExplaining || !rule.mayWait) this.encodeNow(rule);
      else this.#admit(rule);
    }
  }

  /** The search has tried the value that these rules need. */
  admit(rules: readonly Rule[]): void {
    for (const rule of rules) this.#admit(rule);
    this.owner.dependencies.review(rules);
  }

  /** Whether it waits for a value of a variant that has no literals. `guardOf` would make them. */
  isDormant({ index, needs }: Rule): boolean {
    return (
      needs !== undefined &&
      this.#stages[index] === WAITS_FOR_VALUE &&
      this.owner.variants.isIdle(needs.variant)
    );
  }

  /** FALSE for a rule that is encoded. */
  guardOf({ index, needs }: Rule): Literal {
    const stage = this.#stages[index];
    if (stage === WAITS_FOR_BUILD) return this.owner.node.built;
    if (stage === WAITS_FOR_VERSION) return this.#versionGuard;
    return stage === ENCODED || needs === undefined
      ? FALSE
      : this.owner.variants.of(needs.variant).mayHave(needs.value);
  }

  encodeNow(rule: Rule): void {
    if (this.#stages[rule.index] === ENCODED) return;
    this.#stages[rule.index] = ENCODED;
    if ("conflict" in rule) encodeConflict(this.owner, rule);
    else this.owner.dependencies.addNeed(rule);
  }

  #admit(rule: Rule): void {
    if (this.#stages[rule.index] !== WAITS_FOR_VALUE) return;
    if (this.#waitingForBuild) {
      this.#stages[rule.index] = WAITS_FOR_BUILD;
      this.#waitingForBuild.push(rule);
      return;
    }
    if (rule.versions.isAny || this.#fitsTriedVersion(rule)) return this.encodeNow(rule);
    this.#stages[rule.index] = WAITS_FOR_VERSION;
    this.#waitingForVersion.push(rule);
    if (this.#versionGuard === NONE) this.#guardVersions();
  }

  #tryBuilding(): void {
    const waiting = (this.#waitingForBuild ?? []).filter(
      ({ index }) => this.#stages[index] !== ENCODED,
    );
    this.#waitingForBuild = undefined;
    for (const { index } of waiting) this.#stages[index] = WAITS_FOR_VALUE;
    this.admit(waiting);
  }

  #fitsTriedVersion({ versions }: Rule): boolean {
    const { entries } = this.owner.info.versions;
    if (this.#triesAll) return true;
    for (let index = 0; index < this.#tried.length; index++)
      if (versions.contains(entries[this.#tried[index]].version)) return true;
    return false;
  }

  #guardVersions(): void {
    const { node, problem, versions, info } = this.owner;
    const isTried =
      this.#tried.length === 1 && this.#tried[0] === info.versions.preferred[0]
        ? versions.upTo(0)
        : versions.atRanks(this.#tried);
    this.#versionGuard = problem.logic.and(node.built, not(isTried));
    problem.solver.whenTrue(this.#versionGuard, () => this.#tryNextVersion());
  }

  /** Takes the version that the search is about to choose. */
  #tryNextVersion(): void {
    const { versions, dependencies } = this.owner;
    const next = versions.bestOpenRank(this.#tried);
    if (next === undefined || this.#tried.length === SINGLE_VERSIONS) this.#triesAll = true;
    else this.#tried.push(next);
    const waiting = this.#waitingForVersion;
    this.#waitingForVersion = waiting.filter((rule) => !this.#fitsTriedVersion(rule));
    if (this.#waitingForVersion.length === 0) this.#versionGuard = NONE;
    else this.#guardVersions();
    for (const rule of waiting) if (this.#fitsTriedVersion(rule)) this.encodeNow(rule);
    dependencies.review(waiting);
  }
}
