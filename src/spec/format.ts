import { TspackError } from "../system/errors.ts";
import { LINK_OR_RUN } from "./dependency-type.ts";
import {
  NO_COMPILER,
  SPEC_ATTRIBUTE_NAMES,
  specAttribute,
  type AnySpec,
  type Attribute,
  type FormatPlaces,
} from "./format-attributes.ts";
import { Spec } from "./spec.ts";
import { findEdge } from "./traverse.ts";

export type SpecStyle = "dim" | "green" | "cyan" | "blue" | "magenta" | "red";

export interface FormatOptions extends FormatPlaces {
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

const TOKEN = /\\(.)|\{([^}]*)(\}?)|\}/g;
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

function attributeText(node: AnySpec, path: string, format: string, places: FormatPlaces): string {
  if (path === "short_spec") return formatSpec(node, SHORT_SPEC_FORMAT);
  const hash = HASH.exec(path);
  if (hash) return (node.hash ?? "").slice(0, hash[1] ? Number(hash[1]) : undefined);
  let attribute: Attribute = specAttribute(node, places);
  for (const name of path.split(".")) {
    const next: Attribute | undefined =
      typeof attribute === "string" ? undefined : attribute.part(name);
    if (next === undefined) {
      const hint = path.startsWith("variants.")
        ? "{variants} prints those that a package has."
        : `The attributes are hash, ${SPEC_ATTRIBUTE_NAMES.join(", ")}.`;
      throw formatError(format, `${node.name ?? "the spec"} has no {${path}}`, hint);
    }
    attribute = next;
  }
  return typeof attribute === "string" ? attribute : attribute.text;
}

function fieldText(root: AnySpec, field: string, format: string, options: FormatOptions): string {
  const [, sigil = "", dependency, written] = FIELD.exec(field) ?? [];
  const path = written.toLowerCase();
  if (SIGIL_FITS[sigil.trim()]?.test(path) === false) {
    const hint = "'@' goes with versions, '%' with the compiler and '/' with hashes.";
    throw formatError(format, `'${sigil.trim()}' does not go with {${path}}`, hint);
  }
  const node = dependency === undefined ? root : dependencyOf(root, dependency);
  if (!node) {
    throw formatError(format, `${root.name} does not depend on ${dependency}`);
  }
  const text = attributeText(node, path, format, options);
  if (text === "" || (text === NO_COMPILER && path.startsWith("compiler"))) return text;
  const style = options.paint && text.trim() !== "" && styleOf(path, sigil);
  return style && options.paint ? options.paint(style, sigil + text) : sigil + text;
}

/** Fills in a format string such as "{name}-{version}-{hash:7}". See docs/specs.md. */
export function formatSpec(node: AnySpec, format: string, options: FormatOptions = {}): string {
  const retired = /\$\{[A-Z]+\}/.exec(format);
  if (retired) {
    const hint = "Write attributes as {name}, {version} or {hash}.";
    throw formatError(format, `${retired[0]} is a retired spelling`, hint);
  }
  const fill = (token: string, escaped?: string, field?: string, closing?: string): string => {
    if (escaped !== undefined) return escaped;
    if (field !== undefined && closing) return fieldText(node, field, format, options);
    throw formatError(format, `unmatched '${token[0]}'`, "Write \\{ or \\} for a brace itself.");
  };
  return format.replace(TOKEN, fill).trim();
}

/** Like `formatSpec` for a projection: only the format's own slashes separate directories. */
export function formatPath(node: AnySpec, format: string, places: FormatPlaces = {}): string {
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
