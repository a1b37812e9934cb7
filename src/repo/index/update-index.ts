import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { joinPieces } from "../../system/atomic-file.ts";
import { writeCache } from "../../system/cache-file.ts";
import { formatLocation, messageOf, TspackError } from "../../system/errors.ts";
import { acquireLock, NO_LOCK } from "../../system/lock.ts";
import { ABSENT, stampAfterReading, UNKNOWN, type FileStamp } from "../file-stamp.ts";
import { fingerprints } from "../fingerprints.build-time.ts";
import { groupByLanguage } from "../languages.ts";
import type { IndexedRecipe } from "../recipe-language.ts";
import { languageOf, type RecipeFile, type Repository } from "../repository.ts";
import { warnOfBrokenRecipes } from "../warn-of-broken-recipes.ts";
import { EditCheck } from "./edit-check.ts";
import { encodeIndex } from "./encode-index.ts";
import { IndexFile, type IndexContents, type RecipeFault } from "./index-file.ts";
import {
  dependsOnNeighbours,
  indexContents,
  recordOf,
  storedRecords,
  type IndexRecord,
} from "./index-record.ts";
import { scanRepository } from "./scan-repository.ts";
import {
  fitsNeighbours,
  fitsOptions,
  indexPathOf,
  readStoredIndex,
  type IndexOptions,
} from "./stored-index.ts";

/** A stored index, with the stamps of the paths that are still as it saw them. */
interface Survey {
  readonly index: IndexFile;
  /** All that it watches, in order. */
  readonly paths: readonly string[];
  readonly unchanged: ReadonlyMap<string, FileStamp>;
}

function survey(index: IndexFile): Survey {
  const unchanged = new Map<string, FileStamp>();
  const check = new EditCheck(index);
  const paths = Array.from(index.stamps, (_, position) => index.pathOf(position));
  for (let position = paths.length - 1; position >= 0; position--)
    if (check.isUnchanged(position)) unchanged.set(paths[position], index.stamps[position]);
  return { index, paths, unchanged };
}

/** The records, by recipe path, that need no new reading. */
function validRecords(
  { index, paths, unchanged }: Survey,
  repository: Repository,
  options: IndexOptions,
): Map<string, IndexRecord> {
  const sameNeighbours = fitsNeighbours(index, options);
  const changed = new Set(paths.filter((path) => !unchanged.has(path)));
  const valid = new Map<string, IndexRecord>();
  for (const record of storedRecords(index, paths)) {
    const language = languageOf(record.inputs[0]);
    const isValid =
      // What a broken recipe missed may be among the changes.
      !record.broken &&
      index.tables.fingerprints[language] === fingerprints[language] &&
      !record.inputs.some((path) => changed.has(path)) &&
      (sameNeighbours || !dependsOnNeighbours(record, repository));
    if (isValid) valid.set(record.inputs[0], record);
  }
  return valid;
}

/** Adds a record for each file. One that its language could not read is marked for another try. */
async function readRecipes(
  files: readonly RecipeFile[],
  options: IndexOptions,
  records: Map<string, IndexRecord>,
  stamps: Map<string, FileStamp>,
): Promise<void> {
  const faults: RecipeFault[] = [];
  let done = 0;
  const add = (recipe: IndexedRecipe): void => {
    const { path, repository } = recipe.file;
    const inputs = "error" in recipe ? [...recipe.inputs, dirname(path)] : recipe.inputs;
    records.set(path, recordOf({ ...recipe, inputs }));
    options.onProgress?.({ namespace: repository.namespace, done: ++done, total: files.length });
  };
  for (const [name, group] of groupByLanguage(files, (file) => file)) {
    try {
      const language = await options.loadLanguage(name);
      await language.index(group, (recipe) => {
        add(recipe);
        if ("error" in recipe) faults.push(recipe.error);
      });
    } catch (error) {
      if (!(error instanceof TspackError)) throw error;
      const place = error.source ? `${formatLocation(error.source)}: ` : "";
      const message = [place + messageOf(error), error.hint].filter(Boolean).join(" ");
      const unread = group.filter(({ path }) => !records.has(path));
      for (const file of unread) {
        add({ file, inputs: [], error: { message, source: { file: file.path } } });
        stamps.set(file.path, UNKNOWN);
      }
      options.warn(`Some recipes in ${group[0].repository.root} cannot be read. ${message}`);
    }
  }
  warnOfBrokenRecipes(faults, options.warn);
}

async function buildIndex(
  repository: Repository,
  options: IndexOptions,
  stored: Survey | undefined,
): Promise<IndexContents> {
  const startTime = Date.now();
  const { files, lookedAt, skipped } = scanRepository(repository, (path) => {
    const stamp = stored?.unchanged.get(path);
    return stamp === undefined ? existsSync(path) : stamp !== ABSENT;
  });
  for (const reason of skipped) options.warn(`Skipping ${reason}`);
  // A recipe that appears from now on must not pass for one that the scan saw.
  const stamps = new Map<string, FileStamp>(lookedAt.slice(1).map((path) => [path, ABSENT]));
  const records = stored
    ? validRecords(stored, repository, options)
    : new Map<string, IndexRecord>();
  const stale = files.filter(({ path }) => !records.has(path));
  await readRecipes(stale, options, records, stamps);
  return indexContents({
    repository,
    neighbours: options.neighbours,
    files,
    records: files.map(({ path }) => records.get(path) as IndexRecord),
    lookedAt,
    stampOf: (path) =>
      stamps.get(path) ?? stored?.unchanged.get(path) ?? stampAfterReading(path, startTime),
  });
}

/** Reads the recipes that are new or changed, or whose inputs changed, and stores the index. */
export async function updateIndex(
  repository: Repository,
  options: IndexOptions,
): Promise<IndexFile> {
  const path = indexPathOf(repository, options);
  // The rename alone keeps the file whole. The lock only spares processes the same long work.
  const lock = await acquireLock({ path: `${path}.lock` }, "exclusive", {
    onWait: () => options.onWait?.(repository.namespace),
  }).catch(() => NO_LOCK);
  try {
    const index = readStoredIndex(repository, options);
    const stored = index && survey(index);
    const isCurrent = stored && stored.unchanged.size === index.stamps.length;
    if (isCurrent && fitsOptions(index, options)) return index;
    try {
      const contents = await buildIndex(repository, options, stored);
      const isStored = writeCache(path, () => encodeIndex(contents));
      // Without the lock, another process may have put its own index there meanwhile.
      const written = isStored && lock !== NO_LOCK ? IndexFile.open(path) : undefined;
      return written ?? new IndexFile(joinPieces(encodeIndex(contents)));
    } finally {
      index?.close();
    }
  } finally {
    lock.release();
  }
}
