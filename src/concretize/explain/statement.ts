import type { Directive, RecipeMetadata } from "../../recipe/metadata.ts";
import type { SourceLocation } from "../../system/errors.ts";
import type { Fact } from "../facts.ts";
import type { Inventory, PackageInfo } from "../inputs/inventory.ts";
import { locationOf } from "../inputs/requirements.ts";

/** One line of an explanation. */
export interface Statement {
  /** A sentence, whose full stop may be left out. */
  readonly text: string;
  readonly source?: SourceLocation;
  /** It adds to the line before, rather than being a step of its own. */
  readonly isDetail?: boolean;
  /** What the user could change to escape this fact. */
  readonly advice?: string;
}

/** What the wording of one fact may draw on. */
export class Scene {
  constructor(
    readonly inventory: Inventory,
    /** All those of the explanation. */
    readonly facts: readonly Fact[],
    readonly sourceOfRequest: (name: string) => SourceLocation | undefined,
  ) {}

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
