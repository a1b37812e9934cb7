import { compareVersions, Version } from "../spec/version.ts";
import type { VersionDeclaration } from "./metadata.ts";

export function newestFirst<Item extends { version: string }>(versions: readonly Item[]): Item[] {
  return versions.toSorted((a, b) => compareVersions(b.version, a.version));
}

/** The version that a solve picks when nothing else has a say. */
export function preferredVersion(
  versions: readonly VersionDeclaration[],
): VersionDeclaration | undefined {
  const penalty = ({ version, preferred, deprecated }: VersionDeclaration): number => {
    const { isDevelop, isPrerelease } = Version.parse(version);
    return [deprecated, !preferred, isDevelop, isPrerelease].reduce(
      (sum, bad) => 2 * sum + (bad ? 1 : 0),
      0,
    );
  };
  return newestFirst(versions).sort((a, b) => penalty(a) - penalty(b))[0];
}
