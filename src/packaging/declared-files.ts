import { dirname, resolve } from "node:path";
import type { PatchDeclaration, RecipeMetadata } from "../recipe/metadata.ts";
import { nameInSpec } from "../repo/index/dependency-names.ts";

/** A patch or a resource that has a checksum. */
export interface DeclaredFile {
  readonly sha256: string;
  readonly kind: "patch" | "resource";
  readonly path?: string;
  readonly url?: string;
  /** The package whose sources it goes into, and the recipe that says so. */
  readonly package: string;
  readonly declaredBy: string;
}

/** `qualify` gives a dependency its namespace. */
export function declaredFiles(
  recipe: RecipeMetadata,
  qualify: (name: string) => string,
): DeclaredFile[] {
  const own = `${recipe.namespace}.${recipe.name}`;
  const patchOf = ({ sha256, location = "" }: PatchDeclaration, target: string): DeclaredFile => ({
    sha256,
    kind: "patch",
    ...(location.includes("://")
      ? { url: location }
      : { path: resolve(dirname(recipe.files[0]), location) }),
    package: target,
    declaredBy: own,
  });
  const files: DeclaredFile[] = [
    ...recipe.patches.map((patch) => patchOf(patch, own)),
    ...recipe.dependencies.flatMap(({ spec, patches = [] }) =>
      patches.map((patch) => patchOf(patch, qualify(nameInSpec(spec)))),
    ),
    ...(recipe.resources ?? []).flatMap(({ sha256, url }) =>
      sha256 ? { sha256, kind: "resource" as const, url, package: own, declaredBy: own } : [],
    ),
  ];
  // One file is often declared under several conditions.
  return [...new Map(files.map((file) => [`${file.sha256} ${file.package}`, file])).values()];
}
