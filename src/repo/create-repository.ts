import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { stringifyYaml } from "../config/yaml/render.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { TspackError } from "../system/errors.ts";
import { writeEditorTypes } from "./editor-types.ts";
import { NAMESPACE_SHAPE, NEWEST_API } from "./read-repository.ts";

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
  writeEditorTypes(root);
  const repo = {
    namespace,
    subdirectory: subdirectory === "packages" ? undefined : subdirectory,
    api: `v${NEWEST_API}`,
  };
  writeFileAtomic(join(root, "repo.yaml"), stringifyYaml({ repo }));
  return root;
}
