import { fstatSync, statSync } from "node:fs";
import type { Variables } from "../../shell/modification.ts";
import { hasErrorCode, TspackError, type Warn } from "../../system/errors.ts";
import { STYLES, type Paint } from "../../system/paint.ts";
import { writeToDescriptor } from "../../system/write-descriptor.ts";

const STANDARD_INPUT = 0;
const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;
/** A job's input is often a pipe that stays open and silent, and the job must not hang on it. */
const PIPE_PATIENCE_MILLISECONDS = 2000;

/** `node:tty` loads the whole network stack, so ask it only about what could be a terminal. */
function isTerminal(descriptor: number): boolean {
  try {
    const status = fstatSync(descriptor);
    if (!status.isCharacterDevice() || status.rdev === statSync("/dev/null").rdev) return false;
  } catch {
    return false;
  }
  return process.getBuiltinModule("node:tty").isatty(descriptor);
}

async function readLine(signal?: AbortSignal): Promise<string | undefined> {
  const { createInterface } = await import("node:readline");
  // The terminal's own line editing leaves Ctrl-C a signal.
  const lines = createInterface({ input: process.stdin, terminal: false, signal });
  const line = await new Promise<string | undefined>((resolve) => {
    if (process.stdin.readableEnded) resolve(undefined);
    lines.once("line", resolve).once("close", () => resolve(undefined));
  });
  lines.close();
  return line?.trim();
}

export interface TerminalSettings {
  readonly color?: string;
  /** Start each message with the time. */
  readonly timestamp?: boolean;
}

/** As Spack writes it, for the scripts that read logs: 2024-05-31-13:00:00.123000. */
function localTime(): string {
  const now = new Date();
  const shifted = new Date(now.getTime() - now.getTimezoneOffset() * 60_000);
  return shifted.toISOString().replace("T", "-").replace("Z", "000");
}

/** Everything that the user sees. Results go to standard output, the rest to standard error. */
export class Terminal {
  /** Colours text meant for standard output. */
  readonly paint: Paint;
  /** Colours text meant for standard error. */
  readonly paintMessage: Paint;
  readonly outputIsTerminal = isTerminal(STANDARD_OUTPUT);
  readonly messagesAreTerminal = isTerminal(STANDARD_ERROR);
  /** Lets a live display take its lines away before anything else is written. */
  beforeWrite: (() => void) | undefined;
  /** Whether standard output is for JSON. A failure is then given there too. */
  isForJson = false;
  hasOutput = false;
  readonly #warned = new Set<string>();
  readonly #closed = new Set<number>();
  readonly #stampsTime: boolean;

  constructor(variables: Variables, { color, timestamp = false }: TerminalSettings = {}) {
    this.#stampsTime = timestamp;
    const choice = color ?? variables.SPACK_COLOR ?? "auto";
    const painter = (terminal: boolean): Paint =>
      choice === "always" ||
      (choice === "auto" && terminal && !variables.NO_COLOR && variables.TERM !== "dumb")
        ? (style, text) => (text === "" ? "" : `\u001b[${STYLES[style]}m${text}\u001b[0m`)
        : (_style, text) => text;
    this.paint = painter(this.outputIsTerminal);
    this.paintMessage = painter(this.messagesAreTerminal);
  }

  get inputIsTerminal(): boolean {
    return isTerminal(STANDARD_INPUT);
  }

  get columns(): number {
    return (this.outputIsTerminal && process.stdout.columns) || 80;
  }

  /** Writes to standard output as it is. */
  write(text: string | Uint8Array): void {
    this.hasOutput = true;
    this.#write(STANDARD_OUTPUT, text);
  }

  /** Writes to standard error as it is. */
  writeMessage(text: string | Uint8Array): void {
    this.#write(STANDARD_ERROR, text);
  }

  /** A line of the command's result. */
  print(line = ""): void {
    this.write(`${line}\n`);
  }

  /** The result of a command under `--json`. */
  printJson(value: unknown): void {
    this.print(JSON.stringify(value));
  }

  /** What every message starts with. */
  get arrow(): string {
    return this.#stampsTime ? `==> [${localTime()}]` : "==>";
  }

  /** Says on standard output what the command did. */
  status(message: string): void {
    this.print(`${this.paint("blue", this.arrow)} ${message}`);
  }

  /** Says something beside the result, on standard error, where it cannot spoil JSON or shell code. */
  note(message: string): void {
    this.writeMessage(`${this.paintMessage("blue", this.arrow)} ${message}\n`);
  }

  /** Each distinct warning is shown once. */
  readonly warn: Warn = (message) => {
    if (this.#warned.has(message)) return;
    this.#warned.add(message);
    this.writeMessage(`${this.paintMessage("yellow", `${this.arrow} Warning:`)} ${message}\n`);
  };

  /** Asks a yes-or-no question. Input that is no terminal must answer it, or `flag` is named. */
  async confirm(question: string, flag = "-y"): Promise<boolean> {
    const prompt = `${question} [y/N] `;
    const answer =
      (await (this.inputIsTerminal
        ? this.ask(prompt)
        : readLine(AbortSignal.timeout(PIPE_PATIENCE_MILLISECONDS)))) ?? "";
    if (!this.inputIsTerminal) {
      if (!/^(y|yes|n|no)$/i.test(answer)) {
        const message = `Cannot ask "${question}" without a terminal.`;
        throw new TspackError("CONFIRMATION_NEEDED", message, { hint: `Add ${flag} to go ahead.` });
      }
      this.writeMessage(`${prompt}${answer}\n`);
    }
    return /^y(es)?$/i.test(answer);
  }

  /** A line from the user, trimmed. Nothing at the end of input. See `inputIsTerminal` first. */
  async ask(question: string): Promise<string | undefined> {
    this.writeMessage(question);
    const answer = await readLine();
    if (answer === undefined) this.writeMessage("\n");
    return answer;
  }

  /** A line that is not shown as it is typed. Nothing without a terminal. */
  async askSecret(question: string): Promise<string | undefined> {
    if (!this.inputIsTerminal) return undefined;
    const { createInterface } = await import("node:readline");
    // It turns the terminal's echo off, and has no output for its own.
    const lines = createInterface({ input: process.stdin, terminal: true });
    this.writeMessage(question);
    const answer = await new Promise<string | undefined>((resolve) => {
      lines.once("line", resolve).once("close", () => resolve(undefined));
    });
    lines.close();
    this.writeMessage("\n");
    return answer;
  }

  /** Synchronous, so that nothing is lost at exit and Node's streams need not load. */
  #write(descriptor: number, text: string | Uint8Array): void {
    this.beforeWrite?.();
    try {
      if (!this.#closed.has(descriptor)) writeToDescriptor(descriptor, text);
    } catch (error) {
      // A reader that has left, such as `head`, is no reason to abandon an install.
      if (!hasErrorCode(error, "EPIPE", "EBADF", "EIO")) throw error;
      this.#closed.add(descriptor);
    }
  }
}
