import { usageError } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import type { ValueOf } from "./schema.ts";
import { ci } from "./schemas/ci.ts";
import { environmentChanges, projections } from "./schemas/common.ts";
import { concretizer } from "./schemas/concretizer.ts";
import { config } from "./schemas/config.ts";
import { container } from "./schemas/container.ts";
import { cdash, definitions, develop, specsSchema, view } from "./schemas/environment.ts";
import { analyzers, hooks } from "./schemas/hooks.ts";
import { modules } from "./schemas/modules.ts";
import { compilers, packages, toolchains } from "./schemas/packages.ts";
import { bootstrap, include, mirrors, repos, upstreams } from "./schemas/sources.ts";

export const SECTION_SCHEMAS = {
  compilers,
  concretizer,
  definitions,
  env_vars: environmentChanges,
  include,
  view,
  develop,
  mirrors,
  repos,
  packages,
  modules,
  config,
  upstreams,
  bootstrap,
  ci,
  cdash,
  toolchains,
  hooks,
  analyzers,
};

export type SectionName = keyof typeof SECTION_SCHEMAS;

/** Every key is optional, since a scope can hide the factory settings with `::`. */
export type Sections = { readonly [Name in SectionName]: ValueOf<(typeof SECTION_SCHEMAS)[Name]> };

export const SECTION_NAMES = Object.keys(SECTION_SCHEMAS) as readonly SectionName[];

export function isSectionName(name: string): name is SectionName {
  return Object.hasOwn(SECTION_SCHEMAS, name);
}

/** For a name that the user typed. */
export function sectionNamed(name: string): SectionName {
  if (isSectionName(name)) return name;
  throw usageError(
    `There is no config section "${name}".`,
    didYouMean(name, SECTION_NAMES) ?? `The sections are: ${SECTION_NAMES.join(", ")}.`,
  );
}

/** What a config file, a manifest or a file of projections may hold at its top. */
export const TOP_LEVEL_SCHEMAS = { ...SECTION_SCHEMAS, specs: specsSchema, container, projections };

export type TopLevelKey = keyof typeof TOP_LEVEL_SCHEMAS;
