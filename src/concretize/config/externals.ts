import type { Config } from "../../config/config.ts";
import type { ExternalSettings } from "../../config/schemas/packages.ts";
import type { RecipeCatalog } from "../../recipe/catalog.ts";
import { providersFrom } from "../../repo/provides.ts";
import { ConcreteSpec, type ConcreteEdge, type External } from "../../spec/concrete-spec.ts";
import { DEPENDENCY_TYPES, type DependencyType } from "../../spec/dependency-type.ts";
import type { Host } from "../../spec/host.ts";
import { parseSpec } from "../../spec/parse.ts";
import { Spec } from "../../spec/spec.ts";
import { microarchitecture, targetSatisfies } from "../../spec/targets.ts";
import { citing, TspackError, type SourceLocation, type Warn } from "../../system/errors.ts";
import type { ConfiguredExternal } from "../inputs/solver-inputs.ts";
import { withPackageHash } from "../answer/package-hash.ts";
import { completeExternal, withDeclaredCommit } from "./complete-external.ts";
import { placed } from "./warnings.ts";

interface Entry {
  readonly spec: Spec;
  readonly external: External;
  readonly settings: Pick<ExternalSettings, "id" | "dependencies">;
  readonly source?: SourceLocation;
}

interface Wanted {
  readonly id?: string;
  readonly spec?: Spec;
  readonly types: readonly DependencyType[];
  readonly virtuals: readonly string[];
}

/** The externals in config, each made into a concrete spec when a solve first asks for its name. */
export class Externals {
  readonly #entries = new Map<string, Entry[]>();
  readonly #made = new Map<Entry, ConfiguredExternal>();
  readonly #rejections = new Map<string, string>();

  constructor(
    private readonly config: Config,
    private readonly catalog: RecipeCatalog,
    private readonly host: Host,
    private readonly warn: Warn,
  ) {
    for (const [key, { externals = [] } = {}] of Object.entries(config.get("packages"))) {
      externals.forEach((settings, index) => {
        const source = config.sourceOf(["packages", key, "externals", index]);
        const spec = citing(source, () => parseSpec(settings.spec));
        const { prefix } = settings;
        // A prefix is part of the hash, final slash and all, so one that needs no expanding stays as it is.
        const isPlain = prefix === undefined || (prefix.startsWith("/") && !prefix.includes("$"));
        const path = isPlain ? prefix : config.expandPath(prefix, source);
        const external = {
          path,
          modules: settings.modules,
          extraAttributes: settings.extra_attributes ?? {},
        };
        this.#enter({
          spec: spec.name ? spec : spec.with({ name: key }),
          external,
          settings,
          source,
        });
      });
    }
  }

  /** The names that have externals. */
  get names(): string[] {
    return [...this.#entries.keys()];
  }

  /** Adds one that no config names, such as the libc that a compiler links against. */
  imply(spec: Spec, path: string): ConcreteSpec | undefined {
    const isSame = (entry: Entry): boolean =>
      entry.external.path === path && entry.spec.versions.intersects(spec.versions);
    if (!this.catalog.has(spec.name ?? "")) return undefined;
    const entry =
      this.#entries.get(spec.name ?? "")?.find(isSame) ??
      this.#enter({ spec, external: { path, extraAttributes: {} }, settings: {} });
    return entry && this.#make(entry, []).spec;
  }

  reject({ hash }: ConcreteSpec, reason: string): void {
    this.#rejections.set(hash, reason);
  }

  readonly named = (name: string): ConfiguredExternal[] => {
    const entries = this.#entries.get(name);
    if (entries === undefined || !this.catalog.has(name)) return [];
    return entries.map((entry) => {
      const made = this.#make(entry, []);
      return { ...made, rejection: made.rejection ?? this.#rejections.get(made.spec.hash) };
    });
  };

  #enter(entry: Entry): Entry | undefined {
    const { spec, source } = entry;
    if (spec.versions.concreteRangeAsVersion === undefined) {
      this.warn(
        placed(
          source,
          `the external "${spec}" is left out, since it needs one version, as in ${spec.name}@1.2.3.`,
        ),
      );
      return undefined;
    }
    const { id } = entry.settings;
    const namesake =
      id && [...this.#entries.values()].flat().find(({ settings }) => settings.id === id);
    if (namesake) {
      throw new TspackError(
        "DUPLICATE_EXTERNAL",
        `The externals "${namesake.spec}" and "${spec}" both have the id "${id}".`,
        {
          source,
          hint: "Give each its own id.",
        },
      );
    }
    this.#entries.set(spec.name ?? "", [...(this.#entries.get(spec.name ?? "") ?? []), entry]);
    return entry;
  }

  #make(entry: Entry, dependents: readonly Entry[]): ConfiguredExternal {
    const known = this.#made.get(entry);
    if (known) return known;
    const { spec, external, source } = entry;
    if (dependents.includes(entry)) {
      throw new TspackError("EXTERNAL_CYCLE", `The external "${spec}" depends on itself.`, {
        source,
        hint: "Remove one of the dependencies.",
      });
    }
    const required = this.#requiredTarget(spec.name ?? "") ?? this.#requiredTarget("all");
    const fitsTarget = !required || !spec.target || targetSatisfies(required, spec.target);
    const alone = completeExternal(
      spec.with({ target: fitsTarget ? (required ?? spec.target) : spec.target }),
      external,
      this.catalog,
      this.host,
      this.config.get("concretizer").externals?.completion,
    );
    const edges: ConcreteEdge[] = [];
    let rejection: string | undefined;
    for (const wanted of this.#wantedBy(entry)) {
      const found = this.#find(wanted, [...dependents, entry]);
      if (found.length === 1) {
        edges.push(this.#edgeTo(alone, found[0], wanted));
        continue;
      }
      const count = found.length === 0 ? "no external matches" : `${found.length} externals match`;
      rejection ??= `it depends on "${wanted.id ?? wanted.spec}", which ${count}`;
    }
    if (rejection)
      this.warn(placed(source, `the external "${spec}" cannot be used: ${rejection}.`));
    const made = {
      spec: withDeclaredCommit(
        edges.length === 0
          ? alone
          : withPackageHash(ConcreteSpec.create({ ...alone, edges }), [], this.catalog),
        this.catalog,
      ),
      written: spec,
      source,
      rejection: fitsTarget ? rejection : `config requires target=${required}`,
    };
    this.#made.set(entry, made);
    return made;
  }

  /** A site that requires one target of everything means its externals to have it too. */
  #requiredTarget(name: string): string | undefined {
    const packages = this.config.get("packages");
    const rules = [packages[name]?.require ?? []].flat();
    const targets = rules.flatMap((rule) =>
      typeof rule === "string" && rule.includes("target=")
        ? (citing(this.config.sourceOf(["packages", name, "require"]), () =>
            parseSpec(rule),
          ).target?.replace(/:$/, "") ?? [])
        : [],
    );
    return targets.length === 1 && microarchitecture(targets[0]) ? targets[0] : undefined;
  }

  #wantedBy({ spec, settings, source }: Entry): Wanted[] {
    const listed = (settings.dependencies ?? []).map(
      ({ id, spec: text, deptypes = [], virtuals }) => ({
        id,
        spec: text === undefined ? undefined : citing(source, () => parseSpec(text)),
        types: DEPENDENCY_TYPES.filter((type) =>
          [deptypes].flat().join().split(",").includes(type),
        ),
        virtuals: virtuals?.split(",") ?? [],
      }),
    );
    if (spec.edges.length + listed.length > 0) return [...spec.edges, ...listed];
    // An extension is of no use without its interpreter, so the one external of that is implied.
    const extended =
      this.catalog
        .metadata(spec.name ?? "")
        ?.extends.filter(({ when }) => when === "" || when.startsWith("build_system=")) ?? [];
    const names = new Set(extended.map((directive) => parseSpec(directive.spec).name ?? ""));
    return [...names].flatMap((name) =>
      this.#entries.get(name)?.length === 1
        ? { spec: new Spec({ name }), types: [], virtuals: [] }
        : [],
    );
  }

  #find({ id, spec = new Spec() }: Wanted, dependents: readonly Entry[]): ConcreteSpec[] {
    const entries =
      id === undefined ? this.#entries.get(spec.name ?? "") : [...this.#entries.values()].flat();
    return (entries ?? [])
      .filter(
        (entry) =>
          this.catalog.has(entry.spec.name ?? "") &&
          (id === undefined ? entry !== dependents.at(-1) : entry.settings.id === id),
      )
      .map((entry) => this.#make(entry, dependents).spec)
      .filter((candidate) => id !== undefined || candidate.satisfies(spec));
  }

  /** Where config gives neither types nor virtuals, the recipe says what the dependency is for. */
  #edgeTo(parent: ConcreteSpec, spec: ConcreteSpec, { types, virtuals }: Wanted): ConcreteEdge {
    const usual: DependencyType[] = this.catalog.packagesTagged("compiler").includes(spec.name)
      ? ["build"]
      : ["build", "link"];
    if (types.length + virtuals.length > 0)
      return { spec, types: types.length > 0 ? types : usual, virtuals };
    const declared = (this.catalog.metadata(parent.name)?.dependencies ?? [])
      .map((directive) => ({ ...directive, name: parseSpec(directive.spec).name ?? "" }))
      .filter(
        ({ name, when }) =>
          (name === spec.name || providersFrom(this.catalog)(spec, new Spec({ name }))) &&
          parent.satisfies(when),
      );
    return {
      spec,
      types: declared.length > 0 ? declared.flatMap((directive) => directive.types) : usual,
      virtuals: declared.map(({ name }) => name).filter((name) => name !== spec.name),
    };
  }
}
