import { basename, dirname, join, resolve } from "node:path";
import picomatch from "picomatch";
import { existsSync, mkdirSync, readFileSync, readdirSync } from "../system/any-name-fs.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { copyWritable } from "../system/copy-writable.ts";
import { TspackError } from "../system/errors.ts";
import {
  captureProcess,
  formatCommand,
  JOBSERVER_VARIABLE,
  runProcess,
  type ProcessOptions,
} from "../system/process.ts";
import type { BuildRequest } from "./behaviour.ts";
import type { BuildContext, CommandOptions, PackageContext } from "./context.ts";

export type BuildState = Pick<
  BuildContext,
  "buildDirectory" | "directory" | "env" | "buildSystemFlags"
> & {
  readonly parallel: boolean;
  /** Holds the commands that have not ended yet. */
  readonly running: Set<Promise<unknown>>;
};

function copyInto(destination: string, patterns: readonly string[], cwd: string): void {
  mkdirSync(destination, { recursive: true });
  for (const pattern of patterns) {
    const folder = resolve(cwd, dirname(pattern));
    const isMatch = picomatch(basename(pattern));
    const matches = existsSync(folder) ? readdirSync(folder).filter((name) => isMatch(name)) : [];
    if (matches.length === 0)
      throw new TspackError("FILES_NOT_FOUND", `Nothing in ${cwd} matches ${pattern}.`);
    for (const name of matches) copyWritable(join(folder, name), join(destination, name));
  }
}

function replaceIn(path: string, pattern: string | RegExp, replacement: string): void {
  // Latin-1 keeps every byte, whatever the file's encoding.
  const bytewise = (text: string): string => Buffer.from(text).toString("latin1");
  const before = readFileSync(path, "latin1");
  const everywhere =
    typeof pattern === "string"
      ? bytewise(pattern)
      : new RegExp(pattern, `${pattern.flags.replace("g", "")}g`);
  if (
    typeof everywhere === "string" ? !before.includes(everywhere) : before.search(everywhere) < 0
  ) {
    throw new TspackError("PATTERN_NOT_FOUND", `${path} does not hold ${String(pattern)}.`);
  }
  const after =
    typeof everywhere === "string"
      ? before.replaceAll(everywhere, () => bytewise(replacement))
      : before.replaceAll(everywhere, bytewise(replacement));
  writeFileAtomic(path, Buffer.from(after, "latin1"), { durable: false });
}

export function buildContext(
  base: PackageContext,
  build: BuildRequest,
  state: BuildState,
): BuildContext {
  const { directory, env, parallel, running } = state;
  const jobs = parallel ? build.jobs : 1;
  const log = (message: string): void => build.log(`==> ${message}\n`);

  function announce(
    program: string,
    args: readonly string[],
    options: CommandOptions = {},
  ): ProcessOptions {
    log(formatCommand(program, args));
    const cwd = resolve(directory, options.cwd ?? ".");
    const alone = parallel ? {} : { MAKEFLAGS: undefined, [JOBSERVER_VARIABLE]: undefined };
    const variables = { ...env, ...alone, PWD: cwd, ...options.env };
    return {
      cwd,
      variables,
      input: options.input,
      allowFailure: options.allowFailure,
      signal: build.signal,
    };
  }

  function track<Result>(started: Promise<Result>): Promise<Result> {
    const command: Promise<Result> = started.finally(() => running.delete(command));
    running.add(command);
    return command;
  }

  const run: BuildContext["run"] = (program, args = [], options) =>
    track(runProcess(program, args, { ...announce(program, args, options), onOutput: build.log }));

  return {
    ...base,
    sourceDirectory: build.sourceDirectory,
    runTests: build.runTests,
    buildDirectory: state.buildDirectory,
    buildSystemFlags: state.buildSystemFlags,
    directory,
    env,
    jobs,
    log,
    run,
    capture: (program, args = [], options) =>
      track(
        captureProcess(program, args, announce(program, args, options)).then(
          ({ stdout }) => stdout,
        ),
      ),
    // A -j of its own would take make out of the jobserver that all builds share.
    make: (args = [], options) =>
      run("make", parallel && env[JOBSERVER_VARIABLE] ? args : [`-j${jobs}`, ...args], options),
    copyToPrefix: (patterns, folder) =>
      copyInto(resolve(base.prefix, folder), [patterns].flat(), directory),
    replaceInFile: (file, pattern, replacement) =>
      replaceIn(resolve(directory, file), pattern, replacement),
  };
}
