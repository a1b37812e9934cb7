import type { RecipeCatalog } from "../recipe/catalog.ts";
import { newestFirst } from "../recipe/version-order.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { parseSpec } from "../spec/parse.ts";
import type { Spec } from "../spec/spec.ts";
import { Version } from "../spec/version.ts";
import { nameInSpec } from "./index/dependency-names.ts";
import { recipeIfReadable } from "./recipe-if-readable.ts";

/** Something that rules the latest release out. */
export interface Hold {
  /** A dependent, as NAME@VERSION, or where a request is written. */
  readonly by: string;
  /** The versions that it accepts. */
  readonly allows: string;
}

export interface OutdatedPackage {
  readonly name: string;
  readonly hash: string;
  readonly version: Version;
  /** Null if the package is listed only because its own version is deprecated. */
  readonly latest: Version | null;
  readonly deprecated: boolean;
  /** The release that the recipe prefers, if that is not the latest. */
  readonly preferred: Version | null;
  readonly heldBy: readonly Hold[];
}

export interface VersionLimits {
  /** The packages whose needs count. */
  readonly dependents: readonly ConcreteSpec[];
  readonly requests: readonly { readonly by: string; readonly spec: Spec; node: ConcreteSpec }[];
}

type Recipes = Pick<RecipeCatalog, "metadata">;

const partsOf = (spec: Spec): Spec[] => [spec, ...spec.edges.flatMap((edge) => partsOf(edge.spec))];

function holdsOn(
  recipes: Recipes,
  node: ConcreteSpec,
  latest: Version,
  { dependents, requests }: VersionLimits,
): Hold[] {
  const needs = dependents
    .filter(({ edges }) => edges.some(({ spec }) => spec.hash === node.hash))
    .flatMap((dependent) =>
      (recipeIfReadable(recipes, dependent)?.dependencies ?? [])
        .filter(({ spec, when }) => nameInSpec(spec) === node.name && dependent.satisfies(when))
        .map(({ spec }) => ({
          by: `${dependent.name}@${dependent.version}`,
          spec: parseSpec(spec),
        })),
    );
  const asked = requests.flatMap(({ by, spec, node: root }) =>
    partsOf(spec)
      .filter(({ name }) => name === node.name)
      .filter(() => root.traverse().some(({ hash }) => hash === node.hash))
      .map((part) => ({ by, spec: part })),
  );
  const holds = [...asked, ...needs]
    .filter(({ spec }) => !spec.versions.contains(latest))
    .map(({ by, spec }) => ({ by, allows: spec.versions.toString() }));
  return [...new Map(holds.map((hold) => [`${hold.by} ${hold.allows}`, hold])).values()];
}

/** Nothing if `node` is up to date, or has no recipe or no version to compare. */
export function checkOutdated(
  recipes: Recipes,
  node: ConcreteSpec,
  limits: VersionLimits,
): OutdatedPackage | undefined {
  const { name, hash, version } = node;
  if (node.external || version.isGit) return undefined;
  const declared = newestFirst(recipeIfReadable(recipes, node)?.versions ?? []).map(
    (declaration) => ({
      ...declaration,
      version: Version.parse(declaration.version),
    }),
  );
  const releases = declared.filter(
    (each) => !each.deprecated && !each.version.isDevelop && !each.version.isPrerelease,
  );
  const newest = releases.at(0);
  const latest = newest && newest.version.compare(version) > 0 ? newest.version : null;
  const deprecated = declared.some((each) => each.deprecated && each.version.equals(version));
  if (!latest && !deprecated) return undefined;
  const favourite = releases.find((each) => each.preferred);
  const preferred = favourite && favourite !== newest ? favourite.version : null;
  const heldBy = latest ? holdsOn(recipes, node, latest, limits) : [];
  return { name, hash, version, latest, deprecated, preferred, heldBy };
}
