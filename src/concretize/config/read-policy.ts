import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { RequirementSetting } from "../../config/schemas/packages.ts";
import { readToolchains } from "../../config/toolchains.ts";
import { resolveHostAliases, type Host } from "../../spec/host.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import { expandToolchains } from "../../spec/toolchain.ts";
import { VersionSet } from "../../spec/version-set.ts";
import type { Version } from "../../spec/version.ts";
import { citing, type Warn } from "../../system/errors.ts";
import { withVariantsMovedBack } from "../inputs/old-spelling.ts";
import type { PackagePolicy, Policy, Requirement } from "../inputs/policy.ts";
import {
  exactVersionsIn,
  isPlaced,
  placedVersions,
  type NamedVersion,
  type PlacedRefs,
  type PolicyConfig,
} from "./named-versions.ts";
import { warnOfIndirectProviders } from "./warnings.ts";

const RULE_KEYS = ["require", "prefer", "conflict"] as const;

type RuleKey = (typeof RULE_KEYS)[number];

export interface PolicySources {
  readonly config: PolicyConfig;
  readonly host: Host;
  readonly allowsDeprecated: boolean;
  readonly requiresChecksums: boolean;
  /** A rule or preference whose git ref is not among these is left out. */
  readonly placedRefs: PlacedRefs;
}

/** The `packages` and `concretizer` sections, read one package at a time as the solve asks. */
export class ConfiguredPolicy implements Policy {
  readonly duplicatesAnything: boolean;
  readonly forbidsDuplicates: boolean;
  readonly preferredTargets: readonly string[];
  readonly genericTargetsOnly: boolean;
  readonly hostCompatibleOnly: boolean;
  readonly compatibleSystems: readonly string[];
  readonly compilerMixing: boolean | readonly string[];
  readonly splicesAutomatically: boolean;
  readonly requiresChecksums: boolean;
  readonly allowsDeprecated: boolean;
  private readonly config: PolicyConfig;
  private readonly host: Host;
  private readonly placedRefs: PlacedRefs;
  #exactVersions: readonly NamedVersion[] | undefined;
  readonly #rules = new Map<string, Requirement[]>();

  constructor(
    readonly sources: PolicySources,
    private readonly catalog: RecipeCatalog,
    private readonly warn: Warn,
  ) {
    const { config, host } = sources;
    this.config = config;
    this.host = host;
    this.placedRefs = sources.placedRefs;
    this.allowsDeprecated = sources.allowsDeprecated;
    const concretizer = config.get("concretizer");
    this.duplicatesAnything = concretizer.duplicates?.strategy === "full";
    this.forbidsDuplicates = concretizer.duplicates?.strategy === "none";
    this.preferredTargets = config.get("packages").all?.target ?? [];
    this.genericTargetsOnly = concretizer.targets?.granularity === "generic";
    this.hostCompatibleOnly = concretizer.targets?.host_compatible ?? true;
    this.compatibleSystems = concretizer.os_compatible?.[host.os] ?? [];
    this.compilerMixing = concretizer.compiler_mixing ?? true;
    this.splicesAutomatically = concretizer.splice?.automatic ?? false;
    this.requiresChecksums = sources.requiresChecksums;
  }

  forPackage(name: string, virtuals: readonly string[]): PackagePolicy {
    const packages = this.config.get("packages");
    const own = packages[name];
    const variantsOwner = own?.variants?.length ? name : "all";
    const variants = packages[variantsOwner]?.variants;
    const decider =
      virtuals.find((virtual) => packages[virtual]?.buildable === false) ??
      (own?.buildable === undefined ? "all" : name);
    // A virtual that is said to be buildable exempts its providers from a ban under "all".
    const isExempt = decider === "all" && virtuals.some((virtual) => packages[virtual]?.buildable);
    return {
      requirements: RULE_KEYS.flatMap((key) =>
        this.#rulesAt(own?.[key]?.length ? name : "all", key),
      ),
      preferredVersions: (own?.version ?? []).flatMap((text, index) => {
        const source = this.config.sourceOf(["packages", name, "version", index]);
        const versions = placedVersions(
          name,
          citing(source, () => VersionSet.parse(text)),
          this.placedRefs,
        );
        return versions ? { versions, source } : [];
      }),
      namedVersions: this.#versionsNamedFor(name),
      preferredVariants: variants?.length
        ? citing(this.config.sourceOf(["packages", variantsOwner, "variants"]), () =>
            parseSpec([variants].flat().join(" ")),
          )
        : undefined,
      unbuildable:
        packages[decider]?.buildable === false && !isExempt
          ? { key: decider, source: this.config.sourceOf(["packages", decider, "buildable"]) }
          : undefined,
    };
  }

  requirementsOnVirtual(virtual: string): readonly Requirement[] {
    return RULE_KEYS.flatMap((key) => this.#rulesAt(virtual, key));
  }

  preferredProviders(virtual: string): readonly string[] {
    return (this.config.get("packages").all?.providers?.[virtual] ?? []).map(
      (text) => /^[\w-]*/.exec(text)?.[0] ?? text,
    );
  }

  maxCopies(name: string): number {
    const { strategy = "minimal", max_dupes: limits } =
      this.config.get("concretizer").duplicates ?? {};
    const configured = limits?.[name] ?? limits?.default ?? 1;
    return strategy === "none" ? 1 : strategy === "full" ? Math.max(2, configured) : configured;
  }

  #versionsNamedFor(name: string): Version[] {
    return (this.#exactVersions ??= exactVersionsIn(this.config))
      .filter((named) => named.name === name)
      .flatMap(
        ({ version }) =>
          placedVersions(name, VersionSet.exactly(version), this.placedRefs)?.concrete ?? [],
      );
  }

  #rulesAt(name: string, key: RuleKey): Requirement[] {
    let rules = this.#rules.get(`${name} ${key}`);
    if (rules === undefined) {
      const settings: readonly RequirementSetting[] = [
        this.config.get("packages")[name]?.[key] ?? [],
      ].flat();
      rules = settings
        .flatMap((setting, index) => this.#read(name, key, setting, index))
        .filter(
          ({ kind, members, isDefault }) =>
            isDefault ||
            kind === "conflict" ||
            members.every((member) => isPlaced(member, name, this.placedRefs)),
        );
      for (const rule of rules) warnOfIndirectProviders(name, rule, this.catalog, this.warn);
      this.#rules.set(`${name} ${key}`, rules);
    }
    return rules;
  }

  #read(name: string, key: RuleKey, setting: RequirementSetting, index: number): Requirement[] {
    const { config } = this;
    const source =
      config.sourceOf(["packages", name, key, index]) ?? config.sourceOf(["packages", name, key]);
    const parse = (text: string): Spec =>
      citing(source, () => {
        const spec = expandToolchains(parseSpec(text), readToolchains(config));
        const resolved = resolveHostAliases(spec, () => this.host);
        return withVariantsMovedBack(resolved, this.catalog, this.warn, name);
      });
    const rule: Exclude<RequirementSetting, string> =
      typeof setting === "string" ? { spec: setting } : setting;
    const common = {
      when: rule.when ? parse(rule.when) : undefined,
      message: rule.message,
      source,
      isDefault: name === "all",
    };
    const groups: [Requirement["kind"], readonly string[] | undefined][] = [
      [key === "require" ? "one_of" : key, rule.spec === undefined ? undefined : [rule.spec]],
      ["one_of", rule.one_of],
      ["any_of", rule.any_of],
    ];
    return groups.flatMap(([kind, texts]) =>
      texts?.length ? { kind, members: texts.map(parse), ...common } : [],
    );
  }
}
