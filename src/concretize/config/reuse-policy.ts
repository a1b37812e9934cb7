import { resolve } from "node:path";
import type { Config } from "../../config/config.ts";
import type { Sections } from "../../config/sections.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { SPEC_FORMAT } from "../../spec/node-json.ts";
import { parseSpec } from "../../spec/parse.ts";
import { citing } from "../../system/errors.ts";
import type { ConfiguredExternal, ReuseSource, SolverInputs } from "../inputs/solver-inputs.ts";

export type ReuseSetting = NonNullable<Sections["concretizer"]["reuse"]>;

/** The places that `concretizer:reuse:from` can name. */
export interface ReuseOrigins {
  readonly local: ReuseSource;
  readonly buildcache?: ReuseSource;
  readonly environment?: (nameOrPath: string) => ReuseSource;
}

interface Filters {
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
}

function admits(
  { include = [], exclude = [] }: Filters,
  config: Config,
): (spec: ConcreteSpec) => boolean {
  const [wanted, unwanted] = citing(config.sourceOf(["concretizer", "reuse"]), () => [
    include.map(parseSpec),
    exclude.map(parseSpec),
  ]);
  return (spec) =>
    (wanted.length === 0 || wanted.some((one) => spec.satisfies(one))) &&
    !unwanted.some((one) => spec.satisfies(one));
}

/** An external that was once recorded may be used again only while it satisfies an entry in config. */
function isStillConfigured(
  recorded: ConcreteSpec,
  externals: readonly ConfiguredExternal[],
): boolean {
  const prefixOf = ({ external }: ConcreteSpec): string => resolve("/", external?.path ?? "");
  return externals.some(
    ({ spec, written, rejection }) =>
      rejection === undefined &&
      spec.version.equals(recorded.version) &&
      (!written || recorded.satisfies(written)) &&
      (spec.external?.path === undefined || prefixOf(spec) === prefixOf(recorded)) &&
      String(spec.external?.modules ?? "") === String(recorded.external?.modules ?? ""),
  );
}

/** Applies `concretizer:reuse`, or what the command line puts in its place. */
export function reusePolicy(
  config: Config,
  setting: ReuseSetting,
  places: ReuseOrigins,
  externals: SolverInputs["externals"],
  isImplied: (spec: ConcreteSpec) => boolean,
  hasRecipe: (spec: ConcreteSpec) => boolean,
): Pick<SolverInputs, "reusable" | "installed" | "reusesRoots" | "externals"> {
  const details = typeof setting === "object" ? setting : { roots: setting === true };
  const from =
    setting === false
      ? []
      : (details.from ?? [{ type: "local" as const }, { type: "buildcache" as const }]);
  const sources = from.map((source) => ({
    ...source,
    admits: admits({ ...details, ...source }, config),
  }));
  const readers = sources.flatMap(({ type, path, admits }) => {
    const read =
      type === "environment"
        ? path && places.environment?.(config.expandVariables(path))
        : type && type !== "external" && places[type];
    return read ? { read, admits } : [];
  });
  const externalFilters = sources.filter(({ type }) => type === "external");
  const known = new Map<string, ConcreteSpec[]>();
  const isReusable = (spec: ConcreteSpec): boolean =>
    !spec.variants.has("dev_path") &&
    hasRecipe(spec) &&
    (spec.external
      ? isStillConfigured(spec, externals(spec.name))
      : spec.specFormat >= SPEC_FORMAT);
  return {
    reusesRoots: details.roots ?? true,
    externals: (name) =>
      externals(name).map((external) =>
        externalFilters.length === 0 ||
        isImplied(external.spec) ||
        externalFilters.some(({ admits }) => admits(external.spec))
          ? external
          : { ...external, rejection: "concretizer:reuse:from filters it out" },
      ),
    installed: (name) => places.local(name).filter(isReusable),
    reusable(name) {
      let specs = known.get(name);
      if (specs === undefined) {
        specs = readers.flatMap(({ read, admits }) =>
          read(name).filter((spec) => isReusable(spec) && admits(spec)),
        );
        // The store's own order is that of installation, which must not decide a tie.
        known.set(
          name,
          specs.sort((a, b) => (a.hash < b.hash ? -1 : 1)),
        );
      }
      return specs;
    },
  };
}
