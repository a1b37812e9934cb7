import { closeSync, fstatSync, openSync, readSync, writeFileSync } from "node:fs";
import { stripVTControlCharacters } from "node:util";

/** Starts the last note in the log of a failed build. */
export const FAILURE_NOTE = "The install failed: ";

/** What a build or a test prints, in a file and, for those who watch, as it comes. */
export class BuildLog {
  #descriptor: number | undefined;

  constructor(
    readonly path: string,
    private readonly onOutput?: (output: string | Uint8Array) => void,
  ) {
    this.#descriptor = openSync(path, "w");
  }

  readonly write = (output: string | Uint8Array): void => {
    this.onOutput?.(output);
    try {
      if (this.#descriptor !== undefined) writeFileSync(this.#descriptor, output);
    } catch {
      // This runs in event handlers. A full disk fails the build itself, with a better message.
    }
  };

  readonly note = (message: string): void => this.write(`==> ${message}\n`);

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }
}

/** The end of a log as plain text. Empty if there is no such file. */
export function readLogTail(path: string, mostBytes: number): string {
  let descriptor: number;
  try {
    descriptor = openSync(path, "r");
  } catch {
    return "";
  }
  try {
    const { size } = fstatSync(descriptor);
    const bytes = Buffer.alloc(Math.min(size, mostBytes));
    readSync(descriptor, bytes, 0, bytes.length, size - bytes.length);
    // A cut inside a line could leave the end of a secret, which nothing would recognise.
    const start = size > bytes.length ? bytes.indexOf("\n") + 1 : 0;
    return stripVTControlCharacters(bytes.toString("utf8", start));
  } finally {
    closeSync(descriptor);
  }
}
