import type { RecipeMetadata, VersionDeclaration } from "../../recipe/metadata.ts";
import type { VersionSet } from "../../spec/version-set.ts";
import { Version } from "../../spec/version.ts";
import { TspackError } from "../../system/errors.ts";
import { isFullCommit } from "../../system/git.ts";
import type { PackagePolicy } from "./policy.ts";

export interface VersionEntry {
  readonly version: Version;
  /** Absent for a version that the recipe does not declare. */
  readonly declaration?: VersionDeclaration;
  /** False when only an installation or an external has it. */
  hasSource: boolean;
  /** Set only where checksums are required. */
  readonly lacksChecksum: boolean;
  /** Whether it has a place in the order of preference. */
  isListed: boolean;
  /** That place, from 0; beyond all places when not listed. */
  weight: number;
}

export interface VersionSources {
  /** Exact versions that requests and requirements name. They can be built. */
  readonly requested: readonly Version[];
  /** Those of externals and reusable installations. */
  readonly existing: readonly Version[];
  readonly preferences: PackagePolicy["preferredVersions"];
  readonly allowsDeprecated: boolean;
  readonly requiresChecksums?: boolean;
}

/** A first rank and the rank after the last. */
export type RankInterval = readonly [start: number, end: number];

/** What the recipe says of a version, or of the one that a git ref counts as. */
export function declarationOf(
  { versions }: RecipeMetadata,
  version: Version,
): VersionDeclaration | undefined {
  const release = version.assignedVersion ?? version;
  const text = release.toString();
  return (
    versions.find((declared) => declared.version === text) ??
    versions.find((declared) => Version.parse(declared.version).sortKey === release.sortKey)
  );
}

/** Whether the version's sources are the same whenever they are fetched. */
function hasFixedSources(
  { hasCode, canonical }: RecipeMetadata,
  version: Version,
  declaration: VersionDeclaration | undefined,
): boolean {
  if (!hasCode || version.isCommit) return true;
  if (!declaration) return false;
  const { sha256, checksum, commit = "", url, git } = declaration;
  // A TypeScript recipe without an address carries its sources, and its hash covers them.
  const isCarried = canonical === undefined && url === undefined && git === undefined;
  return isCarried || (sha256 ?? checksum) !== undefined || isFullCommit(commit);
}

/** Only a version that comes from git takes a commit, and a pinned one takes no other. */
export function acceptsCommit({ version, declaration }: VersionEntry, commit: string): boolean {
  if (declaration?.commit) return declaration.commit === commit;
  return version.isGit || Boolean(declaration?.tag ?? declaration?.branch);
}

function merit({ version, declaration }: VersionEntry): number {
  return (
    (declaration?.preferred ? 8 : 0) +
    (version.isGit ? 0 : 4) +
    (version.isDevelop ? 0 : 2) +
    (version.isPrerelease ? 0 : 1)
  );
}

/** Every version that a package can have in one solve. A version's index here is its rank. */
export class VersionTable {
  /** Oldest first. */
  readonly entries: readonly VersionEntry[];
  /** The ranks of the listed versions, best first. */
  readonly preferred: readonly number[];
  /** The weights above zero, rising. */
  readonly weights: readonly number[];
  readonly #hasGitVersions: boolean;
  readonly #intervals = new Map<VersionSet | string | number, readonly RankInterval[]>();

  constructor(
    recipe: RecipeMetadata,
    {
      requested,
      existing,
      preferences,
      allowsDeprecated,
      requiresChecksums = false,
    }: VersionSources,
  ) {
    const byKey = new Map<string, VersionEntry>();
    const add = (version: Version, hasSource: boolean, declaration?: VersionDeclaration): void => {
      const lacksChecksum = requiresChecksums && !hasFixedSources(recipe, version, declaration);
      const isListed =
        (allowsDeprecated || !declaration?.deprecated) && !(hasSource && lacksChecksum);
      const entry = { version, declaration, hasSource, lacksChecksum, isListed, weight: 0 };
      byKey.set(version.sortKey, entry);
    };
    for (const declaration of recipe.versions)
      add(Version.parse(declaration.version), true, declaration);
    const enter = (version: Version, hasSource: boolean): void => {
      const entry = byKey.get(version.sortKey);
      if (entry === undefined) add(version, hasSource);
      else if (!hasSource) entry.isListed = true;
    };
    for (const version of requested) enter(version, true);
    for (const { versions } of preferences)
      if (versions.concrete?.isGit) enter(versions.concrete, true);
    for (const version of existing) enter(version, false);
    this.entries = [...byKey.values()].sort((a, b) => a.version.compare(b.version));
    this.#hasGitVersions = this.entries.some(({ version }) => version.isGit);
    this.preferred = this.#order(recipe.name, preferences);
    for (const entry of this.entries) entry.weight = this.preferred.length;
    this.preferred.forEach((rank, weight) => (this.entries[rank].weight = weight));
    this.weights = this.preferred.slice(1).map((_, index) => index + 1);
  }

  rankOf(version: Version): number {
    return this.#firstFrom(version.sortKey);
  }

  intervalsIn(versions: VersionSet): readonly RankInterval[] {
    if (this.#hasGitVersions || versions.concrete?.isGit)
      return this.intervalsWhere(({ version }) => versions.contains(version), versions);
    let intervals = this.#intervals.get(versions);
    if (intervals === undefined) {
      intervals = versions.ranges
        .map(({ start, limit }): RankInterval => [this.#firstFrom(start), this.#firstFrom(limit)])
        .filter(([start, end]) => start < end);
      this.#intervals.set(versions, intervals);
    }
    return intervals;
  }

  /** With a `key` that stands for `wanted`, the answer is remembered. */
  intervalsWhere(
    wanted: (entry: VersionEntry) => boolean,
    key?: VersionSet | string | number,
  ): readonly RankInterval[] {
    const known = key === undefined ? undefined : this.#intervals.get(key);
    if (known) return known;
    const intervals: [number, number][] = [];
    this.entries.forEach((entry, rank) => {
      if (!wanted(entry)) return;
      const last = intervals.at(-1);
      if (last?.[1] === rank) last[1]++;
      else intervals.push([rank, rank + 1]);
    });
    if (key !== undefined) this.#intervals.set(key, intervals);
    return intervals;
  }

  #firstFrom(key: string): number {
    let low = 0;
    for (let high = this.entries.length; low < high;) {
      const middle = (low + high) >> 1;
      if (this.entries[middle].version.sortKey < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #order(name: string, preferences: VersionSources["preferences"]): number[] {
    const { entries } = this;
    const newestFirst = entries.map((_, rank) => rank).reverse();
    const configured = preferences.flatMap(({ versions, source }) => {
      const matches = newestFirst.filter((rank) => versions.contains(entries[rank].version));
      if (matches.length > 0) return matches;
      throw new TspackError(
        "UNKNOWN_VERSION",
        `The preferred version ${versions} is no version of ${name}.`,
        {
          source,
          hint: `\`tspack info ${name}\` lists its versions.`,
        },
      );
    });
    const merits = entries.map(merit);
    const ranks = new Set([...configured, ...newestFirst.sort((a, b) => merits[b] - merits[a])]);
    return [...ranks].filter((rank) => entries[rank].isListed);
  }
}
