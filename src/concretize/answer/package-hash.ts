import { createHash } from "node:crypto";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { base32 } from "../../spec/node-hash.ts";
import type { Version } from "../../spec/version.ts";

/** Stands for what goes into a build besides the spec: the recipe's code, its sources and patches. */
export function packageHash(
  recipe: RecipeMetadata,
  version: Version,
  patches: readonly string[],
): string {
  const text = version.toString();
  const { sha256, commit, tag, branch } =
    recipe.versions.find((declared) => declared.version === text) ?? {};
  const digest = createHash("sha256").update(
    JSON.stringify([recipe.contentHash, sha256 ?? commit ?? tag ?? branch ?? "", patches]),
  );
  // Padded as Spack's are, since other tools check the shape.
  return base32(digest.digest()).padEnd(56, "=");
}
