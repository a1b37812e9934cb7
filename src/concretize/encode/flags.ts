import { not, type Literal } from "../../sat/literal.ts";
import { flagsIn, type FlagName } from "../../spec/flags.ts";
import { Claim, type Cause } from "./claim.ts";
import type { EncodedPackage } from "./encoded-package.ts";

/** Who asks for flags. They end up on the command line in this order. */
export const FLAG_ORIGINS = ["compiler", "dependent", "requirement", "request"] as const;
export type FlagOrigin = (typeof FLAG_ORIGINS)[number];

export interface FlagGrant extends Cause {
  readonly origin: FlagOrigin;
  readonly name: FlagName;
  readonly flags: readonly string[];
  readonly propagate: boolean;
}

/** A node's compiler flags. A node to be built has exactly those that something gives it. */
export class Flags {
  readonly grants: FlagGrant[] = [];
  readonly #claims = new Map<string, Claim>();

  constructor(private readonly owner: EncodedPackage) {}

  has(name: FlagName, flag: string): Literal {
    const { node, problem, reuse } = this.owner;
    const existing = reuse.where((spec) => spec.flags[name]?.includes(flag) ?? false);
    const claim = this.#claim(name, flag).literal;
    return problem.logic.or(existing, problem.logic.and(claim, not(node.reused)));
  }

  grant(grant: FlagGrant): void {
    this.grants.push(grant);
    for (const flag of grant.flags) this.#claim(grant.name, flag).add(grant);
  }

  #claim(name: FlagName, flag: string): Claim {
    const key = `${name} ${flag}`;
    const claim =
      this.#claims.get(key) ??
      new Claim(this.owner.node, name, (spec) => flagsIn(spec.flags.get(name)).includes(flag));
    this.#claims.set(key, claim);
    return claim;
  }
}
