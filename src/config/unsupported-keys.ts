import { formatLocation, type Warn } from "../system/errors.ts";
import { renderInline } from "./yaml/render.ts";
import { entriesOf, type YamlNode } from "./yaml/tree.ts";

interface UnsupportedKey {
  /** `*` stands for any key but "all". */
  readonly key: string;
  /** Values, as inline YAML, that ask only for what tspack does anyway. */
  readonly harmless?: readonly string[];
  readonly advice?: string;
}

const ONLY_UNDER_ALL = "It counts only under packages:all; use prefer or require here.";

/** Spack's settings that tspack accepts but does not act on. */
export const UNSUPPORTED_KEYS: readonly UnsupportedKey[] = [
  { key: "bootstrap:dev:enable_source", harmless: ["false"] },
  { key: "bootstrap:sources", advice: "Its solver is built in." },
  { key: "bootstrap:trusted", advice: "Its solver is built in." },
  { key: "cdash" },
  { key: "concretizer:concretization_cache:url" },
  { key: "concretizer:static_analysis", harmless: ["false"] },
  { key: "config:installer", harmless: ["new"], advice: "It has one installer." },
  {
    key: "config:shared_linking:bind",
    harmless: ["false"],
    advice: "Libraries are found through rpaths.",
  },
  { key: "config:suppress_gpg_warnings", harmless: ["false"], advice: "It does not run gpg." },
  { key: "config:url_fetch_method", harmless: ["urllib"], advice: "It downloads by itself." },
  {
    key: "packages:all:compiler",
    advice: "Nor does Spack 1. Use packages:c:prefer:[gcc], and the same for cxx and fortran.",
  },
  { key: "packages:all:version", advice: "Name the package that it is for." },
  { key: "packages:all:externals", advice: "Name the package that they are for." },
  { key: "packages:all:package_attributes", advice: "Name the package that they are for." },
  { key: "packages:*:compiler", advice: 'Nor does Spack 1. Use prefer, as in ["%c=gcc"].' },
  { key: "packages:*:providers", advice: ONLY_UNDER_ALL },
  { key: "packages:*:target", advice: ONLY_UNDER_ALL },
];

function matching(
  node: YamlNode,
  [step, ...rest]: readonly string[],
  above = "",
): [string, YamlNode, number?][] {
  return entriesOf(node)
    .filter(({ key }) => (step === "*" ? key !== "all" : key === step))
    .flatMap(({ key, value, line }): [string, YamlNode, number?][] =>
      rest.length === 0 ? [[above + key, value, line]] : matching(value, rest, `${above}${key}:`),
    );
}

/** Warns once for each kind of such key in a checked mapping of sections. */
export function reportUnsupportedKeys(
  sections: YamlNode,
  warn: Warn,
  keys = UNSUPPORTED_KEYS,
): void {
  for (const { key, harmless = [], advice } of keys) {
    const [first, ...others] = matching(sections, key.split(":")).filter(
      ([, value]) => ![...harmless, "[]", "{}"].includes(renderInline(value)),
    );
    if (!first) continue;
    const [name, value, line] = first;
    const place = formatLocation({ file: value.file ?? "config", line });
    const more = others.length > 0 ? ` (or ${others.length} more like it)` : "";
    warn(`${place}: tspack does not act on ${name}${more}.${advice ? ` ${advice}` : ""}`);
  }
}

/** They look as if they steered a solve. The others merely have no effect, and may be meant for Spack. */
const MISLEADING_KEYS = UNSUPPORTED_KEYS.filter(({ key }) => key.startsWith("packages:"));

export function reportMisleadingKeys(sections: YamlNode, warn: Warn): void {
  reportUnsupportedKeys(sections, warn, MISLEADING_KEYS);
}
