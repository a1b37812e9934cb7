/* What the host asks in any kind of work, so that these rules are not written in Python too. */
import { yamlLibrary } from "../../config/yaml/library.ts";
import { describeElf, dropNeeded, dropSearchPaths } from "../../elf/dynamic-section.ts";
import { versionInUrl } from "../../recipe/url-version.ts";
import { applyModifications } from "../../shell/apply.ts";
import type { EnvironmentModification, Variables } from "../../shell/modification.ts";
import type { Shell } from "../../shell/quote.ts";
import { shellCode } from "../../shell/shell-code.ts";
import { isSystemPath } from "../../shell/system-paths.ts";
import { LANGUAGES } from "../../spec/compiler-names.ts";
import { formatSpec } from "../../spec/format.ts";
import { detectHost } from "../../spec/host.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import {
  compilerRules,
  hasFeature,
  microarchitecture,
  microarchitectureNames,
  optimizationFlags,
} from "../../spec/targets.ts";
import { variantsText, type VariantValue } from "../../spec/variant.ts";
import { VersionSet } from "../../spec/version-set.ts";
import { compareVersions, Version } from "../../spec/version.ts";
import type { LanguageOptions } from "../recipe-language.ts";
import { languageOf, type RecipeFile } from "../repository.ts";
import { environmentDifference } from "./environment-difference.ts";
import type { Answers } from "./host.ts";

function describeSpec(spec: Spec): object {
  const { name, namespace, versions, platform, os, target } = spec;
  const variants = [...spec.variants].map(([key, { values }]) => [
    key,
    values.length === 1 ? values[0] : values,
  ]);
  return {
    ...{ name, namespace, platform, os, target },
    text: spec.toQualifiedString(),
    versions: versions.toString(),
    version: versions.concreteRangeAsVersion?.toString(),
    variants: Object.fromEntries(variants) as object,
    flags: Object.fromEntries(
      [...spec.flags].map(([key, all]) => [key, all.flatMap((c) => c.flags)]),
    ),
  };
}

function describeVersion(text: string): object {
  const { components, isDevelop, isPrerelease, gitRef } = Version.parse(text);
  return { components, isDevelop, isPrerelease, gitRef };
}

const specAnswers: Answers = {
  describeSpec: (text: string) => describeSpec(parseSpec(text)),
  specSatisfies: (a: string, b: string) => parseSpec(a).satisfies(parseSpec(b)),
  specIntersects: (a: string, b: string) => parseSpec(a).intersects(parseSpec(b)),
  constrainSpec: (a: string, b: string) => parseSpec(a).constrain(parseSpec(b)).toString(),
  formatSpec: (text: string, format: string | null) =>
    format === null ? text : formatSpec(parseSpec(text), format),
  formatVariants: (...variants: [string, VariantValue][]) =>
    variantsText(
      variants.map(([name, value]) => ({
        name,
        values: [value].flat(),
        exact: false,
        propagate: false,
      })),
    ),
  describeVersions: (texts: string[]) => texts.map(describeVersion),
  compareVersions,
  versionEndpoints: (text: string) => VersionSet.parse(text).endpoints().map(String),
  describeTarget: (name: string) =>
    microarchitecture(name) ?? {
      vendor: "generic",
      family: name,
      parents: [],
      ancestors: [],
      features: [],
      generation: 0,
    },
  compilerRules,
  targetNames: microarchitectureNames,
  targetHasFeature: hasFeature,
  optimizationFlags: (target: string, compiler: string, version: string) =>
    optimizationFlags(target, compiler, Version.parse(version)) ?? "",
  host: () => detectHost(),
};

const environmentAnswers: Answers = {
  applyModifications,
  difference: environmentDifference,
  isSystemPath,
  shellCode: (shell: Shell | "bash", before: Variables, changes: EnvironmentModification[]) =>
    shellCode(shell === "bash" ? "sh" : shell, before, applyModifications(before, changes)),
};

/** Names and paths of the Python recipes among `files`. */
export function forHost(files: readonly (RecipeFile | undefined)[]): [string, string][] {
  return files.flatMap((file) =>
    file && languageOf(file.path) === "python" ? [[file.name, file.path]] : [],
  );
}

export function generalAnswers(languageOptions: LanguageOptions): Answers {
  return {
    ...specAnswers,
    loadYaml: (text: string) => yamlLibrary().parse(text, { version: "1.1" }) as unknown,
    dumpYaml: (value: unknown) => yamlLibrary().stringify(value, { version: "1.1" }),
    ...environmentAnswers,
    versionInUrl,
    describeElf,
    dropNeeded,
    dropSearchPaths,
    languages: () => LANGUAGES,
    warn: languageOptions.warn,
    recipeNamed: (name: string) => forHost([languageOptions.recipeNamed(name)])[0]?.[1],
    recipesTagged: (tag: string) => forHost(languageOptions.recipesTagged(tag)),
    libc: async (compiler: string | null) => {
      const { libcOf } = await import("../detection/libc.ts");
      return libcOf(
        compiler ?? undefined,
        languageOptions.cacheDirectory,
        languageOptions.variables,
      );
    },
  };
}
