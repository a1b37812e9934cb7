import { spawn, type ChildProcess, type StdioOptions } from "node:child_process";
import { closeSync, existsSync, openSync } from "node:fs";
import type { Socket } from "node:net";
import type { Readable } from "node:stream";
import { hasErrorCode, messageOf, TspackError } from "./errors.ts";
import { openPipe } from "./process-pipe.ts";
import { guardProcessTree } from "./process-tree.ts";

/** Holds the path of the make jobserver's pipe. A process started with it gets that as 3 and 4. */
export const JOBSERVER_VARIABLE = "TSPACK_JOBSERVER";

export interface ProcessOptions {
  readonly cwd?: string;
  /** The whole environment. By default tspack's own. */
  readonly variables?: Readonly<Record<string, string | undefined>>;
  /** Standard input. Empty by default. */
  readonly input?: string | Uint8Array;
  /** Receives standard output and standard error, in the order written. */
  readonly onOutput?: (output: Uint8Array) => void;
  /**
   * With a signal, the process and all that it starts end when that is aborted, and when tspack
   * dies. They then have no terminal to ask questions on.
   */
  readonly signal?: AbortSignal;
  /** Return an unsuccessful status instead of throwing. */
  readonly allowFailure?: boolean;
}

export interface StartOptions extends ProcessOptions {
  /** Standard output is the caller's to read; `onOutput` gets standard error alone. */
  readonly separateOutput?: boolean;
  /** Standard input stays open for the caller to write to. */
  readonly keepInputOpen?: boolean;
}

export interface StartedProcess {
  readonly child: ChildProcess;
  /** The exit status (128 and more for a signal), once all output has been passed on. */
  readonly finished: Promise<number>;
  /** Whether tspack stays alive for this process, as it does at first. */
  keepWaiting(waits: boolean): void;
}

/** A daemon that a build leaves behind holds the output open for ever. */
const DRAIN_MILLISECONDS = 250;
const QUOTED_OUTPUT_BYTES = 2000;

/** A command as it could be pasted into a shell. */
export function formatCommand(program: string, args: readonly string[]): string {
  return [program, ...args]
    .map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`))
    .join(" ");
}

function startError(program: string, cwd: string | undefined, cause: unknown): TspackError {
  if (cwd !== undefined && !existsSync(cwd)) {
    return new TspackError("PROCESS_FAILED", `Cannot run ${program}: ${cwd} does not exist.`);
  }
  if (hasErrorCode(cause, "ENOENT")) {
    return new TspackError("PROGRAM_NOT_FOUND", `Cannot find the program ${program}.`, {
      hint: "Install it, or put its folder on PATH.",
      cause,
    });
  }
  return new TspackError("PROCESS_FAILED", `Cannot run ${program}: ${messageOf(cause)}`, { cause });
}

function drained(stream: Readable): Promise<void> {
  return new Promise((resolve) => {
    if (stream.closed) return resolve();
    const timer = setTimeout(() => setImmediate(() => stream.destroy()), DRAIN_MILLISECONDS);
    stream.once("close", () => {
      clearTimeout(timer);
      resolve();
    });
  });
}

/** The status that a shell would report. */
export function exitStatus(code: number | null, signal: NodeJS.Signals | null): number {
  return code ?? 128 + process.getBuiltinModule("node:os").constants.signals[signal ?? "SIGKILL"];
}

function openJobserver(variables: ProcessOptions["variables"]): number[] {
  const path = variables?.[JOBSERVER_VARIABLE];
  return path && existsSync(path) ? [openSync(path, "r+")] : [];
}

/**
 * Starts a build's command, or a process that the caller talks to. Its output goes to a real pipe:
 * with the socket that Node and execa give, `echo > /dev/stderr` fails.
 */
export function startProcess(
  program: string,
  args: readonly string[],
  options: StartOptions = {},
): StartedProcess {
  const { cwd, variables, input, onOutput, signal, separateOutput, keepInputOpen } = options;
  signal?.throwIfAborted();
  const jobserver = openJobserver(variables);
  const pipe = onOutput && openPipe();
  const stdio: StdioOptions = [
    input === undefined && !keepInputOpen ? "ignore" : "pipe",
    separateOutput ? "pipe" : (pipe?.writeEnd ?? "ignore"),
    pipe?.writeEnd ?? "pipe",
    ...jobserver,
    ...jobserver,
  ];
  const guard = signal && guardProcessTree(signal);
  const env = guard ? { ...(variables ?? process.env), ...guard.variables } : variables;
  let child: ChildProcess;
  try {
    child = spawn(program, args, { cwd, env, stdio, detached: signal !== undefined });
    if (child.pid !== undefined) guard?.watch(child.pid);
  } catch (error) {
    void guard?.release();
    pipe?.reader.destroy();
    throw startError(program, cwd, error);
  } finally {
    for (const descriptor of [...jobserver, ...(pipe ? [pipe.writeEnd] : [])])
      closeSync(descriptor);
  }
  if (onOutput) pipe?.reader.on("data", onOutput);
  child.stderr?.resume();
  // A program need not read its input.
  child.stdin?.on("error", () => undefined);
  if (!keepInputOpen) child.stdin?.end(input);

  const finished = new Promise<number>((resolve, reject) => {
    child.once("error", (error) => reject(startError(program, cwd, error)));
    child.once("exit", (code, signalName) => resolve(exitStatus(code, signalName)));
  }).finally(async () => {
    await guard?.release();
    const streams = [pipe?.reader, child.stderr].filter((stream) => !!stream);
    await Promise.all(streams.map(drained));
  });
  const keepWaiting = (waits: boolean): void => {
    const streams = [child.stdout, child.stderr] as (Socket | null)[];
    for (const handle of [child, pipe?.reader, ...streams]) handle?.[waits ? "ref" : "unref"]();
  };
  return { child, finished, keepWaiting };
}

function failure(program: string, args: readonly string[], status: number, said = ""): TspackError {
  const detail = said.trim() === "" ? "" : `\n${said.trim().slice(-QUOTED_OUTPUT_BYTES)}`;
  const message = `Command exited with status ${status}: ${formatCommand(program, args)}${detail}`;
  return new TspackError("PROCESS_FAILED", message);
}

/** Runs a program to its end and returns its exit status, which is 0 without `allowFailure`. */
export async function runProcess(
  program: string,
  args: readonly string[],
  options: ProcessOptions = {},
): Promise<number> {
  if (!options.onOutput) return (await captureProcess(program, args, options)).status;
  const status = await startProcess(program, args, options).finished;
  options.signal?.throwIfAborted();
  if (status !== 0 && !options.allowFailure) throw failure(program, args, status);
  return status;
}

export interface CapturedProcess {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a program to its end and returns what it printed. A failure quotes its last words. */
export async function captureProcess(
  program: string,
  args: readonly string[],
  options: Omit<ProcessOptions, "onOutput"> = {},
): Promise<CapturedProcess> {
  const { cwd, variables = process.env, input, signal } = options;
  const { execa } = await import("execa");
  signal?.throwIfAborted();
  const jobserver = openJobserver(variables);
  const guard = signal && guardProcessTree(signal);
  const child = execa(program, args, {
    cwd,
    env: { ...variables, ...guard?.variables },
    extendEnv: false,
    input,
    stdio: [
      input === undefined ? "ignore" : "pipe",
      "pipe",
      "pipe",
      ...jobserver,
      ...jobserver,
    ] as ["pipe", "pipe", "pipe"],
    detached: guard !== undefined,
    // The guard does that, without taking this process's signals.
    cleanup: false,
    reject: false,
    stripFinalNewline: false,
    maxBuffer: Infinity,
  });
  jobserver.forEach((descriptor) => closeSync(descriptor));
  if (child.pid !== undefined) guard?.watch(child.pid);
  void child.once("exit", () => void Promise.all([child.stdout, child.stderr].map(drained)));
  const { exitCode, signal: ending, stdout, stderr, cause } = await child;
  await guard?.release();
  if (child.pid === undefined) throw startError(program, cwd, cause);
  const status = exitStatus(exitCode ?? null, ending ?? null);
  options.signal?.throwIfAborted();
  if (status !== 0 && !options.allowFailure) throw failure(program, args, status, stderr || stdout);
  return { status, stdout, stderr };
}
