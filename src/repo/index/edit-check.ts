import { stampFrom, stampOf } from "../file-stamp.ts";
import type { IndexEntry, IndexFile } from "./index-file.ts";
import { FEW_RECIPES } from "./stored-index.ts";

/** With fewer files than this, a thread takes longer to start than the check takes. */
export const FILES_WORTH_A_THREAD = 4000;

const [UNCHECKED, UNCHANGED, CHANGED] = [0, 1, 2];

/** A failure here only leaves more files to the main thread. */
const HELPER = `
  const { statSync } = require("node:fs");
  const { folder, watched, stamps, verdicts } = require("node:worker_threads").workerData;
  const stampFrom = ${stampFrom.toString()};
  const quietly = { throwIfNoEntry: false };
  watched.split("\\0").some((path, position) => {
    if (verdicts[position] !== ${UNCHECKED}) return false;
    const stats = statSync(path[0] === "/" ? path : folder + "/" + path, quietly);
    verdicts[position] = stampFrom(stats) === stamps[position] ? ${UNCHANGED} : ${CHANGED};
    return verdicts[position] === ${CHANGED};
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
    const { stamps, tables } = index;
    this.#index = index;
    this.#verdicts = new Uint8Array(new SharedArrayBuffer(stamps.length));
    if (stamps.length < FILES_WORTH_A_THREAD) return;
    const { Worker } = process.getBuiltinModule("node:worker_threads");
    const workerData = {
      folder: tables.packagesDirectory,
      watched: tables.watched.join("\0"),
      stamps,
      verdicts: this.#verdicts,
    };
    // Unless kept apart, a thread's output would load Node's streams for the whole process.
    const options = { eval: true, workerData, stdout: true, stderr: true, env: {}, execArgv: [] };
    new Worker(HELPER, options).on("error", () => {}).unref();
  }

  isUnchanged(position: number): boolean {
    if (this.#verdicts[position] === UNCHECKED) {
      const same = stampOf(this.#index.pathOf(position)) === this.#index.stamps[position];
      this.#verdicts[position] = same ? UNCHANGED : CHANGED;
    }
    return this.#verdicts[position] === UNCHANGED;
  }

  /** Checks what is left, from the back, and says whether every file is as it was. */
  finish(): boolean {
    if (this.#verdicts.includes(CHANGED)) return false;
    for (let position = this.#verdicts.length - 1; position >= 0; position--) {
      if (!this.isUnchanged(position)) return false;
    }
    return true;
  }
}

/** Whether a few recipes of a large repository are as indexed, and none has been added or removed. */
export function isCurrentFor(index: IndexFile, isAbout: (name: string) => boolean): boolean {
  const { names, watched, firstLookedAt } = index.tables;
  const recipes =
    watched.length < FILES_WORTH_A_THREAD
      ? undefined
      : [...names.keys()].filter((at) => isAbout(names[at]));
  if (!recipes || recipes.length > FEW_RECIPES) return false;
  // A recipe without versions may stand for a virtual package, which an edit to any other decides.
  const hasVersions = (entry: IndexEntry): boolean =>
    "metadata" in entry && entry.metadata.versions.length > 0;
  if (!recipes.every((position) => hasVersions(index.entry(position)))) return false;
  const inputs = recipes.length > 0 ? index.inputs() : [];
  const lookedAt = watched.slice(firstLookedAt).map((_, at) => firstLookedAt + at);
  return [...new Set(recipes.flatMap((position) => inputs[position])), ...lookedAt].every(
    (position) => stampOf(index.pathOf(position)) === index.stamps[position],
  );
}
