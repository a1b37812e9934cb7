import { stampFrom, stampOf } from "../file-stamp.ts";
import { pathAt, type IndexEntry, type IndexFile } from "./index-file.ts";
import { FEW_RECIPES, type RecipeChoice } from "./stored-index.ts";

/** With fewer files than this, a thread takes longer to start than the check takes. */
export const FILES_WORTH_A_THREAD = 4000;

const [UNCHECKED, UNCHANGED, CHANGED] = [0, 1, 2];

/** A failure here only leaves more files to the main thread. */
const HELPER = `
  const { statSync } = require("node:fs");
  const { watched, stamps, verdicts } = require("node:worker_threads").workerData;
  const stampFrom = ${stampFrom.toString()};
  const pathAt = ${pathAt.toString()};
  const quietly = { throwIfNoEntry: false };
  stamps.forEach((stamp, position) => {
    if (verdicts[position] !== ${UNCHECKED}) return;
    const stats = statSync(pathAt(watched, position), quietly);
    verdicts[position] = stampFrom(stats) === stamp ? ${UNCHANGED} : ${CHANGED};
  });`;

/**
 * Compares the stamps in an index with the files. The public repository has 12,000 of them, which
 * costs as much as a simple solve, so a second thread starts on them from the front at once.
 */
export class EditCheck {
  readonly #index: IndexFile;
  /** Either thread may write a verdict, and neither ever waits for the other. */
  readonly #verdicts: Uint8Array;

  constructor(index: IndexFile) {
    const { stamps } = index;
    this.#index = index;
    this.#verdicts = new Uint8Array(new SharedArrayBuffer(stamps.length));
    if (stamps.length < FILES_WORTH_A_THREAD) return;
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    const workerData = { watched: index.watched, stamps, verdicts: this.#verdicts };
    // Unless kept apart, a thread's output would load Node's streams for the whole process.
    const options = { eval: true, workerData, stdout: true, stderr: true, env: {}, execArgv: [] };
    new Worker(HELPER, options).on("error", () => {}).unref();
  }

  isUnchanged(position: number): boolean {
    if (this.#verdicts[position] === UNCHECKED) {
      this.#verdicts[position] = hasItsStamp(this.#index, position) ? UNCHANGED : CHANGED;
    }
    return this.#verdicts[position] === UNCHANGED;
  }

  /** Checks what is left, from the back, and says whether every file is as it was. */
  finish(): boolean {
    const verdicts = this.#verdicts;
    if (!verdicts.includes(CHANGED) && verdicts.findLastIndex((_, at) => !this.isUnchanged(at)) < 0)
      return true;
    // This leaves the other thread nothing to do.
    verdicts.fill(CHANGED);
    return false;
  }
}

/** The positions in `watched` of all behind some recipes, and of all that would add or remove one. */
export function filesBehind(index: IndexFile, recipes: Iterable<number>): number[] {
  const files = new Set<number>();
  for (const position of recipes) for (const file of index.inputsOf(position)) files.add(file);
  for (let file = index.tables.firstLookedAt; file < index.stamps.length; file++) files.add(file);
  return [...files];
}

export const hasItsStamp = (index: IndexFile, file: number): boolean =>
  stampOf(index.pathOf(file)) === index.stamps[file];

/** Whether a few recipes of a large repository are as indexed, and none has been added or removed. */
export function isCurrentFor(index: IndexFile, about: RecipeChoice): boolean {
  if (index.stamps.length < FILES_WORTH_A_THREAD) return false;
  const names = typeof about === "function" ? index.names.filter(about) : about;
  if (names.length > FEW_RECIPES) return false;
  const recipes = names.map((name) => index.positionOf(name)).filter((position) => position >= 0);
  // A recipe without versions may stand for a virtual package, which an edit to any other decides.
  const hasVersions = (entry: IndexEntry): boolean =>
    "metadata" in entry && entry.metadata.versions.length > 0;
  if (!recipes.every((position) => hasVersions(index.entry(position)))) return false;
  return filesBehind(index, recipes).every((file) => hasItsStamp(index, file));
}
