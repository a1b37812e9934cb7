import type { Patch, RecipeBehaviour, RecipeSession, SessionOptions } from "../recipe/behaviour.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { TspackError } from "../system/errors.ts";
import type { LoadLanguage } from "./languages.ts";
import type { SessionPeers } from "./recipe-language.ts";
import { languageOf, type LanguageName, type RecipeFile } from "./repository.ts";

interface RecipeFinders extends Pick<SessionPeers, "recipeOf"> {
  /** The recipes that declare patches for a dependency of this name. */
  patchersOf(name: string): readonly RecipeFile[];
}

/** A session that hands each node to its recipe's language, and starts only those that it needs. */
export function openMixedSession(
  options: SessionOptions,
  { recipeOf, patchersOf }: RecipeFinders,
  loadLanguage: LoadLanguage,
): RecipeSession {
  const sessions: Partial<Record<LanguageName, Promise<RecipeSession>>> = {};
  const behaviours = new Map<string, Promise<RecipeBehaviour>>();

  async function bind(node: ConcreteSpec): Promise<RecipeBehaviour> {
    const file = recipeOf(node);
    // The defaults for a node without a recipe need no interpreter.
    const name = file ? languageOf(file.path) : "typescript";
    const session = await (sessions[name] ??= loadLanguage(name).then((language) =>
      language.openSession(options, { recipeOf, behaviourOf, patchFromDependent }),
    ));
    return session.behaviourOf(node);
  }

  function behaviourOf(node: ConcreteSpec): Promise<RecipeBehaviour> {
    const behaviour = behaviours.get(node.hash) ?? bind(node);
    behaviours.set(node.hash, behaviour);
    return behaviour;
  }

  async function patchFromDependent(node: ConcreteSpec, sha256: string): Promise<Patch> {
    for (const file of patchersOf(node.name)) {
      const patch = await (await loadLanguage(languageOf(file.path))).findPatch(file, sha256);
      if (patch) return patch;
    }
    const message = `No recipe has patch ${sha256.slice(0, 7)} of ${node.name} any more.`;
    throw new TspackError("UNKNOWN_PATCH", message, {
      hint: "The recipe has changed since the spec was solved. Solve it again.",
    });
  }

  async function close(): Promise<void> {
    for (const opened of await Promise.allSettled(Object.values(sessions))) {
      if (opened.status === "fulfilled") await opened.value.close();
    }
  }

  return { behaviourOf, close };
}
