/* The sources that a developed package was built from, and how its folder differs from them. */
import { extname } from "node:path";
import { withElf } from "../elf/elf-file.ts";
import { readFileSync, utimesSync } from "../system/any-name-fs.ts";
import { hasErrorCode } from "../system/errors.ts";
import { listSources, type SourceFile } from "./list-sources.ts";

interface FileState {
  readonly stamp: string;
  /** The ctime, which also moves when an editor or `cp -p` keeps the size and the mtime. */
  readonly changed?: number;
  readonly digest?: string;
  /** A build wrote it. */
  readonly isOutput?: boolean;
  /** It appeared during a build, and has never changed between two. */
  readonly mayBeOutput?: boolean;
}

/** It is stored as JSON. */
export interface SourceSnapshot {
  readonly files: readonly (readonly [name: string, state: FileState])[];
  /** A file that was written during the build, perhaps by its user and after it was compiled. */
  readonly unsettled?: string;
  /** When the build ended, in milliseconds since 1970. */
  readonly ended: number;
}

/** Larger files are data, and go by their times alone. */
const LARGEST_HASHED_BYTES = 16 << 20;
const OUTPUT_ENDING = /\.(o|a|so|dylib|lo|la|(?<!\bgo\.)s?mod|log|status|stamp)$/;

function digestOf(folder: string, name: string, { status }: SourceFile): string | undefined {
  if (!status || status.size > LARGEST_HASHED_BYTES) return undefined;
  try {
    return process
      .getBuiltinModule("node:crypto")
      .createHash("sha1")
      .update(readFileSync(`${folder}/${name}`))
      .digest("base64");
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "EACCES")) return undefined;
    throw error;
  }
}

const isUntouched = (file: SourceFile, state: FileState | undefined): boolean =>
  state?.stamp === file.stamp && state.changed === file.status?.ctimeMs;

const haveSameDigest = (one: FileState, other: FileState): boolean =>
  one.digest !== undefined && one.digest === other.digest;

function stateOf(folder: string, name: string, file: SourceFile): FileState {
  return { stamp: file.stamp, changed: file.status?.ctimeMs, digest: digestOf(folder, name, file) };
}

/** Names the first file that differs, as in "src/a.c has changed". A file that was touched does. */
export function sourceChange(folder: string, snapshot: SourceSnapshot): string | undefined {
  const built = new Map(snapshot.files);
  for (const [name, file] of listSources(folder)) {
    const state = built.get(name);
    built.delete(name);
    if (!state) return `${name} is new`;
    if (isUntouched(file, state)) continue;
    if (state.stamp !== file.stamp || !haveSameDigest(state, stateOf(folder, name, file)))
      return `${name} has changed`;
  }
  const gone = [...built].find(([, { isOutput }]) => !isOutput);
  if (gone) return `${gone[0]} is gone`;
  return snapshot.unsettled && `${snapshot.unsettled} was written during the last build`;
}

/** The same for a build that left no snapshot, such as Spack's. */
export function sourceChangeSince(folder: string, seconds: number): string | undefined {
  for (const [name, { status }] of listSources(folder))
    if (status && status.ctimeMs > seconds * 1000) return `${name} has changed`;
  return undefined;
}

/** What a compiler writes, and the empty files by which a Makefile notes a step. */
function isBuildProduct(folder: string, name: string, { status }: SourceFile): boolean {
  if (OUTPUT_ENDING.test(name) || (status?.size === 0 && !extname(name))) return true;
  try {
    return status !== undefined && withElf(`${folder}/${name}`, () => true) === true;
  } catch {
    return false;
  }
}

/**
 * Call this as a build starts, and what it returns when the build ends. `previous` is of the last
 * build in this folder, which may have failed.
 */
export function watchSources(folder: string, previous?: SourceSnapshot): () => SourceSnapshot {
  const known = new Map(previous?.files);
  const before = new Map<string, FileState>();
  const now = new Date();
  let files = listSources(folder);
  // Make would take an edit for compiled if its time is older than the last build's objects.
  const backdated = [...files].filter(([name, file]) => {
    const state = known.get(name);
    if (!state || isUntouched(file, state) || !file.status) return false;
    const isOld = file.status.mtimeMs <= (previous?.ended ?? 0);
    return isOld && !haveSameDigest(state, stateOf(folder, name, file));
  });
  for (const [name] of backdated) utimesSync(`${folder}/${name}`, now, now);
  if (backdated.length > 0) files = listSources(folder);
  for (const [name, file] of files) {
    const state = known.get(name);
    before.set(name, state && isUntouched(file, state) ? state : stateOf(folder, name, file));
  }

  // Nothing shows who wrote a file meanwhile. In doubt it is an edit, which costs one more build.
  return () => {
    const sources = [...before].filter(([, { isOutput }]) => !isOutput);
    const endings = new Set(
      sources.flatMap(([name, one]) => (one.mayBeOutput ? [] : extname(name))),
    );
    const built = new Map(sources);
    let unsettled: string | undefined;
    for (const [name, file] of listSources(folder)) {
      const earlier = before.get(name);
      const state = earlier && isUntouched(file, earlier) ? earlier : stateOf(folder, name, file);
      // A second build has written it, and no source is named like it: a.d, but not version.c.
      const recurs = earlier?.isOutput || (earlier?.mayBeOutput && !endings.has(extname(name)));
      if (earlier && (state === earlier || haveSameDigest(earlier, state)))
        built.set(name, { ...earlier, ...state });
      else if (!file.isTracked && (recurs || isBuildProduct(folder, name, file)))
        built.set(name, { ...state, isOutput: true });
      else {
        built.set(name, { ...state, mayBeOutput: !earlier || earlier.mayBeOutput });
        unsettled ??= name;
      }
    }
    return { files: [...built], unsettled, ended: Date.now() };
  };
}
