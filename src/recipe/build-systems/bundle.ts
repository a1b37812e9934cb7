import type { Recipe } from "../build-system.ts";
import type { CommonDefinition } from "../definition.ts";

/** A package that has no files of its own, and only brings its dependencies together. */
export function bundlePackage(definition: CommonDefinition): Recipe<CommonDefinition> {
  return {
    definition,
    buildSystem: { name: "bundle", define: bundlePackage, options: {}, directives: {}, phases: [] },
  };
}
