import { recipeText } from "./recipes.ts";
import type { Sandbox } from "./sandbox.ts";

/** Gives a sandbox's user a repository `tests`, from the insides of recipes that build nothing. */
export function addRepository(sandbox: Sandbox, bodies: Record<string, string>): void {
  const recipes = Object.entries(bodies).map(([name, body]) => [
    `recipes/packages/${name}/package.ts`,
    recipeText(body.includes("versions:") ? body : `versions: [{ version: "1.0" }], ${body}`),
  ]);
  sandbox.write({
    ".spack/repos.yaml": `repos: {tests: ${sandbox.path("recipes")}}`,
    "recipes/repo.yaml": "repo: {namespace: tests}",
    ...Object.fromEntries(recipes),
  });
}
