import { TspackError } from "../system/errors.ts";
import { isFlagName, splitFlags, type FlagConstraint, type FlagName } from "./flags.ts";
import type { Scanner } from "./scanner.ts";
import type { SpecFields } from "./spec.ts";
import { booleanVariant, valuedVariant, type VariantConstraint } from "./variant.ts";
import { VersionSet } from "./version-set.ts";

/** A node while it is being read. */
export type NodeDraft = {
  -readonly [Key in Exclude<keyof SpecFields, "variants" | "flags">]?: SpecFields[Key];
} & {
  variants?: Map<string, VariantConstraint>;
  flags?: Map<FlagName, FlagConstraint[]>;
};

const VERSION = String.raw`\w(?:[\w.-]*\w)?`;
// In `@1.2:key=value` the range is open: the word after the colon is not its end.
const RANGE = String.raw`(?:(?:${VERSION})?:(?:(?![\w.-]*\s*=)${VERSION})?|=?${VERSION})`;
const GIT_REF = String.raw`(?:git\.\w[\w./-]*|[0-9a-fA-F]{40}(?![\w.:-]))`;
const ITEM = `(?:=?${GIT_REF}(?:=${VERSION})?|${RANGE})`;
const VERSIONS = new RegExp(String.raw`${ITEM}(?:\s*,\s*${ITEM})*`, "y");
const VARIANT_NAME = /\w[\w.-]*/y;
const KEY = /\w[\w.-]*(?=:?=)/y;
const HASH = /\w+/y;
const NAMESPACE = /^\w[\w-]*(?:\.\w[\w-]*)*$/;

const SETTINGS: ReadonlyMap<string, "namespace" | "platform" | "os" | "target"> = new Map([
  ["namespace", "namespace"],
  ["platform", "platform"],
  ["os", "os"],
  ["operating_system", "os"],
  ["target", "target"],
] as const);
/** Variants that describe one package's sources, and so mean nothing to its dependencies. */
const LOCAL_VARIANTS = ["branch", "commit", "dev_path", "patches", "ref", "tag"];

const isArchitecture = (key: string): boolean => key === "arch" || key === "architecture";
const isVariantName = (key: string): boolean =>
  !SETTINGS.has(key) && !isFlagName(key) && !isArchitecture(key);

function readVersions(scanner: Scanner, node: NodeDraft): void {
  const start = scanner.position++;
  scanner.peek();
  const text = scanner.take(VERSIONS);
  if (text === undefined) {
    scanner.fail(start, "'@' must be followed by a version", "Write @1.2, @1.2:1.4 or @=1.2.");
  }
  if (node.versions) {
    scanner.fail(start, "a package can have only one '@'", "List alternatives as @1.2,1.4.");
  }
  try {
    node.versions = VersionSet.parse(text);
  } catch (error) {
    if (error instanceof TspackError) scanner.fail(start, error.message, error.hint);
    throw error;
  }
}

function addVariant(scanner: Scanner, start: number, node: NodeDraft, variant: VariantConstraint) {
  const { name } = variant;
  if (variant.propagate && LOCAL_VARIANTS.includes(name)) {
    scanner.fail(start, `${name} cannot be propagated`, "Use a single '='.");
  }
  node.variants ??= new Map();
  if (node.variants.has(name)) {
    scanner.fail(start, `the variant ${name} is given twice`, `Several values go as ${name}=a,b.`);
  }
  node.variants.set(name, variant);
}

function readSwitch(scanner: Scanner, node: NodeDraft, sign: string): void {
  const start = scanner.position++;
  const propagate = scanner.accept(sign);
  scanner.peek();
  const name = scanner.take(VARIANT_NAME);
  if (name === undefined) scanner.fail(start, `'${sign}' must be followed by a variant's name`);
  if (!isVariantName(name)) scanner.fail(start, `${name} is not a switch`, `Write ${name}=VALUE.`);
  addVariant(scanner, start, node, booleanVariant(name, sign === "+", propagate));
}

function addSetting(scanner: Scanner, start: number, node: NodeDraft, key: string, value: string) {
  const field = SETTINGS.get(key);
  if (field === undefined) {
    const parts = value.split("-");
    const names = parts.length === 3 ? ["platform", "os", "target"] : ["target"];
    for (const [index, name] of names.entries()) {
      const part = parts.length === 3 ? parts[index] : value;
      if (part !== "" && part !== "None") addSetting(scanner, start, node, name, part);
    }
    return;
  }
  if (node[field] !== undefined) scanner.fail(start, `${field} is given twice`);
  if (value === "" || (field === "namespace" && !NAMESPACE.test(value))) {
    scanner.fail(start, `${field} needs a name as its value`);
  }
  node[field] = value;
}

function readAssignment(scanner: Scanner, node: NodeDraft, key: string): void {
  const start = scanner.position - key.length;
  const exact = scanner.accept(":");
  scanner.position++;
  const propagate = scanner.accept("=");
  const value = scanner.takeValue(key);
  if (isVariantName(key)) {
    const variant = valuedVariant(key, value, exact, propagate);
    if (variant.values.includes("*")) scanner.fail(start, "'*' cannot be one of several values");
    addVariant(scanner, start, node, variant);
  } else if (isFlagName(key)) {
    const flags = splitFlags(value);
    if (flags.length === 0) return;
    node.flags ??= new Map();
    if (!node.flags.get(key)?.push({ flags, propagate }))
      node.flags.set(key, [{ flags, propagate }]);
  } else {
    if (propagate) scanner.fail(start, `${key} cannot be propagated`, "Use a single '='.");
    addSetting(scanner, start, node, key, value);
  }
}

/** Reads versions, variants, flags, settings and a hash into `node`, for as long as they come. */
export function readNodeOptions(scanner: Scanner, node: NodeDraft): void {
  for (;;) {
    const next = scanner.peek();
    if (next === "" || next === "^" || next === "%") return;
    if (next === "@") readVersions(scanner, node);
    else if (next === "+" || next === "~" || next === "-") readSwitch(scanner, node, next);
    else if (next === "/") {
      // A second hash starts the next spec.
      if (node.hash !== undefined || scanner.atFile()) return;
      const start = scanner.position++;
      node.hash = scanner.take(HASH) ?? scanner.fail(start, "'/' must be followed by a hash");
    } else {
      const key = scanner.take(KEY);
      if (key === undefined) return;
      readAssignment(scanner, node, key);
    }
  }
}
