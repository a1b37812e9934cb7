import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const GRACE_MILLISECONDS = 2000;
const POLL_MILLISECONDS = 20;

/** Inherited by all that a guarded process starts, also by what leaves its session and its parent. */
const MARK_VARIABLE = "TSPACK_PROCESS_TREE";

/**
 * It reads the leader's id, and then a line that is missing only if tspack was killed. The mark
 * finds those outside the group, and the leader too if the kill came before its id was sent.
 */
const WATCHDOG = `read id && read line && exit
kill -TERM -"$id"; sleep 0.1; kill -KILL -"$id"
for round in 1 2 3; do
  ids=$(grep -lzxF "$1" /proc/[0-9]*/environ | cut -d / -f 3)
  [ -n "$ids" ] || exit
  kill -KILL $ids
done`;

function signalQuietly(id: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(id, name);
  } catch {
    return false;
  }
}

function readAbout(id: number, file: "stat" | "environ"): string {
  try {
    return readFileSync(`/proc/${id}/${file}`, "latin1");
  } catch {
    return "";
  }
}

function statusFields(id: number): string[] {
  const text = readAbout(id, "stat");
  return text.slice(text.lastIndexOf(")") + 2).split(" ");
}

function allIds(): number[] {
  return existsSync("/proc/self/stat")
    ? readdirSync("/proc").map(Number).filter(Number.isInteger)
    : [];
}

/** The live processes of the leader's session or among `known`, with all their descendants. */
function livingMembers(leader: number, known: readonly number[]): number[] {
  const ids = allIds();
  if (ids.length === 0) return signalQuietly(-leader, 0) ? [-leader] : [];
  const living = ids
    .map((id) => {
      const [state, parent, , session] = statusFields(id);
      return { id, state, parent: Number(parent), session: Number(session) };
    })
    .filter(({ state }) => state !== "Z" && state !== "");
  const found = living.filter(({ id, session }) => session === leader || known.includes(id));
  const members = new Set(found.map(({ id }) => id));
  for (const member of members) {
    for (const { id, parent } of living) if (parent === member) members.add(id);
  }
  return [...members];
}

async function endTree(leader: number, mark: string): Promise<void> {
  const marked = allIds().filter((id) => readAbout(id, "environ").split("\0").includes(mark));
  let members = livingMembers(leader, marked);
  for (const id of members) signalQuietly(id, "SIGTERM");
  for (
    const deadline = Date.now() + GRACE_MILLISECONDS;
    members.length > 0 && Date.now() < deadline;
  ) {
    await sleep(POLL_MILLISECONDS);
    members = livingMembers(leader, members);
  }
  for (const id of members) signalQuietly(id, "SIGKILL");
}

export interface TreeGuard {
  /** To add to the leader's environment. */
  readonly variables: Readonly<Record<string, string>>;
  watch(leader: number): void;
  /** Once the leader has exited, or could not be started. */
  release(): Promise<void>;
}

/**
 * Ends a session leader and its descendants when `signal` is aborted or tspack dies: an orphaned
 * build would go on writing into a prefix whose lock is free. The guard starts before the leader,
 * as starting it takes long enough for a kill to fall in between.
 */
export function guardProcessTree(signal: AbortSignal): TreeGuard {
  const unique = `${process.pid}-${Math.random().toString(36).slice(2)}`;
  const mark = `${MARK_VARIABLE}=${unique}`;
  const watchdog = spawn("/bin/sh", ["-c", WATCHDOG, "watchdog", mark], {
    stdio: ["pipe", "ignore", "ignore"],
    env: { PATH: "/usr/bin:/bin" },
    cwd: "/",
    detached: true,
  });
  // The build matters more than its watchdog.
  watchdog.on("error", () => undefined).unref();
  watchdog.stdin?.on("error", () => undefined);

  let end = (): void => undefined;
  let ending: Promise<void> | undefined;
  return {
    variables: { [MARK_VARIABLE]: unique },
    watch(leader) {
      watchdog.stdin?.write(`${leader}\n`);
      end = () => void (ending = endTree(leader, mark));
      signal.addEventListener("abort", end);
    },
    async release() {
      signal.removeEventListener("abort", end);
      await ending;
      await new Promise<void>((resolve) => watchdog.stdin?.end("\n\n", resolve) ?? resolve());
    },
  };
}
