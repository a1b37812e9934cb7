import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { stringifyYaml } from "../config/yaml/render.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { TspackError } from "../system/errors.ts";
import { packageRoot } from "../system/package-root.ts";
import { NAMESPACE_SHAPE, NEWEST_API } from "./read-repository.ts";

/** Lets an editor check package.ts files, though the repository is no npm project. */
const EDITOR_SETTINGS = {
  compilerOptions: {
    strict: true,
    target: "es2023",
    module: "preserve",
    allowImportingTsExtensions: true,
    skipLibCheck: true,
    noEmit: true,
    paths: { "tspack/recipe": [join(packageRoot, "dist/types/recipe/api.d.ts")] },
  },
};

/** Makes an empty repository below `directory`, and returns the folder that holds its repo.yaml. */
export function createRepository(
  directory: string,
  namespace: string,
  subdirectory = "packages",
): string {
  const refuse = (message: string, hint: string): TspackError =>
    new TspackError("BAD_REPOSITORY", message, { hint });
  if (!NAMESPACE_SHAPE.test(namespace) || /[A-Z]/.test(namespace)) {
    throw refuse(
      `"${namespace}" is not a valid namespace.`,
      "Use lower-case letters, digits and underscores, with dots between parts, as in my_site.tools.",
    );
  }
  if (!/^[a-z_][a-z0-9_]*$/.test(subdirectory)) {
    throw refuse(
      `"${subdirectory}" cannot name the folder for recipes.`,
      "Use lower-case letters, digits and underscores.",
    );
  }
  const root = join(directory, "spack_repo", ...namespace.split("."));
  if (existsSync(root) && readdirSync(root).length > 0) {
    throw refuse(`${root} is not empty.`, "Choose another folder or namespace.");
  }
  mkdirSync(join(root, subdirectory), { recursive: true });
  writeFileAtomic(join(root, "tsconfig.json"), `${JSON.stringify(EDITOR_SETTINGS, null, 2)}\n`);
  const repo = {
    namespace,
    subdirectory: subdirectory === "packages" ? undefined : subdirectory,
    api: `v${NEWEST_API.join(".")}`,
  };
  writeFileAtomic(join(root, "repo.yaml"), stringifyYaml({ repo }));
  return root;
}
