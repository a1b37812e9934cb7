import { dirname } from "node:path";
import type { CommonDefinition, Recipe } from "tspack/recipe";
import { hostTool } from "./host-tool.ts";

/** A pure Python module that builds other packages, taken from a Python on PATH that has it. */
export function pythonTool(module: string, definition: CommonDefinition): Recipe {
  const printVersion = `from importlib.metadata import version; print(version("${module}"))`;
  const printFile = `from importlib.util import find_spec; print(find_spec("${module}").origin)`;
  return hostTool({
    ...definition,
    // Not "build-tools", which `external find` would record for Spack to trip over.
    tags: ["host-tool"],
    detection: {
      executables: [/^python3$/],
      version: async (path, { output }) =>
        /^\d+(\.\d+)*/.exec(await output(path, ["-I", "-c", printVersion]))?.[0],
      async describe([path], { output }) {
        const folder = dirname((await output(path, ["-I", "-c", printFile])).trim());
        return folder === "."
          ? undefined
          : { prefix: folder, extraAttributes: { python_path: dirname(folder) } };
      },
    },
    setupDependentBuildEnvironment(env, { spec }) {
      const folder = spec.external?.python_path;
      // Last, because the folder holds the system's other modules too.
      if (typeof folder === "string") env.appendPath("PYTHONPATH", folder);
    },
  });
}
