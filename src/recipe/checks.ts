/* Recipes are compiled without type checking, so what the editor would flag is checked again here. */
import { messageOf, TspackError, type SourceLocation } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";

/** Where an object or list was written, or with `key`, one of its members. */
export type Locate = (container: object, key?: string | number) => SourceLocation | undefined;

/** A part of a recipe's definition. */
export class DefinitionPart {
  readonly path: string;
  readonly source: SourceLocation;
  readonly #locate: Locate;

  constructor(locate: Locate, source: SourceLocation, path = "") {
    this.#locate = locate;
    this.source = source;
    this.path = path;
  }

  /** The place of `container[key]`. One that was computed counts as written here. */
  member(container: object, key: string | number): DefinitionPart {
    const value = (container as Record<string, unknown>)[key];
    const own = typeof value === "object" && value !== null ? this.#locate(value) : undefined;
    const written = this.#locate(container, key);
    const source = (Array.isArray(container) ? own : written) ?? written ?? own ?? this.source;
    const step = typeof key === "number" ? `[${key}]` : this.path === "" ? key : `.${key}`;
    return new DefinitionPart(this.#locate, source, this.path + step);
  }

  fail(problem: string): never {
    const message = `${this.path === "" ? "The definition" : this.path} ${problem}`;
    throw new TspackError("BROKEN_RECIPE", message, { source: this.source });
  }
}

export interface Check {
  /** The kind of value, such as "a list". */
  readonly expected: string;
  isKind(value: unknown): boolean;
  /** Looks closer at a value of the right kind. */
  inspect?(value: never, part: DefinitionPart): void;
}

export type FieldChecks<Shape> = { readonly [Key in keyof Required<Shape>]: Check };

function describe(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return "an object";
  return typeof value === "string" ? `"${value}"` : String(value);
}

export function verify(value: unknown, check: Check, part: DefinitionPart): void {
  if (!check.isKind(value)) part.fail(`must be ${check.expected}, not ${describe(value)}.`);
  check.inspect?.(value as never, part);
}

const ofType = (type: string, expected: string): Check => ({
  expected,
  isKind: (value) => typeof value === type,
});

const isRecord = (value: unknown): boolean =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const text = ofType("string", "text in quotes");
export const flag = ofType("boolean", "true or false");
export const callable = ofType("function", "a function");
export const wholeNumber: Check = { expected: "a whole number", isKind: Number.isInteger };
export const pattern: Check = {
  expected: "a regular expression",
  isKind: (value) => value instanceof RegExp,
};

export function matching(shape: RegExp, expected: string): Check {
  return { expected, isKind: (value) => typeof value === "string" && shape.test(value) };
}

export function oneOf(choices: readonly string[]): Check {
  return {
    expected: `one of ${choices.join(", ")}`,
    isKind: (value) => choices.includes(value as string),
  };
}

/** Text that `parse` takes without throwing. */
export function parsedBy(parse: (text: string) => unknown): Check {
  return {
    ...text,
    inspect(value: string, part) {
      try {
        parse(value);
      } catch (error) {
        part.fail(`is not valid: ${messageOf(error)}`);
      }
    },
  };
}

export function either(...checks: Check[]): Check {
  return {
    expected: checks.map(({ expected }) => expected).join(" or "),
    isKind: (value) => checks.some((check) => check.isKind(value)),
    inspect: (value, part) => checks.find((check) => check.isKind(value))?.inspect?.(value, part),
  };
}

export function listOf(item: Check): Check {
  return {
    expected: "a list",
    isKind: Array.isArray,
    inspect(list: unknown[], part) {
      for (const [index, value] of list.entries()) verify(value, item, part.member(list, index));
    },
  };
}

export const oneOrList = (item: Check): Check => either(item, listOf(item));

/** An object with any keys. */
export function mapOf(member: Check): Check {
  return {
    expected: "an object",
    isKind: isRecord,
    inspect(map: Record<string, unknown>, part) {
      for (const key of Object.keys(map)) verify(map[key], member, part.member(map, key));
    },
  };
}

/** An object with known keys. `rule` checks how the fields go together. */
export function record<Shape>(
  fields: FieldChecks<Shape>,
  required: readonly (keyof Shape & string)[] = [],
  rule?: (value: Shape, part: DefinitionPart) => void,
): Check {
  const checks: Record<string, Check> = fields;
  return {
    expected: "an object",
    isKind: isRecord,
    inspect(object: Record<string, unknown>, part) {
      for (const [key, value] of Object.entries(object)) {
        const member = part.member(object, key);
        if (!Object.hasOwn(checks, key)) {
          const known = Object.keys(checks);
          member.fail(
            `is not a known key. ${didYouMean(key, known) ?? `Use: ${known.join(", ")}.`}`,
          );
        }
        if (value !== undefined) verify(value, checks[key], member);
      }
      for (const key of required) if (object[key] === undefined) part.fail(`needs "${key}".`);
      rule?.(object as Shape, part);
    },
  };
}

/** The check of a `Computed` value. */
export const computed = (check: Check): Check => either(check, callable);
