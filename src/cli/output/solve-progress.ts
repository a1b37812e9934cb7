import type { Terminal } from "./terminal.ts";

/** Most solves end sooner than anyone would wonder. */
const QUIET_MILLISECONDS = 2000;

export interface SolveProgress {
  readonly report: (activity: string) => void;
  finish(): void;
}

/** One line that keeps changing on a terminal, and a line every ten seconds elsewhere. */
export function solveProgress(terminal: Terminal): SolveProgress {
  const isLive = terminal.messagesAreTerminal;
  const start = Date.now();
  let next = start + (isLive ? QUIET_MILLISECONDS : 10_000);
  let isShown = false;
  const finish = (): void => {
    if (!isShown) return;
    isShown = false;
    terminal.writeMessage("\r\u001b[K");
  };
  return {
    finish,
    report(activity) {
      const now = Date.now();
      if (now < next) return;
      next = now + (isLive ? 200 : 10_000);
      const line = `Solving for ${Math.round((now - start) / 1000)} s: ${activity}`;
      if (!isLive) return terminal.note(line);
      finish();
      terminal.writeMessage(line.slice(0, terminal.columns - 1));
      isShown = true;
    },
  };
}
