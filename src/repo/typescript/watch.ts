import type { SessionOptions } from "../../recipe/behaviour.ts";
import type { HookReads } from "../../recipe/hook-inputs.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { API_MODULE, type CompiledRecipe } from "./compile.ts";
import { importFor } from "./evaluate.ts";

const PURE_MODULE = /^(node:)?(path|url|util|assert)\b/;
const FILE_MODULE = /^(node:)?fs\b/;

/** `target`, with `note` called before each use of a member. A function is used when it is called. */
function observed<Target extends object>(
  target: Target,
  note: (name: string | symbol, firstArgument?: unknown) => void,
): Target {
  return new Proxy(target, {
    get(_, name) {
      const member: unknown = Reflect.get(target, name);
      if (typeof member === "function") {
        return new Proxy(member, {
          apply(call, _, values: unknown[]): unknown {
            note(name, values[0]);
            return Reflect.apply(call, target, values);
          },
        });
      }
      if (member !== undefined) note(name);
      return member;
    },
  });
}

/** Gives the recipes of one session its variables as `process.env`, and notes what they read. */
export class RecipeWatch {
  /** By recipe. It is never cleared, since a value that one call read may be kept for the next. */
  readonly #reads = new Map<string, { files: Set<string>; session?: HookReads["session"] }>();

  constructor(private readonly options: SessionOptions) {}

  /** The globals that lead out of a recipe. */
  scopeOf(compiled: CompiledRecipe): Record<string, unknown> {
    const reads = this.#reads.get(compiled.path) ?? { files: new Set<string>() };
    this.#reads.set(compiled.path, reads);
    for (const input of Object.keys(compiled.inputs)) reads.files.add(input);
    const noteMachine = (): void => void (reads.session = "machine");
    const notePath = (_: unknown, path: unknown): void => {
      const holder = typeof path === "string" ? this.#holderOf(path) : undefined;
      if (!holder) noteMachine();
      else if (holder.external) reads.files.add(String(path));
    };
    const withVariables = Object.create(process, {
      env: { value: { ...this.options.variables }, writable: true, enumerable: true },
    }) as NodeJS.Process;
    const ownProcess = observed(withVariables, (name) => {
      if (name === "env") reads.session ??= "variables";
      else if (name !== "platform" && name !== "arch") noteMachine();
    });
    return {
      process: ownProcess,
      globalThis: observed(globalThis, noteMachine),
      Date: new Proxy(observed(Date, noteMachine), {
        construct(_, values: []) {
          noteMachine();
          return new Date(...values);
        },
      }),
      require(id: string): unknown {
        if (/^(node:)?process$/.test(id)) return ownProcess;
        const module = importFor(compiled, id) as object;
        if (id === API_MODULE || PURE_MODULE.test(id)) return module;
        return observed(module, FILE_MODULE.test(id) ? notePath : noteMachine);
      },
    };
  }

  report({ path }: CompiledRecipe): void {
    const reads = this.#reads.get(path);
    if (reads) this.options.onReads?.({ files: [...reads.files], session: reads.session });
  }

  #holderOf(path: string) {
    const { roots, prefixOf } = this.options;
    return traverseNodes(roots).find((node) => {
      const prefix = prefixOf(node);
      return prefix !== "" && `${path}/`.startsWith(`${prefix}/`);
    });
  }
}
