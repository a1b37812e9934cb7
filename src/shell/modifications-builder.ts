import type { EnvironmentModification } from "./modification.ts";

type ListAction = Extract<EnvironmentModification, { value: string; separator: string }>["action"];

/** Collects changes to environment variables, in order. It is the `env` that recipe hooks get. */
export class EnvironmentModifications {
  readonly #list: EnvironmentModification[] = [];

  get list(): readonly EnvironmentModification[] {
    return this.#list;
  }

  set(name: string, value: string): void {
    this.#list.push({ action: "set", name, value: String(value) });
  }

  unset(name: string): void {
    this.#list.push({ action: "unset", name });
  }

  /** Sets a variable to a list of paths. */
  setPath(name: string, paths: readonly string[], separator = ":"): void {
    this.set(name, paths.join(separator));
  }

  /** Puts a path first in a list, moving it there if the list has it. */
  prependPath(name: string, path: string, separator = ":"): void {
    this.#edit("prependPath", name, path, separator);
  }

  /** Puts a path last in a list, unless the list has it. */
  appendPath(name: string, path: string, separator = ":"): void {
    this.#edit("appendPath", name, path, separator);
  }

  removePath(name: string, path: string, separator = ":"): void {
    this.#edit("removePath", name, path, separator);
  }

  appendFlags(name: string, flags: string, separator = " "): void {
    this.#edit("appendFlags", name, flags, separator);
  }

  removeFlags(name: string, flag: string, separator = " "): void {
    this.#edit("removeFlags", name, flag, separator);
  }

  /** Moves /usr/bin and its kind to the end of a list. */
  deprioritizeSystemPaths(name: string, separator = ":"): void {
    this.#list.push({ action: "deprioritizeSystemPaths", name, separator });
  }

  pruneDuplicatePaths(name: string, separator = ":"): void {
    this.#list.push({ action: "pruneDuplicatePaths", name, separator });
  }

  extend(modifications: readonly EnvironmentModification[]): void {
    for (const modification of modifications) this.#list.push(modification);
  }

  #edit(action: ListAction, name: string, value: string, separator: string): void {
    this.#list.push({ action, name, value: String(value), separator });
  }
}
