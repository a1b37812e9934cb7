/* Finds what tspack has started, through /proc. Without that, only process groups are known. */
import { existsSync, readdirSync, readFileSync } from "node:fs";

/** Inherited by all that a guarded process starts, also by what leaves its session and its parent. */
export const MARK_VARIABLE = "TSPACK_PROCESS_TREE";

const PATIENCE_MILLISECONDS = 2000;
const POLL_MILLISECONDS = 2;

/** Tells this run of tspack from every other. The marks of its processes start with it. */
export const ownTag = (): string => `${process.pid}-${performance.timeOrigin}-`;

export function signalQuietly(id: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(id, name);
  } catch {
    return false;
  }
}

function readAbout(id: number, file: "stat" | "environ" | "cmdline"): string {
  try {
    return readFileSync(`/proc/${id}/${file}`, "latin1");
  } catch {
    return "";
  }
}

function statusOf(id: number): { id: number; lives: boolean; parent: number; session: number } {
  const text = readAbout(id, "stat");
  const [state, parent, , session] = text.slice(text.lastIndexOf(")") + 2).split(" ");
  return { id, lives: text !== "" && state !== "Z", parent: +parent, session: +session };
}

function allIds(): number[] {
  if (!existsSync("/proc/self/stat")) return [];
  return readdirSync("/proc").map(Number).filter(Number.isInteger);
}

export function markedWith(start: string): number[] {
  const wanted = `\0${MARK_VARIABLE}=${start}`;
  return allIds().filter((id) => `\0${readAbout(id, "environ")}`.includes(wanted));
}

/** The live processes of the leaders' sessions or among `known`, with all their descendants. */
export function livingMembers(leaders: readonly number[], known: readonly number[]): number[] {
  const ids = allIds();
  if (ids.length === 0) return leaders.map((id) => -id).filter((id) => signalQuietly(id, 0));
  const living = ids.map(statusOf).filter(({ lives }) => lives);
  const found = living.filter(({ id, session }) => leaders.includes(session) || known.includes(id));
  const members = new Set(found.map(({ id }) => id));
  for (const member of members) {
    for (const { id, parent } of living) if (parent === member) members.add(id);
  }
  return [...members];
}

/**
 * Kills what a dead run of tspack has left running, and returns once that is gone. Its watchdog
 * does the same, but its locks are free before the watchdog has so much as woken up.
 */
export function endOrphansOf(tag: string): void {
  // A process gives up its memory, and so its command line, before its locks.
  if (!/^\d+-[\d.]+-$/.test(tag) || readAbout(parseInt(tag), "cmdline") !== "") return;
  const marked = markedWith(tag);
  const sessions = marked.map((id) => statusOf(id).session);
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  const deadline = Date.now() + PATIENCE_MILLISECONDS;
  let members = marked.length > 0 ? livingMembers(sessions, marked) : [];
  while (members.length > 0 && Date.now() < deadline) {
    for (const id of members) signalQuietly(id, "SIGKILL");
    Atomics.wait(sleeper, 0, 0, POLL_MILLISECONDS);
    members = livingMembers(sessions, members);
  }
}
