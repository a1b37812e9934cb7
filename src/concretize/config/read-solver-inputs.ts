import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Config } from "../../config/config.ts";
import { miscCacheDirectory } from "../../config/locations.ts";
import type { RecipeCatalog } from "../../recipe/catalog.ts";
import { libcOf } from "../../repo/detection/libc.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Host } from "../../spec/host.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Warn } from "../../system/errors.ts";
import { compilerWithRules } from "../inputs/compiler-rules.ts";
import type { Policy } from "../inputs/policy.ts";
import type { Compiler, SolverInputs } from "../inputs/solver-inputs.ts";
import { SharedWork } from "../inputs/shared-work.ts";
import { SpecCache } from "../inputs/spec-cache.ts";
import { Externals } from "./externals.ts";
import type { PlacedRefs } from "./named-versions.ts";
import { ConfiguredPolicy } from "./read-policy.ts";
import { reusePolicy, type ReuseOrigins, type ReuseSetting } from "./reuse-policy.ts";
import { warnOfCompilerPreferences, warnOfUnknownNames } from "./warnings.ts";

export interface InputSources {
  readonly config: Config;
  readonly catalog: RecipeCatalog;
  readonly host: Host;
  readonly places: ReuseOrigins;
  /** Nodes that the request brings along, such as those of a group that it needs. */
  readonly offered?: readonly ConcreteSpec[];
  /** In place of `concretizer:reuse` and `config:deprecated`. */
  readonly reuse?: ReuseSetting;
  readonly allowsDeprecated?: boolean;
  /** The git refs in config that are to count. */
  readonly placedRefs?: PlacedRefs;
  /** That of earlier inputs with the same catalog, to spare parsing. */
  readonly specs?: SpecCache;
  readonly warn: Warn;
}

function programOf({ external }: ConcreteSpec): string | undefined {
  const programs = (external?.extraAttributes.compilers ?? {}) as Record<
    string,
    string | null | undefined
  >;
  return programs.c ?? programs.cxx ?? programs.fortran ?? undefined;
}

function isMissing(program: string, { external }: ConcreteSpec): boolean {
  // A module may be what makes the program appear, and a bare name is for PATH to resolve.
  return (
    !external?.modules?.length &&
    program.includes("/") &&
    !existsSync(program) &&
    !existsSync(join(external?.path ?? "", program))
  );
}

export function readPolicy(sources: Omit<InputSources, "places">): Policy {
  const { config, catalog, host, placedRefs = new Map(), warn } = sources;
  const allowsDeprecated = sources.allowsDeprecated || (config.get("config").deprecated ?? false);
  const requiresChecksums =
    config.inputs.variables.SPACK_CONCRETIZER_REQUIRE_CHECKSUM !== undefined;
  return new ConfiguredPolicy(
    { config, host, allowsDeprecated, requiresChecksums, placedRefs },
    catalog,
    warn,
  );
}

export async function readSolverInputs(sources: InputSources): Promise<SolverInputs> {
  const { config, catalog, host, places, warn } = sources;
  const externals = new Externals(config, catalog, host, warn);
  const libcs = new Map<string, ConcreteSpec>();
  const libcBehind = async (program: string | undefined): Promise<ConcreteSpec | undefined> => {
    const found = await libcOf(program, miscCacheDirectory(config), config.inputs.variables);
    const libc =
      found && externals.imply(parseSpec(`${found.name}@=${found.version}`), found.prefix);
    if (libc) libcs.set(libc.hash, libc);
    return libc;
  };
  const setting = sources.reuse ?? config.get("concretizer").reuse ?? false;
  const reuse = reusePolicy(
    config,
    setting,
    places,
    externals.named,
    ({ hash }) => libcs.has(hash),
    ({ name, namespace }) => catalog.has(name, namespace),
  );
  const compilers = new Map<string, Compiler>();
  for (const name of catalog.packagesTagged("compiler")) {
    for (const { spec } of externals.named(name)) {
      const program = programOf(spec);
      if (program && isMissing(program, spec)) externals.reject(spec, `${program} does not exist`);
    }
    const configured = reuse
      .externals(name)
      .flatMap(({ spec, rejection }) => (rejection === undefined ? spec : []));
    // An installed or offered compiler is there to be used, whatever may be reused otherwise.
    const offered = sources.offered?.filter((spec) => spec.name === name) ?? [];
    const built = [...places.local(name), ...offered].filter(
      (spec) => !spec.external && spec.platform === host.platform,
    );
    for (const spec of [...configured, ...built, ...reuse.reusable(name)]) {
      if (compilers.has(spec.hash)) continue;
      compilers.set(
        spec.hash,
        await compilerWithRules(catalog, spec, await libcBehind(programOf(spec))),
      );
    }
  }
  if (libcs.size === 0) await libcBehind(undefined);
  const policy = readPolicy(sources);
  warnOfUnknownNames(config, catalog, warn);
  warnOfCompilerPreferences(policy, catalog, warn);
  return {
    catalog,
    specs: sources.specs ?? new SpecCache(),
    shared: new SharedWork(),
    policy,
    host,
    ...reuse,
    existingNames: setting === false ? externals.names : undefined,
    compilers: [...compilers.values()],
    libcs: [...libcs.values()],
  };
}
