import type { Recipe } from "../build-system.ts";
import type { PackageDefinition } from "../definition.ts";

export type GenericDefinition = PackageDefinition<"install">;

/** A package whose `install` function does all the work. */
export function genericPackage(definition: GenericDefinition): Recipe<GenericDefinition> {
  const phases = [{ name: "install" }];
  return {
    definition,
    buildSystem: { name: "generic", define: genericPackage, options: {}, directives: {}, phases },
  };
}
