import { isLanguage, LANGUAGES, legacyCompilerName } from "./compiler-names.ts";
import type { ConcreteSpec } from "./concrete-spec.ts";
import { FLAG_NAMES, flagsIn, flagsText, isFlagName, type FlagConstraints } from "./flags.ts";
import { sortedUnique } from "./sorting.ts";
import { Spec } from "./spec.ts";
import { microarchitecture } from "./targets.ts";
import { variantsText, variantText, type VariantConstraint } from "./variant.ts";
import { VersionSet } from "./version-set.ts";
import type { Version } from "./version.ts";

export type AnySpec = ConcreteSpec | Spec;

/** What a format string can ask that a spec does not know itself. */
export interface FormatPaths {
  readonly prefixOf?: (node: ConcreteSpec) => string;
  /** For `{spack_root}`. */
  readonly instanceRoot?: string;
  /** For `{spack_install}`. */
  readonly installRoot?: string;
}

/** Something that prints, and may have parts to go on to after a dot. Unknown is undefined. */
export type Attribute =
  string | { readonly text: string; part(name: string): Attribute | undefined };

/** What {compiler} and its parts print, without a sigil, for a package that needs none. */
export const NO_COMPILER = "none";
const PATCH_DIGITS = 7;
const SEPARATORS: Readonly<Record<string, string>> = {
  dotted: ".",
  dashed: "-",
  underscored: "_",
  joined: "",
};

const own = <Value>(record: Readonly<Record<string, Value>>, key: string): Value | undefined =>
  Object.hasOwn(record, key) ? record[key] : undefined;

const withParts = (text: string, parts: Record<string, Attribute>): Attribute => ({
  text,
  part: (name) => own(parts, name),
});

/** Prints the same whichever part is asked for. */
const absent = (text: string): Attribute => ({ text, part: () => absent(text) });

const pathAttribute = (path: string): Attribute => ({
  text: path,
  part: (name) => pathAttribute(`${path}/${name}`),
});

function versionAttribute(version: Version): Attribute {
  const part = (name: string): Attribute | undefined => {
    if (/^up_to_[1-9]$/.test(name)) return versionAttribute(version.upTo(Number(name.at(-1))));
    const separator = own(SEPARATORS, name);
    if (separator !== undefined) return version.joinedBy(separator);
    return name === "string" ? version.toString() : undefined;
  };
  return { text: version.toString(), part };
}

function versionsAttribute(versions: VersionSet): Attribute {
  return versions.isAny ? absent("") : versions.toString();
}

function targetAttribute(name: string | undefined): Attribute {
  if (name === undefined) return absent("");
  const part = (key: string): Attribute | undefined => {
    const { family = name, generic = name, vendor = "generic" } = microarchitecture(name) ?? {};
    return key === "family" || key === "generic"
      ? targetAttribute(key === "family" ? family : generic)
      : own({ name, vendor }, key);
  };
  return { text: name, part };
}

function architectureAttribute({ platform, os, target }: AnySpec): Attribute {
  if (!platform && !os && !target) return absent("");
  const part = (name: string): Attribute | undefined =>
    name === "target"
      ? targetAttribute(target)
      : own({ platform: platform ?? "", os: os ?? "" }, name);
  return { text: `${platform ?? "None"}-${os ?? "None"}-${target ?? "None"}`, part };
}

/** A concrete node's variants as constraints, with its patches shortened as Spack shows them. */
export function variantConstraintsOf(node: AnySpec): VariantConstraint[] {
  if (node instanceof Spec) return [...node.variants.values()];
  const entries = [...node.variants];
  if (node.patches.length > 0) {
    entries.push(["patches", node.patches.map((patch) => patch.slice(0, PATCH_DIGITS))]);
  }
  return entries.map(([name, value]) => ({
    name,
    values: typeof value === "object" ? sortedUnique(value) : [value],
    exact: typeof value !== "string",
    propagate: false,
  }));
}

function variantsAttribute(node: AnySpec): Attribute {
  const variants = variantConstraintsOf(node);
  const part = (name: string): Attribute | undefined => {
    const variant = variants.find((one) => one.name.toLowerCase() === name);
    if (!variant) return undefined;
    const value = variant.values
      .map((one) => (one === true ? "True" : one === false ? "False" : one))
      .join(",");
    return withParts(variantText(variant), { name: variant.name, value });
  };
  return { text: variantsText(variants), part };
}

function flagsAttribute(node: AnySpec): Attribute {
  const constraints: FlagConstraints =
    node instanceof Spec
      ? node.flags
      : new Map(
          FLAG_NAMES.filter((name) => node.flags[name]?.length).map((name) => [
            name,
            [{ flags: node.flags[name] ?? [], propagate: false }],
          ]),
        );
  return {
    text: flagsText(constraints),
    part: (name) => (isFlagName(name) ? flagsIn(constraints.get(name)).join(" ") : undefined),
  };
}

const compilerEdges = (node: AnySpec): AnySpec["edges"][number][] =>
  (node instanceof Spec ? node.edges : node.edgesWithBuildTools).filter(({ virtuals }) =>
    virtuals.some((virtual) => isLanguage(virtual)),
  );

function compilerAttribute(node: AnySpec, places: FormatPaths): Attribute {
  if (!(node instanceof Spec) && node.legacyCompiler) {
    const { name, version } = node.legacyCompiler;
    return specAttribute(new Spec({ name, versions: VersionSet.exactly(version) }), places);
  }
  for (const language of LANGUAGES) {
    const edge = compilerEdges(node).find(({ virtuals }) => virtuals.includes(language));
    if (edge) return specAttribute(edge.spec, places);
  }
  return absent(NO_COMPILER);
}

function compilersText(node: AnySpec): string {
  if (!(node instanceof Spec) && node.legacyCompiler) {
    return ` %${node.legacyCompiler.name}@=${node.legacyCompiler.version}`;
  }
  const texts = compilerEdges(node).map(({ spec, virtuals }) => {
    const version = spec instanceof Spec ? (spec.versions.concrete ?? spec.versions) : spec.version;
    const suffix = `${version}` === ":" ? "" : `@${version}`;
    return `%${virtuals.join(",")}=${legacyCompilerName(spec.name ?? "")}${suffix}`;
  });
  return ` ${texts.join(" ")}`;
}

type Getter = (node: AnySpec, places: FormatPaths) => Attribute | undefined;

const ofConcrete =
  (get: (node: ConcreteSpec, places: FormatPaths) => Attribute | undefined): Getter =>
  (node, places) =>
    node instanceof Spec ? absent("") : get(node, places);

const SPEC_ATTRIBUTES: Readonly<Record<string, Getter>> = {
  name: (node) => node.name ?? "",
  namespace: (node) => node.namespace ?? "",
  fullname: ({ name = "", namespace }) => (namespace && name ? `${namespace}.${name}` : name),
  namespace_if_anonymous: (node) => (node.name ? "" : (node.namespace ?? "")),
  version(node) {
    if (!(node instanceof Spec)) return versionAttribute(node.version);
    const { concrete } = node.versions;
    return concrete ? versionAttribute(concrete) : versionsAttribute(node.versions);
  },
  versions: (node) =>
    versionsAttribute(node instanceof Spec ? node.versions : VersionSet.exactly(node.version)),
  variants: variantsAttribute,
  compiler_flags: flagsAttribute,
  compiler: compilerAttribute,
  compilers: compilersText,
  architecture: architectureAttribute,
  arch: architectureAttribute,
  platform: (node) => node.platform ?? "",
  os: (node) => node.os ?? "",
  target: (node) => targetAttribute(node.target),
  abstract_hash: (node) => (node instanceof Spec ? (node.hash ?? "") : ""),
  concrete: (node) => (node instanceof Spec ? "False" : "True"),
  external: (node) => (node instanceof Spec || !node.external ? "False" : "True"),
  external_path: ofConcrete((node) => node.external?.path ?? ""),
  specfile_version: ofConcrete((node) => `v${node.specFormat}`),
  build_spec: ofConcrete((node, places) => specAttribute(node.buildSpec ?? node, places)),
  prefix: ofConcrete((node, { prefixOf }) => prefixOf && pathAttribute(prefixOf(node))),
  spack_root: (_node, places) => places.instanceRoot,
  spack_install: (_node, places) => places.installRoot,
};

export const SPEC_ATTRIBUTE_NAMES = Object.keys(SPEC_ATTRIBUTES);

export function attributeOf(
  node: AnySpec,
  name: string,
  places: FormatPaths,
): Attribute | undefined {
  return own(SPEC_ATTRIBUTES, name)?.(node, places);
}

function specAttribute(node: AnySpec, places: FormatPaths): Attribute {
  return { text: node.toString(), part: (name) => attributeOf(node, name, places) };
}
