import type { Directive, RecipeMetadata } from "../../recipe/metadata.ts";
import type { Spec } from "../../spec/spec.ts";
import type { SourceLocation } from "../../system/errors.ts";
import type { Fact } from "../facts.ts";
import { specsIn, type Inventory, type PackageInfo } from "../inputs/inventory.ts";
import { locationOf } from "../inputs/requirements.ts";
import type { SpecCache } from "../inputs/spec-cache.ts";
import type { Change } from "./remedies.ts";

/** One line of an explanation. */
export interface Statement {
  /** A sentence, whose full stop may be left out. Empty where there is only advice. */
  readonly text: string;
  readonly source?: SourceLocation;
  /** It adds to the line before, rather than being a step of its own. */
  readonly isDetail?: boolean;
  /** What the user could change to escape this fact. */
  readonly advice?: string;
  /** What that would do, where it can be tried. */
  readonly change?: Change;
}

function demandsIn(fact: Fact, specs: SpecCache): Spec[] {
  const named = (spec: Spec): Spec => (spec.name ? spec : spec.with({ name: fact.name }));
  if (fact.kind === "request" || fact.kind === "constraint") return [fact.subject];
  if (fact.kind === "dependency" || fact.kind === "injected")
    return [named(specs.spec(fact.subject.spec))];
  return fact.kind === "requirement" && fact.subject.kind !== "conflict"
    ? fact.subject.members.map(named)
    : [];
}

/** What the wording of one fact may draw on. */
export class Scene {
  constructor(
    readonly inventory: Inventory,
    /** All those of the explanation. */
    readonly facts: readonly Fact[],
    readonly sourceOfRequest: (root: Spec) => SourceLocation | undefined,
  ) {}

  /** The specs that the facts want some node to satisfy, with those on their edges. */
  get demands(): Spec[] {
    return this.facts
      .flatMap((fact) => demandsIn(fact, this.inventory.inputs.specs))
      .flatMap(specsIn);
  }

  demandsOn(name: string): Spec[] {
    return this.demands.filter((spec) => spec.name === name);
  }

  info(name: string): PackageInfo {
    return this.inventory.packageNamed(name) as PackageInfo;
  }

  recipe(name: string): RecipeMetadata {
    return this.info(name).recipe;
  }

  /** Where a recipe declares something, or else the recipe itself. */
  at(name: string, directive: Omit<Directive, "when"> = {}): SourceLocation {
    return locationOf(this.recipe(name), directive);
  }
}
