import type { ProgressEvent, Reporter } from "../../context/reporter.ts";
import type { IndexProgress } from "../../repo/index/stored-index.ts";
import type { Warn } from "../../system/errors.ts";
import type { GlobalOptions } from "../options/global.ts";
import type { CommandContext } from "../parser/command.ts";
import { showFailures, showLogExcerpt } from "./install-failures.ts";
import { installedLine } from "./install-lines.ts";
import { InstallProgress } from "./install-progress.ts";
import { printSolution } from "./solution.ts";
import { solveProgress, type SolveProgress } from "./solve-progress.ts";
import { Terminal } from "./terminal.ts";

/** Prints what operations report. */
export class TerminalReporter implements Reporter {
  #install: InstallProgress | undefined;
  #solve: SolveProgress | undefined;
  #nextIndexLine = 0;

  constructor(
    private readonly terminal: Terminal,
    private readonly options: Pick<GlobalOptions, "verbose" | "debug" | "backtrace">,
  ) {}

  readonly status = (message: string): void => this.terminal.status(message);
  readonly note = (message: string): void => this.terminal.note(message);
  readonly warn: Warn = (message) => this.terminal.warn(message);
  readonly askSecret = (question: string): Promise<string | undefined> =>
    this.terminal.askSecret(question);

  readonly emit = (event: ProgressEvent): void => {
    const { terminal, options } = this;
    switch (event.kind) {
      case "indexing":
        return this.#showIndexing(event);
      case "solving":
        return (this.#solve ??= solveProgress(terminal)).report(event.activity);
      case "solved":
        this.#solve?.finish();
        this.#solve = undefined;
        return;
      case "locked":
        return printSolution(terminal, event);
      case "log":
        return terminal.writeMessage(event.output);
      case "test-failed":
        return showLogExcerpt(terminal, event.logPath);
      case "already-installed": {
        const detail = `${event.prefix} ${terminal.paint("dim", "(already installed)")}`;
        return terminal.print(installedLine(event.node, detail, terminal.paint));
      }
      case "install-started":
        this.#install = new InstallProgress(terminal, {
          verbose: event.verbose || options.verbose,
          canRedraw: event.mayRedraw,
          prefixOf: event.prefixOf,
          recordedSeconds: event.recordedSeconds,
        });
        return;
      case "install-ended":
        this.#install?.close();
        this.#install = undefined;
        return showFailures(terminal, event.results, {
          wholeLog: event.showLogOnError,
          showStack: options.debug || options.backtrace,
        });
      default:
        return this.#install?.report(event);
    }
  };

  #showIndexing({ namespace, done, total }: IndexProgress): void {
    const { terminal } = this;
    if (Date.now() < this.#nextIndexLine && done < total) return;
    this.#nextIndexLine = Date.now() + (terminal.messagesAreTerminal ? 100 : 5000);
    const line = `Indexing the recipes of ${namespace}: ${done} of ${total}`;
    if (!terminal.messagesAreTerminal) return terminal.note(line);
    const arrow = terminal.paintMessage("blue", "==>");
    terminal.writeMessage(`\r\u001b[K${done === total ? "" : `${arrow} ${line}\r`}`);
  }
}

class MessageTerminal extends Terminal {
  override readonly outputIsTerminal = this.messagesAreTerminal;
  override readonly paint = this.paintMessage;

  override write(text: string | Uint8Array): void {
    this.writeMessage(text);
  }
}

/** The context with all that operations report on standard error, so that standard output can be piped. */
export function reportingAside(context: CommandContext): CommandContext {
  const terminal = new MessageTerminal(context.variables, context.options);
  return { ...context, terminal, reporter: new TerminalReporter(terminal, context.options) };
}
