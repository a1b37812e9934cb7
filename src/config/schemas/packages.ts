import {
  anything,
  boolean,
  choice,
  dictionary,
  either,
  list,
  record,
  specText,
  specTexts,
  text,
  texts,
  type ValueOf,
} from "../schema.ts";
import { environmentChanges } from "./common.ts";

const flags = record({
  cflags: text,
  cxxflags: text,
  fflags: text,
  cppflags: text,
  ldflags: text,
  ldlibs: text,
});
const implicitRpaths = either(boolean, texts);

const external = record(
  {
    spec: specText,
    prefix: text,
    modules: texts,
    id: text,
    extra_attributes: dictionary(anything, {
      compilers: dictionary(text),
      environment: environmentChanges,
      extra_rpaths: texts,
      implicit_rpaths: implicitRpaths,
      flags,
    }),
    dependencies: list(
      record({ id: text, spec: specText, deptypes: either(texts, text), virtuals: text }),
    ),
  },
  ["spec"],
);
export type ExternalSettings = ValueOf<typeof external>;

const rule = { spec: specText, when: specText, message: text };
const requirement = either(specText, record({ ...rule, one_of: specTexts, any_of: specTexts }));
export type RequirementSetting = ValueOf<typeof requirement>;

const audience = choice("user", "group", "world");

const packageSettings = record({
  require: either(specText, list(requirement)),
  prefer: list(either(specText, record(rule, ["spec"]))),
  conflict: list(either(specText, record(rule, ["spec"]))),
  version: texts,
  variants: either(specTexts, specText),
  buildable: boolean,
  externals: list(external),
  permissions: record({ read: audience, write: audience, group: text }),
  package_attributes: dictionary(anything),
  // These three count only under "all".
  providers: dictionary(specTexts),
  target: texts,
  compiler: texts,
});
export type PackageSettings = ValueOf<typeof packageSettings>;

/** By package or virtual name, and "all". */
export const packages = dictionary(packageSettings);

export const compiler = record(
  {
    spec: text,
    paths: record({ cc: text, cxx: text, f77: text, fc: text }),
    operating_system: text,
    target: text,
    alias: text,
    flags,
    modules: either(texts, text),
    environment: environmentChanges,
    extra_rpaths: texts,
    implicit_rpaths: implicitRpaths,
  },
  ["spec", "paths"],
);

/** Read as externals in `packages`. */
export const compilers = list(record({ compiler }, ["compiler"]));

export const toolchains = dictionary(
  either(specText, list(record({ spec: specText, when: specText }, ["spec"]))),
);
