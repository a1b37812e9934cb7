import { existsSync, statSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import compare from "semver/functions/compare.js";
import { readYamlFile } from "../config/yaml-file.ts";
import { itemsOf, nodeAt, textOf } from "../config/yaml/tree.ts";
import { TspackError, type ErrorDetails } from "../system/errors.ts";
import type { Repository } from "./repository.ts";

export const NEWEST_API = "2.5";
export const NAMESPACE_SHAPE = /^[A-Za-z_]\w*(\.[A-Za-z_]\w*)*$/;

const IMPORT_FOLDER = "/spack_repo/";
const INDEX_FILE = "spack-repo-index.yaml";

function badRepository(message: string, details: ErrorDetails): TspackError {
  return new TspackError("BAD_REPOSITORY", message, details);
}

/** Reads the repo.yaml in `root`. With `cacheDirectory`, known YAML is not parsed again. */
export function readRepository(root: string, cacheDirectory?: string): Repository {
  const file = join(root, "repo.yaml");
  const document = readYamlFile(file, cacheDirectory);
  if (!document) {
    const problem = existsSync(root) ? "has no repo.yaml" : "does not exist";
    throw badRepository(`${root} ${problem}.`, {
      hint: existsSync(join(root, IMPORT_FOLDER))
        ? `Name the folder that holds it: ${join(root, IMPORT_FOLDER)}NAMESPACE.`
        : "Name the folder that holds repo.yaml, or make one with `tspack repo create`.",
    });
  }
  const setting = (key: string): string | undefined => textOf(nodeAt(document, ["repo", key]));
  const fail = (key: string, message: string, hint?: string): never => {
    const line = nodeAt(document, ["repo", key])?.line ?? 1;
    throw badRepository(message, { source: { file, line }, hint });
  };
  if (nodeAt(document, ["repo"])?.kind !== "map") fail("", "The file needs a `repo:` mapping.");

  const apiText = setting("api") ?? "v1.0";
  const [major, minor] =
    /^v(\d+)\.(\d+)$/.exec(apiText)?.slice(1).map(Number) ??
    fail("api", `"${apiText}" is not an API version such as v2.2.`);
  // Comparing costs a third of parsing a range, and every command pays it.
  if (major < 1 || compare(`${major}.${minor}.0`, `${NEWEST_API}.0`) > 0) {
    const message = `tspack reads package API v1.0 to v${NEWEST_API}, not ${apiText}.`;
    fail("api", message, "Update tspack, or use an older revision of the repository.");
  }

  const packagesDirectory = resolve(root, setting("subdirectory") ?? "packages");
  if (!statSync(packagesDirectory, { throwIfNoEntry: false })?.isDirectory()) {
    fail("subdirectory", `The folder for recipes, ${packagesDirectory}, does not exist.`);
  }

  const common = { root, api: [major, minor], packagesDirectory } as const;
  const declared = setting("namespace");
  if (major < 2) {
    const namespace = declared ?? fail("namespace", "The repository needs a `namespace`.");
    if (!/^[A-Za-z][\w.-]*$/.test(namespace))
      fail("namespace", `"${namespace}" is not a valid namespace.`);
    return { ...common, namespace };
  }
  // From API 2 on the namespace is the path that Python imports the recipes by.
  const at = root.lastIndexOf(IMPORT_FOLDER);
  const namespace = root.slice(at + IMPORT_FOLDER.length).replaceAll("/", ".");
  if (at < 0 || (declared ?? namespace) !== namespace || !NAMESPACE_SHAPE.test(namespace)) {
    const wanted = `spack_repo/${declared?.replaceAll(".", "/") ?? "NAMESPACE"}`;
    fail(
      "namespace",
      `With API ${apiText} the repository's path must end in ${wanted}.`,
      "Each part of a namespace is a folder, named with letters, digits and underscores.",
    );
  }
  return { ...common, namespace, importRoot: root.slice(0, at) || "/" };
}

/** The repositories in a checkout: those named, or else those that its index lists, or itself. */
export function repositoryRootsIn(
  checkout: string,
  paths: readonly string[] | undefined,
  cacheDirectory?: string,
): string[] {
  const file = join(checkout, INDEX_FILE);
  const index = paths ? undefined : readYamlFile(file, cacheDirectory);
  const listed = itemsOf(nodeAt(index, ["repo_index", "paths"])).flatMap(
    (item) => textOf(item) ?? [],
  );
  if (index && listed.length === 0) {
    throw badRepository("`repo_index: paths:` must list the repositories' folders.", {
      source: { file },
    });
  }
  const relative = paths ?? (index ? listed : ["."]);
  const absolute = relative.find((path) => isAbsolute(path));
  if (absolute) throw badRepository(`The path ${absolute} must be relative to ${checkout}.`, {});
  return relative.map((path) => resolve(checkout, path));
}
