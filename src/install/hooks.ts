import type { Config } from "../config/config.ts";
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
  | "on_phase_error";

export interface HookEvent {
  readonly name: HookName;
  readonly spec: ConcreteSpec;
  readonly prefix: string;
  readonly explicit?: boolean;
  readonly phase?: string;
  readonly logPath?: string;
  readonly error?: string;
}

export type Hook = (event: HookEvent, signal?: AbortSignal) => Promise<void> | void;

/** These run before the store changes, so their failure can still stop that. The others only warn. */
const VETOING: readonly HookName[] = ["pre_install", "post_install", "pre_uninstall"];

export class Hooks {
  readonly #hooks = new Map<HookName, Hook[]>();

  constructor(private readonly warn: Warn) {}

  register(name: HookName, hook: Hook): void {
    this.#hooks.set(name, [...(this.#hooks.get(name) ?? []), hook]);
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

/** A site's program gets the event as variables, and as JSON with the whole graph on its input. */
function programHook([program, ...args]: readonly string[], variables: Variables): Hook {
  return async ({ name, spec, ...details }, signal) => {
    const { captureProcess } = await import("../system/process.ts");
    const { specToJson } = await import("../spec/spec-json.ts");
    await captureProcess(program, args, {
      signal,
      input: `${JSON.stringify({ hook: name, ...details, ...specToJson(spec) })}\n`,
      variables: {
        ...variables,
        TSPACK_HOOK: name,
        TSPACK_PACKAGE: spec.name,
        TSPACK_VERSION: spec.version.toString(),
        TSPACK_HASH: spec.hash,
        TSPACK_PREFIX: details.prefix,
        TSPACK_PHASE: details.phase,
        TSPACK_LOG: details.logPath,
        TSPACK_ERROR: details.error,
      },
    });
  };
}

/** Adds the programs of hooks.yaml. */
export function registerSiteHooks(hooks: Hooks, config: Config, variables: Variables): void {
  for (const [name, entries] of Object.entries(config.get("hooks"))) {
    entries.forEach((entry, index) => {
      const [program, ...args] = typeof entry === "string" ? [entry] : entry;
      const source = config.sourceOf(["hooks", name, index]);
      const path = program.includes("/") ? config.expandPath(program, source) : program;
      hooks.register(name as HookName, programHook([path, ...args], variables));
    });
  }
}
