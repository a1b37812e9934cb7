import { optionsOf, shapeOfKey, type Shape } from "../../../config/schema.ts";
import { SECTION_NAMES, SECTION_SCHEMAS } from "../../../config/sections.ts";
import { configOf } from "../../../context/config.ts";
import { managedRootOf } from "../../../context/layer-config.ts";
import { managedLocations } from "../../../environment/location.ts";
import { DEPENDENCY_TYPES } from "../../../spec/dependency-type.ts";
import type { CommandContext } from "../command.ts";
import { plain, withPrefix, type Candidate, type Candidates } from "./candidate.ts";
import { completeSpec } from "./complete-spec.ts";
import { packageNames, storedRecipes } from "./recipes.ts";

export interface ValueRequest {
  /** What help calls the value: SPEC, ENV, FILE. */
  readonly kind: string;
  readonly word: string;
  /** The command, if the value is an argument of one. */
  readonly path?: readonly string[];
  /** The earlier words of an argument that may be repeated. */
  readonly before?: readonly string[];
  readonly isInstalled?: boolean;
}

/** What NAME or PATH stands for in commands that say no more. */
const KINDS_BY_COMMAND: readonly (readonly [RegExp, string])[] = [
  [/^mirror (?!add).* NAME$/, "MIRROR"],
  [/^repo (?!add|create).* NAME/, "REPOSITORY"],
  [/^env (rename|mv) FROM$/, "ENV"],
  [/^config .* PATH$/, "PATH:VALUE"],
];

const looksLikePath = (word: string): boolean => /^[.~]|\//.test(word);

function keysOf(shape: Shape): string[] {
  return optionsOf(shape).flatMap((option) => {
    if (option.kind === "map") return Object.keys(option.fields).map((key) => `${key}:`);
    if (option.kind === "choice") return option.choices;
    return option.kind === "boolean" ? ["true", "false"] : [];
  });
}

function completeConfigPath(word: string): Candidate[] {
  const keys = word.split(":").slice(0, -1);
  let shape: Shape | undefined = { kind: "map", fields: SECTION_SCHEMAS, required: [] };
  for (const key of keys) shape &&= shapeOfKey(shape, key);
  return withPrefix(keys.map((key) => `${key}:`).join(""), plain(shape ? keysOf(shape) : []));
}

export async function completeValue(
  context: CommandContext,
  request: ValueRequest,
): Promise<Candidates> {
  const { word, path = [], before = [], isInstalled = false } = request;
  const use = [...path, request.kind].join(" ");
  const kind = KINDS_BY_COMMAND.find(([pattern]) => pattern.test(use))?.[1] ?? request.kind;
  if (/FILE|DIR|FOLDER|PATH(?!:)|SOURCE|DESTINATION|PREFIX/.test(kind)) return "files";
  switch (kind) {
    case "SPEC":
    case "SPECS":
      if (word.startsWith(".") || word.startsWith("~/")) return "files";
      return completeSpec(context, before, word, isInstalled);
    case "PACKAGE":
    case "PATTERN":
      return plain(packageNames(context));
    case "VIRTUAL":
      return plain((await storedRecipes(context))?.virtualNames() ?? []);
    case "TAG":
      return plain((await storedRecipes(context))?.tagNames() ?? []);
    case "ENV":
    case "ENVIRONMENT":
      if (looksLikePath(word)) return "files";
      return plain(managedLocations(managedRootOf(context)).map(({ name }) => name));
    case "MIRROR":
      return looksLikePath(word) ? "files" : plain(Object.keys(configOf(context).get("mirrors")));
    case "REPOSITORY":
      return plain(Object.keys(configOf(context).get("repos")));
    case "SCOPE":
      return plain(configOf(context).scopes.map(({ name }) => name));
    case "SECTION":
      return plain(SECTION_NAMES);
    case "PATH:VALUE":
      return completeConfigPath(word);
    case "TYPES":
      return withPrefix(word.replace(/[^,]*$/, ""), plain(DEPENDENCY_TYPES));
    default:
      return [];
  }
}
