/* `package_hash` stands for what goes into a build besides the spec: recipe, sources and patches. */
import { createHash } from "node:crypto";
import { canonicalDigest } from "../../recipe/canonical-source.ts";
import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { PatchDeclaration, RecipeMetadata } from "../../recipe/metadata.ts";
import { providersFrom } from "../../repo/provides.ts";
import { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { base32 } from "../../spec/node-hash.ts";
import { declarationOf } from "../inputs/version-table.ts";

export type AppliedPatch = Pick<PatchDeclaration, "sha256" | "level">;

const digestOf = (text: string): string => base32(createHash("sha256").update(text).digest());

/** The checksum or revision of the sources. A branch or tag counts by its commit alone. */
function sourceIdOf(recipe: RecipeMetadata, { version, variants }: ConcreteSpec): string {
  if (!recipe.hasCode) return "";
  const pinned = variants.get("commit") ?? (version.isCommit ? version.gitRef : undefined);
  if (pinned !== undefined) return String(pinned);
  const { checksum, sha256, commit, revision, isWithdrawn } = declarationOf(recipe, version) ?? {};
  if (isWithdrawn) return "";
  return (version.isGit ? commit : (checksum ?? sha256 ?? commit ?? revision)) ?? "";
}

/**
 * The hash for a recipe that Spack cannot read. Lockfiles of tspack's first release have it for
 * every recipe.
 */
export function ownPackageHash(
  recipe: RecipeMetadata,
  node: ConcreteSpec,
  patches: readonly AppliedPatch[],
): string {
  const text = node.version.toString();
  const { sha256, commit, tag, branch } =
    recipe.versions.find((declared) => declared.version === text) ?? {};
  const source = sha256 ?? commit ?? tag ?? branch ?? "";
  return digestOf(JSON.stringify([recipe.contentHash, source, patches.map((each) => each.sha256)]));
}

/** For a package.py it is Spack's, so that one request has one hash in both tools. */
export function packageHash(
  recipe: RecipeMetadata,
  node: ConcreteSpec,
  patches: readonly AppliedPatch[],
  catalog: RecipeCatalog,
): string {
  if (recipe.canonical === undefined) return ownPackageHash(recipe, node, patches);
  const providers = providersFrom(catalog);
  const parts = [
    sourceIdOf(recipe, node),
    ...patches.map(({ sha256, level = 1 }) => `${sha256}:${level}`),
    canonicalDigest(recipe.canonical, (condition) => node.satisfies(condition, providers)),
  ];
  return digestOf(parts.sort().join(""));
}

/** The node with these patches, as the present recipe would build it. */
export function withPackageHash(
  node: ConcreteSpec,
  patches: readonly AppliedPatch[],
  catalog: RecipeCatalog,
): ConcreteSpec {
  const recipe = catalog.metadata(node.name, node.namespace) as RecipeMetadata;
  return ConcreteSpec.create({
    ...node,
    patches: patches.map(({ sha256 }) => sha256),
    packageHash: packageHash(recipe, node, patches, catalog),
  });
}
