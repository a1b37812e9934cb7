/* The states that an environment has been installed in: copies of its two files, and a list. */
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { isObject } from "../spec/read-node.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { messageOf, TspackError } from "../system/errors.ts";
import { EMPTY_LOCKFILE, readLockfile, type Lockfile } from "./lockfile.ts";
import { LOCKFILE_NAME, MANIFEST_NAME, STATE_FOLDER } from "./location.ts";

const MOST_STATES = 50;

export interface State {
  readonly number: number;
  /** In ISO 8601. */
  readonly time: string;
  /** What led to it, such as "upgrade openssl". */
  readonly action: string;
  /** The state that it came from. After a rollback, that is not the number before. */
  readonly parent?: number;
}

interface StateList {
  /** The state that was last installed or returned to. */
  readonly current?: number;
  readonly states: readonly State[];
}

export interface EnvironmentFiles {
  readonly manifest: Buffer;
  /** Absent if nothing is locked. */
  readonly lockfile?: Buffer;
}

export function readEnvironmentFiles(directory: string): EnvironmentFiles {
  const lockfile = join(directory, LOCKFILE_NAME);
  return {
    manifest: readFileSync(join(directory, MANIFEST_NAME)),
    lockfile: existsSync(lockfile) ? readFileSync(lockfile) : undefined,
  };
}

const isSame = (a?: Buffer, b?: Buffer): boolean => (a && b ? a.equals(b) : a === b);

export const haveSameLockfile = (a: EnvironmentFiles, b: EnvironmentFiles): boolean =>
  isSame(a.lockfile, b.lockfile);

export const areSameFiles = (a: EnvironmentFiles, b: EnvironmentFiles): boolean =>
  haveSameLockfile(a, b) && isSame(a.manifest, b.manifest);

/** Writes those of the two that differ from `present`. */
export function writeEnvironmentFiles(
  directory: string,
  { manifest, lockfile }: EnvironmentFiles,
  present?: EnvironmentFiles,
): void {
  if (!isSame(manifest, present?.manifest))
    writeFileAtomic(join(directory, MANIFEST_NAME), manifest);
  if (isSame(lockfile, present?.lockfile)) return;
  if (lockfile) writeFileAtomic(join(directory, LOCKFILE_NAME), lockfile);
  else rmSync(join(directory, LOCKFILE_NAME), { force: true });
}

function readStateList(file: string): StateList {
  if (!existsSync(file)) return { states: [] };
  const text = readFileSync(file, "utf8");
  try {
    const list: unknown = JSON.parse(text);
    const isState = (state: unknown): boolean => isObject(state) && Number.isInteger(state.number);
    if (!isObject(list) || !Array.isArray(list.states) || !list.states.every(isState))
      throw new Error("it has no list of states");
    return list as unknown as StateList;
  } catch (cause) {
    throw new TspackError("INVALID_HISTORY", `The history cannot be read: ${messageOf(cause)}`, {
      source: { file },
      cause,
      hint: "Restore it, or remove its folder to start a new one.",
    });
  }
}

/** As it is when made. Whoever changes it holds the environment's lock. */
export class History {
  readonly #folder: string;
  #list: StateList;

  constructor(directory: string) {
    this.#folder = join(directory, STATE_FOLDER, "tspack-history");
    this.#list = readStateList(this.#listPath);
  }

  get #listPath(): string {
    return join(this.#folder, "states.json");
  }

  /** Oldest first. */
  get states(): readonly State[] {
    return this.#list.states;
  }

  get current(): State | undefined {
    return this.find(this.#list.current);
  }

  find(number: number | undefined): State | undefined {
    return this.states.find((state) => state.number === number);
  }

  folderOf({ number }: State): string {
    return join(this.#folder, String(number));
  }

  filesOf(state: State): EnvironmentFiles {
    return readEnvironmentFiles(this.folderOf(state));
  }

  lockfileOf(state: State): Lockfile {
    return readLockfile(join(this.folderOf(state), LOCKFILE_NAME)) ?? EMPTY_LOCKFILE;
  }

  /** Whether `files` lock what the current state does. */
  isAt(files: EnvironmentFiles): boolean {
    return !!this.current && haveSameLockfile(this.filesOf(this.current), files);
  }

  /** Where one rollback after another leads from `files`. */
  statesBefore(files: EnvironmentFiles): State[] {
    const line: State[] = [];
    for (let state = this.current; state && !line.includes(state); state = this.find(state.parent))
      line.push(state);
    return this.isAt(files) ? line.slice(1) : line;
  }

  /** The new state becomes the current one. */
  add(files: EnvironmentFiles, action: string): State {
    const number = (this.states.at(-1)?.number ?? 0) + 1;
    const state = { number, time: new Date().toISOString(), action, parent: this.#list.current };
    // A run that was killed may have left files under this number.
    rmSync(this.folderOf(state), { recursive: true, force: true });
    writeEnvironmentFiles(this.folderOf(state), files);
    const states = [...this.states, state];
    const dropped = states.splice(0, states.length - MOST_STATES);
    this.#save({ current: number, states });
    for (const old of dropped) rmSync(this.folderOf(old), { recursive: true, force: true });
    return state;
  }

  returnTo({ number }: State): void {
    this.#save({ current: number, states: this.states });
  }

  #save(list: StateList): void {
    writeFileAtomic(this.#listPath, `${JSON.stringify(list, undefined, 2)}\n`);
    this.#list = list;
  }
}
