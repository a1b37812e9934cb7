import {
  boolean,
  choice,
  dictionary,
  either,
  integer,
  list,
  record,
  specTexts,
  text,
  texts,
  type ValueOf,
} from "../schema.ts";
import { environmentChanges, projections } from "./common.ts";

const dependencySelection = choice("none", "run", "direct", "all");

const moduleFile = record({
  filter: record({ exclude_env_vars: texts }),
  template: text,
  autoload: dependencySelection,
  prerequisites: dependencySelection,
  conflict: texts,
  load: texts,
  suffixes: dictionary(text),
  environment: environmentChanges,
});
export type ModuleFileSettings = ValueOf<typeof moduleFile>;

/** Every other key is a spec, whose module files it configures. */
const moduleSystem = dictionary(moduleFile, {
  all: moduleFile,
  verbose: boolean,
  hash_length: integer(0),
  include: specTexts,
  exclude: specTexts,
  exclude_implicits: boolean,
  hide_implicits: boolean,
  defaults: specTexts,
  naming_scheme: text,
  projections,
  hierarchical: boolean,
  hierarchy: texts,
  core_compilers: specTexts,
  core_specs: specTexts,
  filter_hierarchy_specs: dictionary(texts),
});
export type ModuleSystemSettings = ValueOf<typeof moduleSystem>;

export const moduleRoots = record({ tcl: text, lmod: text });
const prefixInspections = dictionary(texts);

const moduleSet = record({
  enable: list(choice("tcl", "lmod")),
  roots: moduleRoots,
  arch_folder: boolean,
  use_view: either(boolean, text),
  prefix_inspections: prefixInspections,
  tcl: moduleSystem,
  lmod: moduleSystem,
});

/** By the name of the set. */
export const modules = dictionary(moduleSet, { prefix_inspections: prefixInspections });
