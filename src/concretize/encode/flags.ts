import { FALSE, not, type Literal } from "../../sat/literal.ts";
import { flagsIn, type FlagName } from "../../spec/flags.ts";
import type { Fact } from "../facts.ts";
import { Claim, type Cause } from "./claim.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import type { PackageNode } from "./package-node.ts";

/** Who asks for flags. They end up on the command line in this order. */
export const FLAG_ORIGINS = [
  "compiler",
  "condition",
  "dependent",
  "requirement",
  "request",
] as const;
export type FlagOrigin = (typeof FLAG_ORIGINS)[number];

export interface FlagGrant extends Cause {
  readonly origin: FlagOrigin;
  /** The package whose recipe or config asks for them. */
  readonly author?: string;
  readonly name: FlagName;
  readonly flags: readonly string[];
}

/** A node's compiler flags. A node to be built has exactly those that something gives it. */
export class Flags {
  readonly grants: FlagGrant[] = [];
  #claims: Map<string, Claim> | undefined;
  /** For each kind of flags and of rivalry, the rivals so far with what makes each of them apply. */
  #rivals: Map<string, [rival: unknown, applies: Literal][]> | undefined;

  constructor(private readonly owner: EncodedPackage) {}

  has(name: FlagName, flag: string): Literal {
    const { node, problem, reuse } = this.owner;
    const existing = reuse.where((spec) => spec.flags[name]?.includes(flag) ?? false);
    const claim = this.#claim(name, flag).literal;
    return problem.logic.or(existing, problem.logic.and(claim, not(node.reused)));
  }

  /** Whether a request gives this very node flags of that kind. */
  isRequested(name: FlagName): Literal {
    return this.#claim(name).literal;
  }

  grant(grant: FlagGrant): void {
    this.grants.push(grant);
    for (const flag of grant.flags) this.#claim(grant.name, flag).add(grant);
  }

  /** `cflags=-O0` in one request and `cflags=-O3` in another mean two builds, never one with both. */
  request(name: FlagName, flags: readonly string[], cause: Cause): void {
    const fact = { kind: "requestedFlags", name: this.owner.node.name, subject: name } as const;
    this.#claim(name).add(cause);
    this.#excludeRivals(fact, flags.join(" "), cause.literal);
  }

  /** Takes the flags that `source` passes down. No order is known among several sources. */
  inherit(source: PackageNode, grant: FlagGrant, fact: Fact): void {
    const { node, problem, reuse } = this.owner;
    const { name, flags, literal } = grant;
    this.grant(grant);
    const existing = reuse.where((spec) => flags.every((flag) => spec.flags[name]?.includes(flag)));
    problem.rule(fact, [not(literal), node.built, existing]);
    this.#excludeRivals(
      { kind: "inheritedFlags", name: node.name, subject: name },
      source,
      literal,
    );
  }

  #excludeRivals(fact: Fact & { subject: FlagName }, rival: unknown, applies: Literal): void {
    if (applies === FALSE) return;
    const key = `${fact.kind} ${fact.subject}`;
    const known = (this.#rivals ??= new Map<string, [unknown, Literal][]>()).get(key) ?? [];
    for (const [other, literal] of known)
      if (other !== rival) this.owner.problem.rule(fact, [not(applies), not(literal)]);
    this.#rivals.set(key, [...known, [rival, applies]]);
  }

  /** Without `flag`, the claim that a request gives any. */
  #claim(name: FlagName, flag?: string): Claim {
    const key = `${name} ${flag ?? ""}`;
    const claim =
      (this.#claims ??= new Map<string, Claim>()).get(key) ??
      new Claim(this.owner.node, name, (spec) =>
        flagsIn(spec.flags.get(name)).includes(flag ?? ""),
      );
    this.#claims.set(key, claim);
    return claim;
  }
}
