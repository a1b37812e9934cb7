import type { Repository } from "../repository.ts";
import { EditCheck, isCurrentFor } from "./edit-check.ts";
import type { IndexFile } from "./index-file.ts";
import { fitsOptions, readStoredIndex, type IndexOptions } from "./stored-index.ts";

export interface OpenedIndex {
  readonly index: IndexFile;
  /** Set when the index is given out before the search for edits has ended. */
  readonly pendingCheck?: EditCheck;
}

/** A repository's index, brought up to date. */
export async function openIndex(
  repository: Repository,
  options: IndexOptions,
): Promise<OpenedIndex> {
  const stored = readStoredIndex(repository, options);
  if (stored && fitsOptions(stored, options)) {
    if (options.isAbout && isCurrentFor(stored, options.isAbout)) return { index: stored };
    const check = new EditCheck(stored);
    if (options.checkLater && check.inBackground) return { index: stored, pendingCheck: check };
    if (check.finish()) return { index: stored };
  }
  stored?.close();
  const { updateIndex } = await import("./update-index.ts");
  return { index: await updateIndex(repository, options) };
}
