/* How Python treats values, for the places where a Jinja template would notice the difference. */

export const CONTAINS = "__contains__";

/** Something that prints as text and has attributes, which are worked out when asked for. */
export class PythonObject {
  static readonly #handler: ProxyHandler<PythonObject> = {
    get(target, name) {
      if (name === Symbol.toPrimitive || name === "toString") return target.text;
      return typeof name === "string" ? target.attribute(name) : undefined;
    },
  };

  constructor(
    private readonly text: () => string,
    private readonly attribute: (name: string) => unknown,
  ) {
    return new Proxy(this, PythonObject.#handler);
  }
}

export function printing(text: string, attributes: Record<string, unknown>): PythonObject {
  return new PythonObject(
    () => text,
    (name) => (Object.hasOwn(attributes, name) ? attributes[name] : undefined),
  );
}

type Dictionary = Record<string, unknown>;

function isDictionary(value: unknown): value is Dictionary {
  if (typeof value !== "object" || value === null) return false;
  return [Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null);
}

export function isTrue(value: unknown): boolean {
  if (Array.isArray(value)) return value.length > 0;
  return isDictionary(value) ? Object.keys(value).length > 0 : Boolean(value);
}

export function itemsOf(value: unknown): unknown {
  return isDictionary(value) ? Object.keys(value) : value;
}

export function printed(value: unknown): unknown {
  if (typeof value === "boolean") return value ? "True" : "False";
  if (!Array.isArray(value)) return value === null ? "None" : value;
  const shown = (item: unknown): unknown =>
    typeof item === "string" ? `'${item}'` : printed(item);
  return `[${value.map(shown).join(", ")}]`;
}

export function isIn(item: unknown, container: unknown): boolean {
  if (Array.isArray(container)) return container.some((x) => String(x) === String(item));
  if (isDictionary(container)) return Object.hasOwn(container, String(item));
  const test = container instanceof PythonObject && (container as unknown as Dictionary)[CONTAINS];
  if (typeof test === "function") return Boolean((test as (text: string) => unknown)(String(item)));
  return String(container ?? "").includes(String(item));
}

export function slice(value: unknown, start?: number | null, stop?: number | null): unknown {
  const sequence = Array.isArray(value) ? value : String(value);
  return sequence.slice(start ?? undefined, stop ?? undefined);
}

export function item(value: unknown, index: number): unknown {
  return (Array.isArray(value) ? value : String(value)).at(index);
}

/** The `%` operator. */
export function interpolate(left: unknown, right: unknown): unknown {
  if (typeof left !== "string") return Number(left) % Number(right);
  const values = Array.isArray(right) ? [...(right as unknown[])] : [right];
  return left.replace(/%([sd%])/g, (_, kind) =>
    kind === "%" ? "%" : `${printed(values.shift())}`,
  );
}

const stripping =
  (ends: (characters: string) => string) =>
  (text: string, characters?: string): string => {
    const set = characters === undefined ? "\\s" : characters.replace(/\W/g, "\\$&");
    return text.replace(new RegExp(ends(`[${set}]+`), "g"), "");
  };

export const STRING_METHODS: Readonly<Record<string, (text: string, ...rest: never[]) => unknown>> =
  {
    upper: (text) => text.toUpperCase(),
    lower: (text) => text.toLowerCase(),
    capitalize: (text) => text.charAt(0).toUpperCase() + text.slice(1).toLowerCase(),
    strip: stripping((run) => `^${run}|${run}$`),
    lstrip: stripping((run) => `^${run}`),
    rstrip: stripping((run) => `${run}$`),
    startswith: (text, start: string | string[]) => [start].flat().some((x) => text.startsWith(x)),
    endswith: (text, end: string | string[]) => [end].flat().some((x) => text.endsWith(x)),
    replace: (text, old: string, value: string) => text.split(old).join(value),
    split: (text, separator?: string) =>
      separator === undefined ? text.split(/\s+/).filter(Boolean) : text.split(separator),
    splitlines: (text) => text.replace(/\n$/, "").split("\n"),
    join: (text, items: unknown[]) => items.join(text),
    format: (text, ...values: unknown[]) => {
      let next = 0;
      return text.replace(/\{(\d*)\}/g, (_, at) => `${printed(values[at ? Number(at) : next++])}`);
    },
  };

/** Calls one of `STRING_METHODS`, unless the value has a method of that name, as `spec` does. */
export function callMethod(value: unknown, name: string, ...values: never[]): unknown {
  const own = value instanceof PythonObject && (value as unknown as Dictionary)[name];
  if (typeof own === "function") return (own as (...all: never[]) => unknown)(...values);
  return STRING_METHODS[name](String(value), ...values);
}
