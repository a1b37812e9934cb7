import type { Duplex } from "node:stream";
import type { Variables } from "../shell/modification.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import { exitStatus } from "../system/process.ts";

interface ForegroundOptions {
  readonly cwd?: string;
  /** Gets the other end of the command's descriptor 3. */
  readonly onChannel?: (channel: Duplex) => void;
}

/** Runs a user's command on tspack's own terminal, and returns its exit status. */
export async function runInForeground(
  [program, ...args]: readonly string[],
  variables: Variables,
  { cwd, onChannel }: ForegroundOptions = {},
): Promise<number> {
  const { spawn } = await import("node:child_process");
  const { isatty } = await import("node:tty");
  // A terminal sends its own signals to the command too, which must not get them twice.
  const onTerminal = [0, 1, 2].some((descriptor) => isatty(descriptor));
  const forward = (signal: NodeJS.Signals): void => {
    if (!onTerminal || (signal !== "SIGINT" && signal !== "SIGQUIT")) child.kill(signal);
  };
  const signals = ["SIGINT", "SIGQUIT", "SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2"] as const;
  // Before the command starts: a signal in between would end tspack and leave the command running.
  for (const signal of signals) process.on(signal, forward);
  const child = spawn(program, args, {
    env: variables,
    cwd,
    stdio: onChannel ? [0, 1, 2, "pipe"] : "inherit",
  });
  const channel = child.stdio[3] as Duplex | undefined;
  if (channel) onChannel?.(channel);
  try {
    return await new Promise<number>((resolve, reject) => {
      child.once("error", reject).once("exit", (code, signal) => resolve(exitStatus(code, signal)));
    });
  } catch (cause) {
    if (!hasErrorCode(cause, "ENOENT", "EACCES")) throw cause;
    const problem = hasErrorCode(cause, "ENOENT")
      ? "there is no such command"
      : "it is not executable";
    throw new TspackError("CANNOT_RUN", `Cannot run ${program}: ${problem}.`, {
      hint: "Check its name. For shell syntax, use: sh -c '...'",
    });
  } finally {
    channel?.destroy();
    for (const signal of signals) process.off(signal, forward);
  }
}
