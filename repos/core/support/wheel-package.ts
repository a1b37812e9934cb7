import { readdirSync } from "node:fs";
import { join } from "node:path";
import {
  addPythonPath,
  genericPackage,
  pipInstall,
  type CommonDefinition,
  type Recipe,
} from "tspack/recipe";

/** One of the tools that every other Python package is built with, so it comes as a ready wheel. */
export function wheelPackage(definition: CommonDefinition): Recipe {
  return genericPackage({
    ...definition,
    tags: ["build-tools"],
    extends: ["python@3.8:"],
    async install(context) {
      const { sourceDirectory, env, spec } = context;
      const name = readdirSync(sourceDirectory).find((file) => file.endsWith(".whl")) ?? "";
      const wheel = join(sourceDirectory, name);
      // Python can import from a wheel, which lets pip install itself.
      if (spec.name === "py-pip") env.PYTHONPATH = wheel;
      await pipInstall(context, [wheel]);
    },
    setupRunEnvironment: addPythonPath,
  });
}
