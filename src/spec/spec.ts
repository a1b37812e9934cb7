import { TspackError } from "../system/errors.ts";
import type { DependencyType } from "./dependency-type.ts";
import type { FlagConstraints } from "./flags.ts";
import { Contradiction, mergeSpecs } from "./merge-specs.ts";
import { specSatisfies } from "./satisfies.ts";
import { SpecParser } from "./spec-parser.ts";
import { specText } from "./spec-text.ts";
import type { VariantConstraint } from "./variant.ts";
import { VersionSet } from "./version-set.ts";

/** In `a ^b %c` the edge to c hangs on b. Every `^` edge hangs on the root. */
export interface SpecEdge {
  readonly spec: Spec;
  /** `%` rather than `^`. */
  readonly direct: boolean;
  /** `%%`. */
  readonly propagate: boolean;
  /** Empty when any type will do. */
  readonly types: readonly DependencyType[];
  readonly virtuals: readonly string[];
  readonly when?: Spec;
}

export interface SpecFields {
  readonly name?: string;
  readonly namespace?: string;
  readonly versions: VersionSet;
  readonly variants: ReadonlyMap<string, VariantConstraint>;
  readonly flags: FlagConstraints;
  readonly platform?: string;
  readonly os?: string;
  /** A name, a range or a list of them. */
  readonly target?: string;
  /** A prefix of a node's hash. */
  readonly hash?: string;
  readonly edges: readonly SpecEdge[];
}

const NO_ENTRIES: ReadonlyMap<never, never> = new Map<never, never>();
const NO_EDGES: readonly SpecEdge[] = [];

/** A constraint on a package and its dependencies. Immutable. */
export class Spec implements SpecFields {
  declare readonly name?: string;
  declare readonly namespace?: string;
  declare readonly versions: VersionSet;
  declare readonly variants: ReadonlyMap<string, VariantConstraint>;
  declare readonly flags: FlagConstraints;
  declare readonly platform?: string;
  declare readonly os?: string;
  declare readonly target?: string;
  declare readonly hash?: string;
  declare readonly edges: readonly SpecEdge[];

  constructor(fields: Partial<SpecFields> = {}) {
    this.name = fields.name;
    this.namespace = fields.namespace;
    this.versions = fields.versions ?? VersionSet.any;
    this.variants = fields.variants ?? NO_ENTRIES;
    this.flags = fields.flags ?? NO_ENTRIES;
    this.platform = fields.platform;
    this.os = fields.os;
    this.target = fields.target;
    this.hash = fields.hash;
    this.edges = fields.edges ?? NO_EDGES;
  }

  /** A copy with some fields replaced; `undefined` clears one. */
  with(changes: Partial<SpecFields>): Spec {
    return new Spec({ ...this, ...changes });
  }

  /** Whether everything that matches this spec also matches `other`. */
  satisfies(other: Spec | string): boolean {
    return specSatisfies(this, asSpec(other));
  }

  /** Whether something could match both. */
  intersects(other: Spec | string): boolean {
    return !(mergeSpecs(this, asSpec(other)) instanceof Contradiction);
  }

  /** The spec that says both. Throws when they contradict each other. */
  constrain(other: Spec | string): Spec {
    const merged = mergeSpecs(this, asSpec(other));
    if (!(merged instanceof Contradiction)) return merged;
    const message = `"${this}" and "${other}" cannot both hold: ${merged}`;
    throw new TspackError("UNSATISFIABLE_SPEC", message, { hint: "Drop or loosen one of them." });
  }

  /** Spack's canonical form, which leaves out the namespaces of named packages. */
  toString(): string {
    return specText(this, false);
  }

  /** Like `toString`, with namespaces: the text to save when it is to be parsed again. */
  toQualifiedString(): string {
    return specText(this, true);
  }
}

export function asSpec(spec: Spec | string): Spec {
  return typeof spec === "string" ? new SpecParser(spec, Spec).readOnlySpec() : spec;
}
