import type { Repository } from "../repository.ts";
import { EditCheck, FILES_WORTH_A_THREAD, isCurrentFor } from "./edit-check.ts";
import type { IndexFile } from "./index-file.ts";
import { ReadRecipes } from "./read-recipes.ts";
import { fitsOptions, readStoredIndex, type IndexOptions } from "./stored-index.ts";

export interface OpenedIndex {
  readonly index: IndexFile;
  /** Set when the index is given out before the search for edits has ended. */
  readonly read?: ReadRecipes;
}

/** A repository's index, brought up to date. */
export async function openIndex(
  repository: Repository,
  options: IndexOptions,
): Promise<OpenedIndex> {
  const stored = readStoredIndex(repository, options);
  if (stored && fitsOptions(stored, options)) {
    if (options.about && isCurrentFor(stored, options.about)) return { index: stored };
    if (options.checkLater && stored.stamps.length >= FILES_WORTH_A_THREAD)
      return { index: stored, read: new ReadRecipes(stored) };
    if (new EditCheck(stored).finish()) return { index: stored };
  }
  stored?.close();
  const { updateIndex } = await import("./update-index.ts");
  return { index: await updateIndex(repository, options) };
}
