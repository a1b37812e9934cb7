import type { Variables } from "../shell/modification.ts";
import { withEngineTuned } from "./engine-tuning.ts";
import { untilInterrupted } from "./interruption.ts";
import { settingsFrom, type GlobalOptions } from "./options/global.ts";
import { TerminalReporter } from "./output/terminal-reporter.ts";
import type { Terminal } from "./output/terminal.ts";
import type { CommandContext } from "./parser/command.ts";

/** The context of a command: it reports to `terminal`, and stops at Ctrl-C. */
export function commandContext(
  options: GlobalOptions,
  variables: Variables,
  terminal: Terminal,
): CommandContext {
  return {
    settings: settingsFrom(options),
    variables,
    workingDirectory: process.cwd(),
    reporter: new TerminalReporter(terminal, options),
    includeFetches: { isFetching: false, outcomes: new Map() },
    interruptible: untilInterrupted,
    computing: withEngineTuned,
    closeAtEnd() {},
    terminal,
    options,
  };
}
