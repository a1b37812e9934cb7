import type { IncludeFetches } from "../config/config-inputs.ts";
import type { Variables } from "../shell/modification.ts";
import type { Reporter } from "./reporter.ts";

/** What a run is told besides its config files. */
export interface ContextSettings {
  /** False is none. Without this, it is the one that SPACK_ENV names. */
  readonly environment?: { readonly name: string; readonly isFolder?: boolean } | false;
  /** Folders or files of config, lowest first. */
  readonly scopes: readonly string[];
  /** Values above all files, such as "config:build_jobs:4". */
  readonly assignments: readonly string[];
  /** Whether the run stops at config that it would ignore, as one that changes something does. */
  readonly isStrict?: boolean;
}

export interface Closable {
  close(): Promise<void> | void;
}

/**
 * What one run of tspack starts from. Config, repositories, store and the rest are opened from it
 * on first use, by `configOf`, `reposOf`, `storeOf` and their like.
 */
export interface Context {
  readonly settings: ContextSettings;
  readonly variables: Variables;
  readonly workingDirectory: string;
  readonly reporter: Reporter;
  readonly includeFetches: IncludeFetches;
  /** Gives work that can stop cleanly the signal to stop at. The command line wires Ctrl-C to it. */
  interruptible<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result>;
  /** Runs a long computation. The command line tunes V8 for it. */
  computing<Result>(work: () => Promise<Result>): Promise<Result>;
  /** Takes what holds files or processes. A command leaves those to its exit, but a program goes on. */
  closeAtEnd(opened: Closable): void;
}

export interface OncePerContext<Value> {
  (context: Context): Value;
  /** The value, if something has asked for it already. */
  ifOpened(context: Context): Value | undefined;
}

/** Makes an accessor that calls `open` the first time that it is given a context. */
export function oncePerContext<Value>(open: (context: Context) => Value): OncePerContext<Value> {
  const values = new WeakMap<Context, Value>();
  const valueOf = (context: Context): Value => {
    if (!values.has(context)) values.set(context, open(context));
    return values.get(context) as Value;
  };
  return Object.assign(valueOf, { ifOpened: (context: Context) => values.get(context) });
}
