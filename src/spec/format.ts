import { TspackError } from "../system/errors.ts";
import { LINK_OR_RUN } from "./dependency-type.ts";
import {
  attributeOf,
  NO_COMPILER,
  SPEC_ATTRIBUTE_NAMES,
  type AnySpec,
  type FormatPaths,
} from "./format-attributes.ts";
import { Spec } from "./spec.ts";
import { findEdge } from "./traverse.ts";

export type SpecStyle = "dim" | "green" | "cyan" | "blue" | "magenta" | "red";

export interface FormatOptions extends FormatPaths {
  readonly paint?: (style: SpecStyle, text: string) => string;
}

const ARCHITECTURE =
  "{ platform=architecture.platform}{ os=architecture.os}{ target=architecture.target}";
const ATTRIBUTES = `{compiler_flags}{variants}{ namespace=namespace_if_anonymous}${ARCHITECTURE}{/abstract_hash}`;
const SHORT_SPEC_FORMAT = `{name}{@version}{variants}${ARCHITECTURE}{/hash:7}`;
/** Everything about one node, in a form that parses again. */
export const DEFAULT_FORMAT = `{name}{@versions}${ATTRIBUTES}`;
/** A line of `spec`'s tree. */
export const DISPLAY_FORMAT = `{name}{@version}${ATTRIBUTES}{compilers}`;
/** Enough to tell a node from others in a message. */
export const SHORT_FORMAT = "{name}{@version}{/hash:7}";

const TOKEN = /\\(.)|\{([^}]*)(\}?)|\}|[^\\{}]+|\\/g;
const FIELD = /^( ?[%@/]|[\w ][\w -]*=)?(?:\^([^.]+)\.)?(.*)$/s;
const HASH = /^hash(?::(\d+))?$/;
/** The attributes that each sigil may stand before. */
const SIGIL_FITS: Readonly<Record<string, RegExp>> = {
  "@": /(?:^|\.)versions?(?:\.|$)/,
  "%": /^compiler(?:\.name)?$/,
  "/": /^(?:abstract_hash$|hash\b)/,
};

function formatError(format: string, problem: string, hint?: string): TspackError {
  return new TspackError("INVALID_FORMAT", `Invalid format "${format}": ${problem}.`, { hint });
}

function styleOf(path: string, sigil: string): SpecStyle | undefined {
  if (path.includes("hash")) return "dim";
  if (path.startsWith("arch")) return "magenta";
  if (path.startsWith("variants") || sigil.endsWith("=")) return "blue";
  if (path.startsWith("compiler")) return "green";
  return path.startsWith("version") ? "cyan" : undefined;
}

function dependencyOf(node: AnySpec, name: string): AnySpec | undefined {
  if (!(node instanceof Spec)) return node.find(name);
  if (node.name === name) return node;
  return findEdge(
    node.edges,
    LINK_OR_RUN,
    ({ spec, virtuals }) => spec.name === name || virtuals.includes(name),
  )?.spec;
}

/** What stands between one pair of braces. */
interface Field {
  readonly sigil: string;
  readonly dependency: string | undefined;
  readonly path: string;
  readonly steps: readonly string[];
  /** Only for a hash. */
  readonly hashLength: number | undefined;
}

function parseField(text: string, format: string): Field {
  const [, sigil = "", dependency, written] = FIELD.exec(text) ?? [];
  const path = written.toLowerCase();
  if (SIGIL_FITS[sigil.trim()]?.test(path) === false) {
    const hint = "'@' goes with versions, '%' with the compiler and '/' with hashes.";
    throw formatError(format, `'${sigil.trim()}' does not go with {${path}}`, hint);
  }
  const hash = HASH.exec(path);
  const hashLength = hash ? Number(hash[1] ?? Infinity) : undefined;
  return { sigil, dependency, path, steps: path.split("."), hashLength };
}

/** A listing or a module refresh fills in the same few formats thousands of times. */
const parsedFormats = new Map<string, readonly (string | Field)[]>();

function parseFormat(format: string): readonly (string | Field)[] {
  const known = parsedFormats.get(format);
  if (known) return known;
  const retired = /\$\{[A-Z]+\}/.exec(format);
  if (retired) {
    const hint = "Write attributes as {name}, {version} or {hash}.";
    throw formatError(format, `${retired[0]} is a retired spelling`, hint);
  }
  const pieces = [...format.matchAll(TOKEN)].map(([token, escaped, field, closing]) => {
    if (escaped !== undefined) return escaped;
    if (field !== undefined && closing) return parseField(field, format);
    if (!/^[{}]/.test(token)) return token;
    throw formatError(format, `unmatched '${token[0]}'`, "Write \\{ or \\} for a brace itself.");
  });
  parsedFormats.set(format, pieces);
  return pieces;
}

function attributeText(node: AnySpec, field: Field, format: string, places: FormatPaths): string {
  const { path, steps, hashLength } = field;
  if (path === "short_spec") return formatSpec(node, SHORT_SPEC_FORMAT);
  if (hashLength !== undefined) return (node.hash ?? "").slice(0, hashLength);
  let attribute = attributeOf(node, steps[0], places);
  for (let at = 1; at < steps.length; at++) {
    attribute = typeof attribute === "object" ? attribute.part(steps[at]) : undefined;
  }
  if (attribute !== undefined) return typeof attribute === "string" ? attribute : attribute.text;
  const hint = path.startsWith("variants.")
    ? "{variants} prints those that a package has."
    : `The attributes are hash, ${SPEC_ATTRIBUTE_NAMES.join(", ")}.`;
  throw formatError(format, `${node.name ?? "the spec"} has no {${path}}`, hint);
}

function fieldText(root: AnySpec, field: Field, format: string, options: FormatOptions): string {
  const { sigil, dependency, path } = field;
  const node = dependency === undefined ? root : dependencyOf(root, dependency);
  if (!node) {
    throw formatError(format, `${root.name} does not depend on ${dependency}`);
  }
  const text = attributeText(node, field, format, options);
  if (text === "" || (text === NO_COMPILER && path.startsWith("compiler"))) return text;
  const style = options.paint && text.trim() !== "" && styleOf(path, sigil);
  return style && options.paint ? options.paint(style, sigil + text) : sigil + text;
}

/** Fills in a format string such as "{name}-{version}-{hash:7}". See docs/specs.md. */
export function formatSpec(node: AnySpec, format: string, options: FormatOptions = {}): string {
  let text = "";
  for (const piece of parseFormat(format)) {
    text += typeof piece === "string" ? piece : fieldText(node, piece, format, options);
  }
  return text.trim();
}

/** Like `formatSpec` for a projection: only the format's own slashes separate directories. */
export function formatPath(node: AnySpec, format: string, places: FormatPaths = {}): string {
  if (/\{[^}]*[/\\][^}]*\}/.test(format)) {
    throw formatError(format, "a path cannot have a slash inside braces", "Write /{hash} instead.");
  }
  const parts = format
    .split("/")
    .map((part) => {
      const name = formatSpec(node, part, places).replace(/[^\w+.-]/g, "_");
      return name === ".." && part !== ".." ? "__" : name;
    })
    .filter((part) => part !== "" && part !== ".");
  return (format.startsWith("/") ? "/" : "") + parts.join("/");
}

export const labelOf = (node: AnySpec): string => formatSpec(node, SHORT_FORMAT);
