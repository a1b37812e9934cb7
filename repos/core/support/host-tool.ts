import { genericPackage, type CommonDefinition, type Recipe } from "tspack/recipe";

/** A build tool that comes from the system. Having no versions, it is detected and never built. */
export function hostTool(definition: CommonDefinition): Recipe {
  return genericPackage({ tags: ["build-tools", "host-tool"], ...definition });
}
