import type { Config } from "../config/config.ts";
import type { YamlPath } from "../config/yaml/tree.ts";
import type { Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { messageOf, TspackError, type Warn } from "../system/errors.ts";

/** The keys of hooks.yaml. */
export type HookName =
  | "pre_install"
  | "post_install"
  | "pre_uninstall"
  | "post_uninstall"
  | "on_install_start"
  | "on_install_success"
  | "on_install_failure"
  | "on_install_cancel"
  | "on_phase_success"
  | "on_phase_error"
  | "on_analyzer_save";

export interface HookEvent {
  readonly name: HookName;
  readonly spec: ConcreteSpec;
  readonly prefix: string;
  readonly explicit?: boolean;
  readonly phase?: string;
  readonly logPath?: string;
  readonly error?: string;
  readonly analyzer?: string;
  readonly resultPath?: string;
  readonly result?: unknown;
}

export type Hook = (event: HookEvent, signal?: AbortSignal) => Promise<void> | void;

/** These run before the store changes, so their failure can still stop that. The others only warn. */
const VETOING: readonly HookName[] = ["pre_install", "post_install", "pre_uninstall"];

export class Hooks {
  readonly #hooks = new Map<HookName, Hook[]>();
  /** Hears of all packages whose records are about to go at once, after any veto. It must not fail. */
  beforeRemoval?: (nodes: readonly ConcreteSpec[]) => Promise<void>;

  constructor(private readonly warn: Warn) {}

  register(name: HookName, hook: Hook): void {
    this.#hooks.set(name, [...(this.#hooks.get(name) ?? []), hook]);
  }

  has(name: HookName): boolean {
    return this.#hooks.has(name);
  }

  async run(event: HookEvent, signal?: AbortSignal): Promise<void> {
    for (const hook of this.#hooks.get(event.name) ?? []) {
      try {
        await hook(event, signal);
      } catch (cause) {
        signal?.throwIfAborted();
        const message = `The ${event.name} hook failed for ${event.spec.name}. ${messageOf(cause)}`;
        if (!VETOING.includes(event.name)) this.warn(message);
        else throw new TspackError("HOOK_FAILED", message, { cause });
      }
    }
  }
}

/** The program and arguments that stand at `path` in config. A relative path starts at that file. */
export function siteCommand(
  config: Config,
  path: YamlPath,
  entry: string | readonly string[],
): string[] {
  const [program, ...args] = typeof entry === "string" ? [entry] : entry;
  const source = config.sourceOf(path);
  if (!program) {
    throw new TspackError("INVALID_CONFIG", "This command is empty.", {
      source,
      hint: "Name a program, or remove the entry.",
    });
  }
  return [program.includes("/") ? config.expandPath(program, source) : program, ...args];
}

/** The program gets the event as variables, and as JSON with the graph on its input. Gives its output. */
export async function runSiteProgram(
  [program, ...args]: readonly string[],
  { spec, ...details }: Omit<HookEvent, "name"> & { readonly hook?: HookName },
  variables: Variables,
  signal?: AbortSignal,
): Promise<string> {
  const { captureProcess } = await import("../system/process.ts");
  const { specToJson } = await import("../spec/spec-json.ts");
  const { stdout } = await captureProcess(program, args, {
    signal,
    input: `${JSON.stringify({ ...details, ...specToJson(spec) })}\n`,
    variables: {
      ...variables,
      TSPACK_HOOK: details.hook,
      TSPACK_PACKAGE: spec.name,
      TSPACK_VERSION: spec.version.toString(),
      TSPACK_HASH: spec.hash,
      TSPACK_PREFIX: details.prefix,
      TSPACK_PHASE: details.phase,
      TSPACK_LOG: details.logPath,
      TSPACK_ERROR: details.error,
      TSPACK_ANALYZER: details.analyzer,
      TSPACK_RESULT: details.resultPath,
    },
  });
  return stdout;
}

/** Adds the programs of hooks.yaml. */
export function registerSiteHooks(hooks: Hooks, config: Config, variables: Variables): void {
  for (const [name, entries] of Object.entries(config.get("hooks"))) {
    entries.forEach((entry, index) => {
      const command = siteCommand(config, ["hooks", name, index], entry);
      hooks.register(name as HookName, async ({ name: hook, ...details }, signal) => {
        await runSiteProgram(command, { hook, ...details }, variables, signal);
      });
    });
  }
}
