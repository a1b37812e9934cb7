import { TspackError } from "../system/errors.ts";
import { ConcreteSpec, type External, type LegacyCompiler } from "./concrete-spec.ts";
import { isDependencyType, type DependencyType } from "./dependency-type.ts";
import { isFlagName, type FlagName } from "./flags.ts";
import { SPEC_FORMAT, type NodeJson } from "./node-json.ts";
import { spelledBoolean, type VariantValue } from "./variant.ts";
import { Version } from "./version.ts";

export type JsonObject = Readonly<Record<string, unknown>>;

/** How a node refers to another. Old files do so by `build_hash` or `full_hash`. */
interface Reference {
  readonly name: string;
  readonly key: string;
}

/** A node of any format whose references have been read, but not yet followed. */
export interface StoredNode {
  readonly name: string;
  readonly fields: JsonObject;
  readonly format: number;
  readonly dependencies: readonly (Reference & {
    readonly types: readonly DependencyType[];
    readonly virtuals: readonly string[];
  })[];
  readonly buildSpec?: Reference;
}

/** Names and hashes end up in paths, so a file cannot be allowed to put anything else there. */
export const PATH_SAFE = /^\w[\w.+-]*$/;

export function invalidSpecData(problem: string): TspackError {
  return new TspackError("INVALID_SPEC_DATA", `Invalid spec data: ${problem}.`, {
    hint: "The file is damaged or was edited by hand. Restore it, or generate it again.",
  });
}

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function invalidField(owner: string, field: string): never {
  throw invalidSpecData(`the node for ${owner} has no valid "${field}"`);
}

function objectIn(owner: string, field: string, value: unknown): JsonObject {
  return isObject(value) ? value : invalidField(owner, field);
}

/** YAML writers leave a version such as 2 unquoted, so numbers count as text. */
function textIn(owner: string, field: string, value: unknown): string {
  if (typeof value === "string") return value;
  return typeof value === "number" ? String(value) : invalidField(owner, field);
}

function nameIn(owner: string, field: string, value: unknown): string {
  const text = textIn(owner, field, value);
  return PATH_SAFE.test(text) ? text : invalidField(owner, field);
}

const isText = (value: unknown): value is string => typeof value === "string";

function textsIn(owner: string, field: string, value: unknown): readonly string[] {
  if (!Array.isArray(value)) return [textIn(owner, field, value)];
  if (value.every(isText)) return value;
  return value.map((item) => (typeof item === "boolean" ? `${item}` : textIn(owner, field, item)));
}

function readReference(owner: string, field: string, json: JsonObject): Reference {
  const key = json.hash ?? json.build_hash ?? json.full_hash;
  return { name: textIn(owner, field, json.name), key: textIn(owner, field, key) };
}

/** Format 1 has a map by name where later ones have a list. */
function dependencyList(owner: string, value: unknown): JsonObject[] {
  if (Array.isArray(value)) return value.map((item) => objectIn(owner, "dependencies", item));
  return Object.entries(objectIn(owner, "dependencies", value)).map(([name, item]) => ({
    name,
    ...objectIn(owner, "dependencies", item),
  }));
}

/** `format` is that of the file, if known; otherwise it is told from the node's shape. */
export function storedNode(json: unknown, format?: number): StoredNode {
  if (!isObject(json)) throw invalidSpecData("a node is not a mapping");
  // Format 1 nests the node's fields under its name.
  const nested = typeof json.name !== "string" ? Object.entries(json)[0] : undefined;
  const name = nameIn("a package", "name", nested ? nested[0] : json.name);
  const fields = nested ? objectIn("a package", "name", nested[1]) : json;
  if (fields.concrete === false) {
    throw new TspackError("INVALID_SPEC_DATA", `The node for ${name} is not concrete.`, {
      hint: "Write the file with `tspack spec --json`.",
    });
  }
  const listed = dependencyList(name, fields.dependencies ?? []);
  const dependencies = listed.map((dependency) => {
    const parameters = objectIn(name, "dependencies", dependency.parameters ?? {});
    const types = textsIn(name, "deptypes", parameters.deptypes ?? dependency.type);
    if (!types.every(isDependencyType)) return invalidField(name, "deptypes");
    const { name: target, key } = readReference(name, "dependencies", dependency);
    return {
      name: target,
      key,
      types,
      virtuals: textsIn(name, "virtuals", parameters.virtuals ?? []),
    };
  });
  const annotated = isObject(fields.annotations) && fields.annotations.original_specfile_version;
  const apparent = nested ? 1 : !fields.compiler ? SPEC_FORMAT : listed[0]?.type ? 3 : 4;
  return {
    name,
    fields,
    format: typeof annotated === "number" ? annotated : (format ?? apparent),
    dependencies,
    buildSpec: isObject(fields.build_spec)
      ? readReference(name, "build_spec", fields.build_spec)
      : undefined,
  };
}

function readExternal(owner: string, value: unknown): External | undefined {
  if (!value) return undefined;
  const { path, module, extra_attributes: extra } = objectIn(owner, "external", value);
  if (!path && !module) return undefined;
  return {
    path: path ? textIn(owner, "external", path) : undefined,
    modules: module ? textsIn(owner, "external", module) : undefined,
    extraAttributes: objectIn(owner, "extra_attributes", extra ?? {}),
  };
}

function readLegacyCompiler({ name, fields }: StoredNode): LegacyCompiler | undefined {
  const annotation = isObject(fields.annotations) ? fields.annotations.compiler : undefined;
  const [annotatedName, annotatedVersion] =
    typeof annotation === "string" ? annotation.split(/@=?/) : [];
  const compiler = isObject(fields.compiler) ? fields.compiler : {};
  const version = annotatedVersion ?? compiler.version;
  if (version === undefined) return undefined;
  return {
    name: nameIn(name, "compiler", annotatedName ?? compiler.name),
    version: Version.parse(textIn(name, "compiler", version)),
  };
}

function readVariant(owner: string, name: string, value: unknown): VariantValue {
  if (typeof value === "boolean") return value;
  if (Array.isArray(value)) return textsIn(owner, name, value);
  const text = value === null ? "None" : textIn(owner, name, value);
  return spelledBoolean(text) ?? text;
}

/** `key` is what the node was filed under, and serves as its hash if it states none. */
export function concreteNode(
  stored: StoredNode,
  key: string | undefined,
  nodeAt: (key: string) => ConcreteSpec,
): ConcreteSpec {
  const { name, fields } = stored;
  const arch = objectIn(name, "arch", fields.arch);
  const variants = new Map<string, VariantValue>();
  const flags: Partial<Record<FlagName, readonly string[]>> = {};
  const parameters = objectIn(name, "parameters", fields.parameters ?? {});
  for (const parameter in parameters) {
    const value = parameters[parameter];
    if (isFlagName(parameter)) flags[parameter] = textsIn(name, parameter, value);
    else if (parameter !== "patches") variants.set(parameter, readVariant(name, parameter, value));
  }
  const hash = fields.hash ?? key;
  return ConcreteSpec.create({
    name,
    namespace: fields.namespace ? nameIn(name, "namespace", fields.namespace) : "",
    version: Version.parse(textIn(name, "version", fields.version)),
    variants,
    patches: textsIn(name, "patches", fields.patches ?? parameters.patches ?? []),
    flags,
    platform: nameIn(name, "platform", arch.platform),
    os: nameIn(name, "platform_os", arch.platform_os),
    target: nameIn(name, "target", isObject(arch.target) ? arch.target.name : arch.target),
    external: readExternal(name, fields.external),
    packageHash: fields.package_hash
      ? textIn(name, "package_hash", fields.package_hash)
      : undefined,
    specFormat: stored.format,
    legacyCompiler: readLegacyCompiler(stored),
    buildSpec: stored.buildSpec && nodeAt(stored.buildSpec.key),
    edges: stored.dependencies.map(({ key, types, virtuals }) => ({
      spec: nodeAt(key),
      types,
      virtuals,
    })),
    hash: hash === undefined ? undefined : nameIn(name, "hash", hash),
    recorded: fields as unknown as NodeJson,
  });
}
