/* The names, attributes and methods that a condition may use. There are no others to reach. */
import { parseSpec } from "../../spec/parse.ts";
import { microarchitecture } from "../../spec/targets.ts";
import { hasErrorCode } from "../../system/errors.ts";
import { fromPythonPattern } from "../python-pattern.ts";
import type { ConfigInputs } from "../config-inputs.ts";
import { CONDITION_LIMITS, ConditionError } from "./parse.ts";

export type Value = string | number | boolean | null | readonly Value[] | Builtin | Callable;
type Callable = (...operands: Value[]) => Value;

export interface Builtin {
  /** What it is equal to, and what `str` makes of it. */
  readonly text: string;
  readonly attributes: Readonly<Record<string, Value>>;
  /** For `in` and `[...]`. */
  readonly lookup?: (key: string) => Value | undefined;
}

export const isList = (value: Value): value is readonly Value[] => Array.isArray(value);

export function isBuiltin(value: Value): value is Builtin {
  return typeof value === "object" && value !== null && !isList(value);
}

export function asText(value: Value | undefined): string {
  if (typeof value === "string") return value;
  if (value !== undefined && isBuiltin(value)) return value.text;
  throw new ConditionError(`text is needed in place of ${JSON.stringify(value ?? null)}`);
}

export function isTrue(value: Value): boolean {
  return isList(value) ? value.length > 0 : Boolean(value);
}

/** The one operation that multiplies a length. */
function replaced(text: string, from: string, to: string): string {
  const parts = text.split(from);
  const { textLength } = CONDITION_LIMITS;
  if (text.length + (parts.length - 1) * (to.length - from.length) > textLength)
    throw new ConditionError(`it makes a text of more than ${textLength} characters`);
  return parts.join(to);
}

export function textMethods(text: string): Readonly<Record<string, Value>> {
  const alternatives = (value: Value): string[] => (isList(value) ? value : [value]).map(asText);
  return {
    startswith: (start) => alternatives(start).some((x) => text.startsWith(x)),
    endswith: (end) => alternatives(end).some((x) => text.endsWith(x)),
    lower: () => text.toLowerCase(),
    upper: () => text.toUpperCase(),
    strip: () => text.trim(),
    split: (separator) => (separator ? text.split(asText(separator)) : (text.match(/\S+/g) ?? [])),
    replace: (from, to) => replaced(text, asText(from), asText(to)),
  };
}

/** A pattern such as `(a+)+$` can backtrack for years, and only a script can be interrupted. */
function matchesInTime(pattern: RegExp, text: string): boolean {
  const { matchSeconds } = CONDITION_LIMITS;
  const vm = process.getBuiltinModule("node:vm");
  try {
    const options = { timeout: matchSeconds * 1000 };
    return vm.runInNewContext("pattern.test(text)", { pattern, text }, options) as boolean;
  } catch (error) {
    if (!hasErrorCode(error, "ERR_SCRIPT_EXECUTION_TIMEOUT")) throw error;
    throw new ConditionError(`its regular expression takes more than ${matchSeconds} seconds`);
  }
}

function matcher(before: string, after: string): Callable {
  return (pattern, text) =>
    matchesInTime(fromPythonPattern(asText(pattern), before, after), asText(text)) || null;
}

function architecture({ host }: ConfigInputs): Builtin {
  const { platform, os, target } = host();
  const spec = parseSpec(`platform=${platform} os=${os} target=${target}`);
  const satisfies = (other: Value): boolean => spec.satisfies(parseSpec(asText(other)));
  const family = microarchitecture(target)?.family ?? target;
  return {
    text: `arch=${platform}-${os}-${target}`,
    attributes: {
      satisfies,
      platform,
      os,
      target: { text: target, attributes: { name: target, family } },
    },
    lookup: (other) => satisfies(other) || undefined,
  };
}

function integer(value: Value): number {
  const number =
    typeof value === "string" && !/^\s*[-+]?\d+\s*$/.test(value) ? NaN : Number(value ?? NaN);
  if (Number.isNaN(number)) throw new ConditionError(`${JSON.stringify(value)} is not a number`);
  return Math.trunc(number);
}

export const NAMES: Readonly<Record<string, (inputs: ConfigInputs) => Value>> = {
  platform: ({ host }) => host().platform,
  os: ({ host }) => host().os,
  target: ({ host }) => host().target,
  arch: architecture,
  architecture,
  arch_str: (inputs) => architecture(inputs).text,
  hostname: () => process.getBuiltinModule("node:os").hostname(),
  env: ({ variables }) => {
    const lookup = (key: string): string | undefined =>
      Object.hasOwn(variables, key) ? variables[key] : undefined;
    const get = (key: Value, fallback: Value = null): Value => lookup(asText(key)) ?? fallback;
    return { text: "env", attributes: { get }, lookup };
  },
  re: () => ({
    text: "re",
    attributes: { search: matcher("", ""), match: matcher("^", ""), fullmatch: matcher("^", "$") },
  }),
  str: () => (value) => (typeof value === "number" ? String(value) : asText(value)),
  int: () => integer,
  bool: () => isTrue,
  len: () => (value) => (isList(value) ? value : asText(value)).length,
};
