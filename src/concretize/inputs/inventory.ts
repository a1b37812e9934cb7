import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { RecipeMetadata, VariantValue } from "../../recipe/metadata.ts";
import type { ConcreteEdge, ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import type { Version } from "../../spec/version.ts";
import { TspackError } from "../../system/errors.ts";
import { COMPILER_WRAPPER, LANGUAGES, LIBC } from "../languages.ts";
import { BuildSite, Certainties } from "./certainties.ts";
import { injectedBy, type InjectedNeed } from "./compiler-rules.ts";
import { Outline } from "./outline.ts";
import type { PackagePolicy, Requirement } from "./policy.ts";
import { requirementsOf } from "./requirements.ts";
import type { Request, SolverInputs } from "./solver-inputs.ts";
import { orderTargets } from "./target-order.ts";
import { VersionTable } from "./version-table.ts";

/** What one solve knows about one package. */
export interface PackageInfo {
  readonly recipe: RecipeMetadata;
  readonly policy: PackagePolicy;
  readonly versions: VersionTable;
  readonly requirements: readonly Requirement[];
}

/** A spec and all those on its edges. */
export function specsIn(spec: Spec): Spec[] {
  return [spec, ...spec.edges.flatMap((edge) => specsIn(edge.spec))];
}

export const isBuildOnly = ({ types }: Pick<ConcreteEdge, "types">): boolean =>
  types.every((type) => type === "build");

type Names = ReadonlyMap<string, readonly string[]>;

const NONE: readonly string[] = [];

function provisionsIn(catalog: RecipeCatalog): [providers: Names, provided: Names] {
  const providers = new Map(
    catalog.virtualNames().map((name) => [name, catalog.providersOf(name)]),
  );
  const provided = new Map<string, string[]>();
  for (const [virtual, names] of providers)
    for (const name of names) if (!provided.get(name)?.push(virtual)) provided.set(name, [virtual]);
  return [providers, provided];
}

/** The packages, versions and reusable specs open to one request, each gathered when first needed. */
export class Inventory {
  readonly targets: readonly string[];
  readonly buildableSystems: readonly string[];
  /** Packages that compilers inject. They are rebuilt freely and never count as builds. */
  readonly runtimes: ReadonlySet<string>;
  readonly injected: ReadonlyMap<string, readonly InjectedNeed[]>;
  readonly #providers: Names;
  readonly #provided: Names;
  readonly #mentioned: readonly Spec[];
  readonly #requested = new Map<string | undefined, Spec[]>();
  readonly #offered = new Map<string, ConcreteSpec[]>();
  readonly #candidates = new Map<string, readonly ConcreteSpec[]>();
  readonly #packages = new Map<string, PackageInfo | undefined>();
  readonly #buildTools: ReadonlySet<string>;
  readonly #site: BuildSite;

  constructor(
    readonly inputs: SolverInputs,
    readonly request: Request,
  ) {
    const { catalog, compilers, host, policy, shared } = inputs;
    [this.#providers, this.#provided] = shared.once("providers", "", () => provisionsIn(catalog));
    this.#mentioned = [...request.roots, ...(request.constraints ?? [])].flatMap(specsIn);
    for (const root of request.partial ? [] : request.roots) {
      const dependencies = root.edges.flatMap((edge) =>
        edge.direct || edge.when ? [] : edge.spec,
      );
      for (const spec of [root, ...dependencies])
        this.#requested.set(spec.name, [...(this.#requested.get(spec.name) ?? []), spec]);
    }
    const compilerSpecs = compilers.map(({ spec }) => spec);
    const requestedTargets = this.#mentioned.flatMap(({ target }) => target ?? []);
    this.targets = shared.once("targets", requestedTargets.join(" "), () =>
      orderTargets(host.target, policy, compilerSpecs, requestedTargets),
    );
    this.#site = inputs.specs.derived.once(
      "sites",
      [host.platform, ...this.targets.toSorted()].join(),
      () => new BuildSite(host.platform, this.targets),
    );
    this.buildableSystems = [
      ...new Set([host.os, ...this.#mentioned.flatMap(({ os }) => os ?? [])]),
    ];
    this.injected = shared.once("injected", "", () => injectedBy(inputs));
    const injected = [...this.injected.values()].flat().map(({ name }) => name);
    this.runtimes = new Set(injected.filter((name) => !this.isVirtual(name)));
    this.#buildTools = shared.once(
      "build tools",
      "",
      () => new Set(["build-tools", "compiler"].flatMap((tag) => catalog.packagesTagged(tag))),
    );
    const offered = [
      ...(request.offered ?? []),
      ...compilerSpecs.filter(({ external }) => !external),
    ];
    for (const node of traverseNodes(offered, { types: ["link", "run", "test"] })) {
      this.#offered.set(node.name, [...(this.#offered.get(node.name) ?? []), node]);
    }
  }

  providersOf(name: string): readonly string[] {
    return this.#providers.get(name) ?? NONE;
  }

  /** The virtuals that a package can provide. */
  providedBy(name: string): readonly string[] {
    return this.#provided.get(name) ?? NONE;
  }

  isVirtual(name: string): boolean {
    return this.providersOf(name).length > 0;
  }

  /** An explanation may cite any part of any rule, and so needs them `asWritten`. */
  outlineOf(recipe: RecipeMetadata, asWritten: boolean): Outline {
    const { tests, roots } = this.request;
    const { specs } = this.inputs;
    const isTested =
      tests === "all" || (tests === "root" && roots.some(({ name }) => name === recipe.name));
    const site = asWritten ? undefined : this.#site;
    return specs.derived.onceForParts("outlines", recipe, [isTested, site], () => {
      return new Outline(recipe, specs, isTested, site && new Certainties(recipe, site));
    });
  }

  /** The virtuals that a recipe may depend on. */
  virtualsIn(outline: Outline): readonly string[] {
    return this.inputs.shared.once("virtuals", outline, () =>
      [...outline.dependencies.keys()].filter((name) => this.isVirtual(name)),
    );
  }

  /** Whether each existing spec of that name satisfies one of `specs`, or none does. Undefined if it takes a solve to tell. */
  holdsForCandidates(name: string, specs: readonly Spec[]): boolean | undefined {
    if (specs.length === 0) return false;
    const candidates = this.candidatesOf(name);
    if (candidates.length === 0) return false;
    const isOpen = ({ variants, edges }: Spec): boolean => variants.size + edges.length > 0;
    if (specs.some(isOpen) || this.inputs.policy.splicesAutomatically) return undefined;
    const fits = (one: ConcreteSpec): boolean => specs.some((spec) => this.#satisfies(one, spec));
    const count = candidates.filter(fits).length;
    return count === 0 ? false : count === candidates.length || undefined;
  }

  isBuildTool(name: string): boolean {
    return this.#buildTools.has(name);
  }

  /** How many nodes of this name the graph may hold. */
  copiesOf(name: string): number {
    const { policy, catalog } = this.inputs;
    if (!this.isVirtual(name)) {
      return policy.duplicatesAnything || this.#buildTools.has(name) ? policy.maxCopies(name) : 1;
    }
    if (!LANGUAGES.includes(name)) return policy.maxCopies(name);
    // A second node for a language is of use only with a second compiler.
    const compilers = catalog.providersOf(name).flatMap((provider) => this.candidatesOf(provider));
    return Math.max(1, Math.min(policy.maxCopies(name), compilers.length));
  }

  /** Undefined for an unknown name; throws for a broken recipe. */
  packageNamed(name: string): PackageInfo | undefined {
    if (!this.#packages.has(name)) this.#packages.set(name, this.#gather(name));
    return this.#packages.get(name);
  }

  /** Undefined also for a broken recipe, which only matters if the graph cannot do without it. */
  usableRecipe(name: string): RecipeMetadata | undefined {
    try {
      return this.inputs.catalog.metadata(name);
    } catch (error) {
      if (error instanceof TspackError) return undefined;
      throw error;
    }
  }

  usablePackage(name: string): PackageInfo | undefined {
    return this.usableRecipe(name) && this.packageNamed(name);
  }

  /** The values that the request gives a package's variant. They replace its defaults. */
  requestedVariants(name: string, variant: string): readonly VariantValue[] {
    if (!this.#requested.has(name)) return NONE;
    return (this.#requested.get(name) ?? []).flatMap(
      (spec) => spec.variants.get(variant)?.values ?? [],
    );
  }

  /** The existing specs that a node of this name can be: externals, installations, binaries. */
  candidatesOf(name: string): readonly ConcreteSpec[] {
    let candidates = this.#candidates.get(name);
    if (candidates === undefined)
      this.#candidates.set(name, (candidates = this.#selectCandidates(name)));
    return candidates;
  }

  /** Whether the solve leaves this edge of a reused node out, since a newer runtime may stand in. */
  isRuntimeEdge({ spec, virtuals }: ConcreteEdge): boolean {
    return virtuals.includes(LIBC) || this.runtimes.has(spec.name) || spec.name === "gcc-runtime";
  }

  /** Why a spec that exists cannot be used on this machine. */
  incompatibility(spec: ConcreteSpec): string | undefined {
    const { host, libcs, policy } = this.inputs;
    if (spec.platform !== host.platform) return `it is for ${spec.platform}, not ${host.platform}`;
    if (!this.targets.includes(spec.target))
      return `its target ${spec.target} is not one that may be used here`;
    if (libcs.length === 0) {
      const known =
        this.buildableSystems.includes(spec.os) || policy.compatibleSystems.includes(spec.os);
      return known ? undefined : `it is for ${spec.os}, not ${host.os}`;
    }
    const needed = spec.edges.find(({ virtuals }) => virtuals.includes(LIBC))?.spec;
    const serves = (libc: ConcreteSpec): boolean =>
      libc.name === needed?.name &&
      libc.external?.path === needed.external?.path &&
      libc.version.compare(needed.version) >= 0;
    return !needed || libcs.some(serves) ? undefined : `it needs ${needed.name}@${needed.version}`;
  }

  #satisfies(candidate: ConcreteSpec, spec: Spec): boolean {
    const verdicts = this.inputs.shared.once("verdicts", candidate, () => new Map<Spec, boolean>());
    if (!verdicts.has(spec)) verdicts.set(spec, candidate.satisfies(spec));
    return verdicts.get(spec) as boolean;
  }

  #selectCandidates(name: string): ConcreteSpec[] {
    const { externals, reusable, reusesRoots } = this.inputs;
    if (externals(name).length + reusable(name).length === 0 && !this.#offered.has(name)) return [];
    const { roots } = this.request;
    const isRequested = (spec: ConcreteSpec): boolean => roots.some((root) => spec.satisfies(root));
    const isPinned = ({ hash }: ConcreteSpec): boolean =>
      this.#mentioned.some((spec) => spec.hash !== undefined && hash.startsWith(spec.hash));
    // Whatever is built gets a runtime from its own compiler, so an old one is never worth choosing.
    const isInjected = name === COMPILER_WRAPPER || this.runtimes.has(name);
    const fitting = [
      ...externals(name).flatMap(({ spec, rejection }) => (rejection === undefined ? [spec] : [])),
      ...(this.#offered.get(name) ?? []).filter((spec) => !isInjected || isPinned(spec)),
      ...(isInjected ? [] : reusable(name)).filter((spec) => reusesRoots || !isRequested(spec)),
    ].filter((spec) => isPinned(spec) || this.incompatibility(spec) === undefined);
    return [...new Map(fitting.map((spec) => [spec.hash, spec])).values()];
  }

  #gather(name: string): PackageInfo | undefined {
    const { catalog, shared } = this.inputs;
    const mentions = this.#mentioned.filter((spec) => spec.name === name);
    const recipe = catalog.metadata(name, mentions.find((spec) => spec.namespace)?.namespace);
    if (recipe === undefined) return undefined;
    const requested = mentions.flatMap((spec) => spec.versions.concrete ?? []);
    const existing = [
      ...this.candidatesOf(name),
      ...(this.runtimes.has(name) ? this.inputs.reusable(name) : []),
    ].map(({ version }) => version);
    const isPlain = requested.length + existing.length === 0;
    const key = isPlain
      ? recipe
      : `${recipe.namespace}.${name} ${requested.join()} ${existing.join()}`;
    return shared.once("packages", key, () => this.#describe(recipe, requested, existing));
  }

  #describe(recipe: RecipeMetadata, requested: Version[], existing: Version[]): PackageInfo {
    const { name } = recipe;
    const { specs, policy: sitePolicy } = this.inputs;
    const policy = sitePolicy.forPackage(
      name,
      recipe.provides.map(({ spec }) => specs.nameIn(spec)),
    );
    const requirements = requirementsOf(recipe, policy, specs);
    const versions = new VersionTable(recipe, {
      requested: [...requested, ...(policy.namedVersions ?? []), ...this.#runtimeVersions(name)],
      existing,
      preferences: policy.preferredVersions,
      allowsDeprecated: sitePolicy.allowsDeprecated,
      requiresChecksums: sitePolicy.requiresChecksums,
    });
    return { recipe, policy, versions, requirements };
  }

  /** A runtime has the version of the compiler that it is taken from. */
  #runtimeVersions(name: string): Version[] {
    const { compilers, specs, shared } = this.inputs;
    return shared
      .once("runtime requirements", "", () =>
        compilers.flatMap(({ rules }) => rules.filter((rule) => rule.kind === "requirement")),
      )
      .filter((rule) => rule.package === name)
      .flatMap((rule) => specs.spec(rule.spec).versions.concreteRangeAsVersion ?? []);
  }
}
