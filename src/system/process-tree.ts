import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const GRACE_MILLISECONDS = 2000;
const POLL_MILLISECONDS = 20;

/**
 * Its second line is missing only if tspack was killed. TERM lets a program end what it started in
 * other sessions. KILL then goes to the group and, where /proc shows them, to the session's others.
 */
const WATCHDOG = `read id && ! read line || exit
kill -TERM -"$id" && sleep 0.1 && kill -KILL -"$id"
for file in /proc/[0-9]*/stat; do
  read -r fields < "$file" || continue
  set -- \${fields##*) }
  [ "$4" != "$id" ] || kill -KILL "\${fields%% *}"
done`;

function signalQuietly(id: number, name: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(id, name);
  } catch {
    return false;
  }
}

function statusFields(id: number): string[] {
  try {
    const text = readFileSync(`/proc/${id}/stat`, "utf8");
    return text.slice(text.lastIndexOf(")") + 2).split(" ");
  } catch {
    return [];
  }
}

/** The live processes of the leader's session or among `known`, with all their descendants. */
function livingMembers(leader: number, known: readonly number[]): number[] {
  if (!existsSync("/proc/self/stat")) return signalQuietly(-leader, 0) ? [-leader] : [];
  const living = readdirSync("/proc")
    .map(Number)
    .filter(Number.isInteger)
    .map((id) => {
      const [state, parent, , session] = statusFields(id);
      return { id, state, parent: Number(parent), session: Number(session) };
    })
    .filter(({ state }) => state !== "Z");
  const found = living.filter(({ id, session }) => session === leader || known.includes(id));
  const members = new Set(found.map(({ id }) => id));
  for (const member of members) {
    for (const { id, parent } of living) if (parent === member) members.add(id);
  }
  return [...members];
}

async function endTree(leader: number): Promise<void> {
  let members = livingMembers(leader, []);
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
  const watchdog = spawn("/bin/sh", ["-c", WATCHDOG], {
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
    watch(leader) {
      watchdog.stdin?.write(`${leader}\n`);
      end = () => void (ending = endTree(leader));
      signal.addEventListener("abort", end);
    },
    async release() {
      signal.removeEventListener("abort", end);
      await ending;
      await new Promise<void>((resolve) => watchdog.stdin?.end("\n\n", resolve) ?? resolve());
    },
  };
}
