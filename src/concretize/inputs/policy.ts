/* What a site and its user ask of every solve, free of how config files spell it. */
import type { Spec } from "../../spec/spec.ts";
import type { VersionSet } from "../../spec/version-set.ts";
import type { Version } from "../../spec/version.ts";
import type { SourceLocation } from "../../system/errors.ts";

export interface Requirement {
  /** "one_of" and "any_of" must hold; "prefer" should; "conflict" must not. */
  readonly kind: "one_of" | "any_of" | "prefer" | "conflict";
  /** Best first. Only "one_of" and "any_of" have several. */
  readonly members: readonly Spec[];
  readonly when?: Spec;
  /** Besides `when`: it applies only to what this package links to or runs, at any depth. */
  readonly below?: Spec;
  readonly message?: string;
  readonly source?: SourceLocation;
  /** From `packages:all`, so members that make no sense for a package are dropped. */
  readonly isDefault?: boolean;
}

export interface PackagePolicy {
  readonly requirements: readonly Requirement[];
  readonly preferredVersions: readonly {
    readonly versions: VersionSet;
    readonly source?: SourceLocation;
  }[];
  /** The exact versions that the rules of any package give this one. They can be built. */
  readonly namedVersions?: readonly Version[];
  readonly preferredVariants?: Spec;
  /** Set by `buildable: false`. */
  readonly unbuildable?: { readonly key: string; readonly source?: SourceLocation };
}

export interface Policy {
  /** `virtuals` are those that the package can provide. */
  forPackage(name: string, virtuals: readonly string[]): PackagePolicy;
  requirementsOnVirtual(virtual: string): readonly Requirement[];
  preferredProviders(virtual: string): readonly string[];
  /** How many nodes of one build tool or virtual a graph may hold. */
  maxCopies(name: string): number;
  /** Whether packages that are not build tools may be duplicated too. */
  readonly duplicatesAnything: boolean;
  /** Whether `max_dupes` is overruled. */
  readonly forbidsDuplicates?: boolean;
  readonly preferredTargets: readonly string[];
  readonly genericTargetsOnly: boolean;
  readonly hostCompatibleOnly: boolean;
  /** Other systems whose binaries may be reused where libc cannot vouch for them. */
  readonly compatibleSystems: readonly string[];
  readonly allowsDeprecated: boolean;
  /** Whether only versions with a checksum or a full commit may be built. */
  readonly requiresChecksums?: boolean;
  /** True, false, or the packages that alone may use another compiler than the rest. */
  readonly compilerMixing: boolean | readonly string[];
  /** Whether a reused package may get other dependencies, as `can_splice` allows. */
  readonly splicesAutomatically: boolean;
}
