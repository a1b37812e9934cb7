/* Plain JavaScript has no compiler to catch a misspelt `environment`, or `force: "false"`. */
import { usageError } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import type { Tspack } from "./types.ts";

type Kind = readonly [description: string, accepts: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === "string";
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const oneOf = (...choices: string[]): Kind => [
  `one of ${choices.join(", ")}`,
  (value) => choices.includes(value as string),
];

const FLAG: Kind = ["true or false", (value) => typeof value === "boolean"];
const TEXTS: Kind = ["a list of texts", isTexts];
const SPECS: Kind = ["a text or a list of them", (value) => isText(value) || isTexts(value)];
const CALL: Record<string, Kind> = {
  signal: ["an AbortSignal", (value) => value instanceof AbortSignal],
};
const SOLVING = { ...CALL, fresh: FLAG, deprecated: FLAG, force: FLAG };

const OPTIONS: Record<keyof Tspack | "openTspack", Record<string, Kind>> = {
  openTspack: {
    environment: ["a name, a folder or false", (value) => isText(value) || value === false],
    workingDirectory: ["a path", isText],
    variables: ["an object", (value) => typeof value === "object"],
    scopes: TEXTS,
    config: TEXTS,
    onEvent: ["a function", (value) => typeof value === "function"],
  },
  concretize: SOLVING,
  install: {
    ...SOLVING,
    specs: SPECS,
    add: FLAG,
    locked: FLAG,
    jobs: ["a whole number from 1 up", (value) => Number.isInteger(value) && Number(value) > 0],
    only: oneOf("package", "dependencies"),
    useBuildCache: oneOf("auto", "only", "never"),
    overwrite: FLAG,
    failFast: FLAG,
    keepStage: FLAG,
  },
  uninstall: { ...CALL, all: FLAG, dependents: FLAG, force: FLAG },
  find: { ...CALL, explicit: FLAG },
  recipe: CALL,
  runEnvironment: CALL,
  config: CALL,
};

function requireKind(name: string, value: unknown, [description, accepts]: Kind): void {
  if (value !== undefined && !accepts(value)) throw usageError(`${name} must be ${description}.`);
}

export function checkOptions(call: keyof typeof OPTIONS, options: unknown): void {
  if (typeof options !== "object" || options === null || Array.isArray(options))
    throw usageError(`The options of ${call} must be an object.`);
  const kinds = OPTIONS[call];
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(kinds, name))
      throw usageError(`${call} has no option "${name}".`, didYouMean(name, Object.keys(kinds)));
    requireKind(name, value, kinds[name]);
  }
}

export function wordsOf(specs: string | readonly string[] = []): readonly string[] {
  requireKind("specs", specs, SPECS);
  return [specs].flat();
}
