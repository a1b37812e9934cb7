import { DEPENDENCY_TYPES } from "../spec/dependency-type.ts";
import { parseSpec } from "../spec/parse.ts";
import { Version } from "../spec/version.ts";
import type { FetchOptions } from "./behaviour.ts";
import type { Recipe } from "./build-system.ts";
import {
  callable,
  either,
  flag,
  listOf,
  mapOf,
  matching,
  oneOf,
  oneOrList,
  parsedBy,
  pattern,
  record,
  text,
  verify,
  wholeNumber,
  type Check,
  type FieldChecks,
  type DefinitionPart,
} from "./checks.ts";
import type * as written from "./definition.ts";

const RESERVED_VARIANTS = new Set([
  ...["arch", "architecture", "platform", "os", "operating_system", "target", "namespace"],
  ...["cflags", "cxxflags", "fflags", "cppflags", "ldflags", "ldlibs"],
  ...["build_system", "commit", "dev_path", "patches"],
]);

const spec = parsedBy(parseSpec);
const namedSpec = parsedBy((value) => {
  if (!parseSpec(value).name) throw new Error(`"${value}" does not start with a package name.`);
});
const sha256 = matching(/^[0-9a-f]{64}$/, "a checksum of 64 hexadecimal digits");

const fetchOptions = record<FetchOptions>({ timeout: wholeNumber, cookie: text });
const submodules = either(flag, listOf(text));

const sourceFields: FieldChecks<written.SourceDefinition> = {
  url: text,
  sha256,
  expand: flag,
  extension: text,
  fetchOptions,
  git: text,
  commit: text,
  tag: text,
  branch: text,
  submodules,
  directory: text,
};

const version = record<written.VersionDefinition>(
  {
    version: parsedBy((value) => Version.parse(value)),
    ...sourceFields,
    preferred: flag,
    deprecated: flag,
  },
  ["version"],
);

const resource = record<written.ResourceDefinition>(
  {
    name: text,
    ...sourceFields,
    when: spec,
    destination: text,
    placement: either(text, mapOf(text)),
  },
  ["name"],
  ({ url, git, directory }, part) => {
    if (!url && !git && !directory) part.fail(`needs "url", "git" or "directory".`);
  },
);

const patch = record<written.PatchDefinition>(
  {
    file: text,
    url: text,
    sha256,
    archiveSha256: sha256,
    when: spec,
    level: wholeNumber,
    workingDirectory: text,
    reverse: flag,
  },
  [],
  ({ file, url, sha256: checksum }, part) => {
    if (!file === !url) part.fail(`needs either "file" or "url".`);
    if (url && !checksum) part.fail(`needs "sha256", as it is downloaded.`);
  },
);
const patches = listOf(either(text, patch));

function checkVariantValues(variant: written.VariantDefinition, part: DefinitionPart): void {
  const { default: chosen, values, disjointSets } = variant;
  if (typeof chosen === "boolean") {
    if (values || disjointSets || variant.multi) part.fail("is on or off, so it takes no values.");
    return;
  }
  if (values && disjointSets) part.fail(`takes "values" or "disjointSets", not both.`);
  const listed =
    typeof values === "function"
      ? undefined
      : (values?.map((each) => (typeof each === "string" ? each : each.value)) ??
        disjointSets?.flat());
  const defaults =
    typeof chosen !== "string" ? chosen : variant.multi ? chosen.split(",") : [chosen];
  if (defaults.length === 0) part.fail(`needs a default. Use ["none"] for no value.`);
  for (const value of defaults) {
    if (typeof values === "function" ? values(value) : (listed?.includes(value) ?? true)) continue;
    part.member(variant, "default").fail(`is "${value}", which is not among the values.`);
  }
}

const conditionalValue = record<{ value: string; when: string }>({ value: text, when: spec }, [
  "value",
  "when",
]);
const variant = record<written.VariantDefinition>(
  {
    default: either(flag, text, listOf(text)),
    description: text,
    when: spec,
    values: either(listOf(either(text, conditionalValue)), callable),
    disjointSets: listOf(listOf(text)),
    multi: flag,
    sticky: flag,
  },
  ["default"],
  checkVariantValues,
);

const dependencies = listOf(
  either(
    namedSpec,
    record<written.DependencyDefinition>(
      { spec: namedSpec, when: spec, type: oneOrList(oneOf(DEPENDENCY_TYPES)), patches },
      ["spec"],
    ),
  ),
);
const provision = record<written.ProvidesDefinition>({ spec: oneOrList(namedSpec), when: spec }, [
  "spec",
]);
const conflict = record<written.ConflictDefinition>({ spec, when: spec, message: text }, ["spec"]);
const requirement = record<written.RequirementDefinition>(
  { spec: oneOrList(spec), when: spec, policy: oneOf(["one_of", "any_of"]), message: text },
  ["spec"],
);
const splice = record<written.SpliceDefinition>(
  { target: namedSpec, when: spec, matchVariants: either(listOf(text), matching(/^\*$/, `"*"`)) },
  ["target"],
);
const detection = record<written.Detection>(
  {
    executables: listOf(pattern),
    libraries: listOf(pattern),
    version: callable,
    describe: callable,
  },
  ["version"],
  ({ executables, libraries }, part) => {
    if (!executables && !libraries) part.fail(`needs "executables" or "libraries".`);
  },
);

const commonFields: FieldChecks<written.CommonDefinition> = {
  description: text,
  homepage: text,
  license: text,
  redistribute: record({ source: flag, binary: flag }),
  maintainers: listOf(text),
  tags: listOf(text),
  extendable: flag,
  url: either(text, listOf(text), callable),
  listUrl: text,
  listDepth: wholeNumber,
  fetchOptions,
  git: text,
  submodules,
  directory: text,
  hasCode: flag,
  versions: listOf(version),
  variants: mapOf(oneOrList(variant)),
  dependencies,
  extends: dependencies,
  provides: listOf(either(namedSpec, provision)),
  conflicts: listOf(either(spec, conflict)),
  requires: listOf(either(spec, requirement)),
  patches,
  resources: listOf(resource),
  canSplice: listOf(splice),
  unresolvedLibraries: listOf(text),
  parallel: flag,
  patch: callable,
  check: callable,
  tests: mapOf(callable),
  flagHandler: callable,
  libs: callable,
  headers: callable,
  attributes: callable,
  setupBuildEnvironment: callable,
  setupRunEnvironment: callable,
  setupDependentBuildEnvironment: callable,
  setupDependentRunEnvironment: callable,
  detection,
  runtimeRules: callable,
};

/** The keys that config may set: plain data, on which no solve depends. */
export function adjustableFields({ buildSystem }: Recipe): Record<string, Check> {
  const { homepage, url, listUrl, listDepth, git, parallel } = commonFields;
  const own = Object.entries(buildSystem.options).filter(([key]) => key !== "generator");
  const common = { homepage, url, listUrl, listDepth, fetchOptions, git, submodules, parallel };
  return { ...common, ...Object.fromEntries(own) };
}

function checkVersions({ definition, buildSystem }: Recipe, part: DefinitionPart): void {
  const { versions = [], hasCode = buildSystem.phases.length > 0 } = definition;
  versions.forEach((each, index) => {
    const here = part.member(definition, "versions").member(versions, index);
    if (versions.findIndex((other) => other.version === each.version) < index) {
      here.fail(`repeats version ${each.version}.`);
    }
    if (!hasCode) return;
    const { url, git, directory } = { ...definition, ...each };
    if ((each.commit ?? each.tag ?? each.branch) && !git) here.fail(`needs "git", the repository.`);
    if (!url && !git && !directory) here.fail(`has no source. Give "url", "git" or "directory".`);
  });
}

function checkVariantNames({ definition }: Recipe, part: DefinitionPart): void {
  const { variants = {} } = definition;
  for (const name of Object.keys(variants)) {
    const here = part.member(definition, "variants").member(variants, name);
    if (RESERVED_VARIANTS.has(name)) here.fail("is a name that specs reserve.");
    if (!/^\w[\w.-]*$/.test(name)) here.fail("is not a name that a spec can spell.");
  }
}

/** Throws, with file and line, at the first thing wrong with a recipe's definition. */
export function checkDefinition(recipe: Recipe, part: DefinitionPart): void {
  const { phases, options } = recipe.buildSystem;
  const steps = Object.fromEntries(phases.map(({ name }) => [name, callable]));
  const around = record<Record<string, unknown>>(steps);
  const fields: Record<string, Check> = {
    ...commonFields,
    ...options,
    ...steps,
    before: around,
    after: around,
  };
  const ownSteps = phases.filter(({ run }) => !run).map(({ name }) => name);
  const required = recipe.definition.versions?.length ? ownSteps : [];
  verify(recipe.definition, record<Record<string, unknown>>(fields, required), part);
  checkVersions(recipe, part);
  checkVariantNames(recipe, part);
}
