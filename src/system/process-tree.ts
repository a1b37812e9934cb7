import { spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import {
  livingMembers,
  MARK_VARIABLE,
  markedWith,
  ownTag,
  signalQuietly,
} from "./process-family.ts";

const GRACE_MILLISECONDS = 2000;
const POLL_MILLISECONDS = 20;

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

async function endTree(leader: number, mark: string): Promise<void> {
  let members = livingMembers([leader], markedWith(mark));
  for (const id of members) signalQuietly(id, "SIGTERM");
  for (
    const deadline = Date.now() + GRACE_MILLISECONDS;
    members.length > 0 && Date.now() < deadline;
  ) {
    await sleep(POLL_MILLISECONDS);
    members = livingMembers([leader], members);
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
  const mark = `${ownTag()}${Math.random().toString(36).slice(2)}-`;
  const watchdog = spawn("/bin/sh", ["-c", WATCHDOG, "watchdog", `${MARK_VARIABLE}=${mark}`], {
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
    variables: { [MARK_VARIABLE]: mark },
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
