/* The versions that the `packages` section brings in, beyond those that recipes list. */
import type { Config } from "../../config/config.ts";
import type { RequirementSetting } from "../../config/schemas/packages.ts";
import { readToolchains } from "../../config/toolchains.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import { expandToolchains } from "../../spec/toolchain.ts";
import { VersionSet } from "../../spec/version-set.ts";
import type { Version } from "../../spec/version.ts";
import { citing } from "../../system/errors.ts";
import { specsIn } from "../inputs/inventory.ts";

export type PolicyConfig = Pick<Config, "get" | "sourceOf">;

export interface NamedVersion {
  readonly name: string;
  readonly version: Version;
}

/** For each git ref, by `refKey`, the same ref with the version that it counts as. */
export type PlacedRefs = ReadonlyMap<string, Version>;

export const refKey = ({ name, version }: NamedVersion): string => `${name}@${version}`;

/** `@git.main`, as opposed to `@git.main=1.2`. Only its repository can tell its place. */
export const isUnplaced = (version: Version | undefined): version is Version =>
  version !== undefined && version.isGit && version.assignedVersion === undefined;

/** Spares parsing the many rules that name no exact version. */
const MAY_BE_EXACT = /@(?:=|git\.|[0-9a-f]{40}|[^\s=]+=)/i;

const textsOf = (rule: RequirementSetting): string[] =>
  typeof rule === "string"
    ? [rule]
    : [rule.spec ?? [], rule.one_of ?? [], rule.any_of ?? []].flat();

/** Each exact version that a package's entry requires or prefers, of itself or of a dependency. */
export function exactVersionsIn(config: PolicyConfig): NamedVersion[] {
  return Object.entries(config.get("packages")).flatMap(([owner, entry]) => {
    if (owner === "all" || !entry) return [];
    const rules: RequirementSetting[] = [entry.require ?? [], entry.prefer ?? []].flat();
    const preferred = (entry.version ?? []).map((text) => `@${text}`);
    return [...rules.flatMap(textsOf), ...preferred.filter((text) => !text.startsWith("@="))]
      .filter((text) => MAY_BE_EXACT.test(text))
      .map((text) => citing(config.sourceOf(["packages", owner]), () => parseSpec(text)))
      .flatMap((spec) => specsIn(expandToolchains(spec, readToolchains(config))))
      .flatMap(({ name = owner, versions: { concrete: version } }) =>
        version ? { name, version } : [],
      );
  });
}

/** Undefined as long as the git ref has no place. */
export function placedVersions(
  name: string,
  versions: VersionSet,
  placed: PlacedRefs,
): VersionSet | undefined {
  const version = versions.concrete;
  if (!isUnplaced(version)) return versions;
  const found = placed.get(refKey({ name, version }));
  return found && VersionSet.exactly(found);
}

/** Whether every git ref in a rule of the package `owner` has its place. */
export const isPlaced = (spec: Spec, owner: string, placed: PlacedRefs): boolean =>
  specsIn(spec).every(({ name = owner, versions }) => placedVersions(name, versions, placed));
