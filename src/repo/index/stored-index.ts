import { join } from "node:path";
import { cacheNameForPath } from "../../system/cache-file.ts";
import type { Warn } from "../../system/errors.ts";
import { fingerprints } from "../fingerprints.build-time.ts";
import type { LoadLanguage } from "../languages.ts";
import type { LanguageName, Repository } from "../repository.ts";
import { IndexFile } from "./index-file.ts";

/** So few are read in about a second. */
export const FEW_RECIPES = 100;

export interface IndexProgress {
  readonly namespace: string;
  readonly done: number;
  readonly total: number;
}

/** Some names, or a test for them. */
export type RecipeChoice = readonly string[] | ((name: string) => boolean);

export interface IndexOptions {
  readonly cacheDirectory: string;
  /** Stands for the list of repositories in use. */
  readonly neighbours: string;
  readonly loadLanguage: LoadLanguage;
  readonly warn: Warn;
  /** Do not wait for a large repository to be searched for edits. */
  readonly checkLater?: boolean;
  /** The question is about these recipes alone, so edits to the others of a large repository are not looked for. */
  readonly about?: RecipeChoice;
  readonly onProgress?: (progress: IndexProgress) => void;
  /** Another process is indexing this repository. */
  readonly onWait?: (namespace: string) => void;
}

export function indexPathOf(repository: Repository, { cacheDirectory }: IndexOptions): string {
  return join(cacheDirectory, `${cacheNameForPath(repository.root)}.index`);
}

export function readStoredIndex(
  repository: Repository,
  options: IndexOptions,
): IndexFile | undefined {
  const index = IndexFile.open(indexPathOf(repository, options));
  if (index?.tables.packagesDirectory === repository.packagesDirectory) return index;
  index?.close();
  return undefined;
}

/** True also if no entry depends on the other repositories in use. */
export const fitsNeighbours = ({ tables }: IndexFile, { neighbours }: IndexOptions): boolean =>
  (tables.neighbours ?? neighbours) === neighbours;

/** Whether the index was made by this tspack, among these repositories. */
export function fitsOptions(index: IndexFile, options: IndexOptions): boolean {
  const used = Object.entries(index.tables.fingerprints);
  return (
    fitsNeighbours(index, options) &&
    used.every(([name, value]) => fingerprints[name as LanguageName] === value)
  );
}
