/*
 * What a package's run hooks do is recorded once, so that loading it needs no recipe. A node's
 * record holds its own run hook, and the hooks that its direct dependencies run on its behalf.
 */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { EnvironmentHook, RecipeSession } from "../recipe/behaviour.ts";
import { isRunTimeEdge } from "../recipe/environment-traversal.ts";
import type { EnvironmentModification } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { messageOf } from "../system/errors.ts";
import { databaseDirectory } from "./database.ts";
import { writeStoreFile } from "./store-file.ts";

type Modifications = readonly EnvironmentModification[];

export interface RunRecord {
  /** A record made at another prefix is stale. */
  readonly prefix: string;
  readonly own: Modifications;
  /** Keyed by the dependency's hash. */
  readonly fromDependencies: Readonly<Record<string, Modifications>>;
}

export const recordInPrefix = (prefix: string): string =>
  `${prefix}/.spack/tspack-run-environment.json`;

export const recordInCache = (folder: string, { hash }: ConcreteSpec): string =>
  join(folder, "run-environments", `${hash}.json`);

/** For a package whose prefix is not tspack's to write in. */
export const recordInStore = (root: string, node: ConcreteSpec): string =>
  recordInCache(join(databaseDirectory(root), "tspack"), node);

export function readRunRecord(path: string, prefix: string): RunRecord | undefined {
  // Most places that are tried hold none, and a thrown error costs far more than this look.
  if (!existsSync(path)) return undefined;
  try {
    const record = JSON.parse(readFileSync(path, "utf8")) as RunRecord;
    return record.prefix === prefix && record.own && record.fromDependencies ? record : undefined;
  } catch {
    return undefined;
  }
}

/** Tells whether it was written. One that was not is made again when it is needed. */
export function writeRunRecord(path: string, record: RunRecord): boolean {
  try {
    writeStoreFile(path, JSON.stringify(record), { durable: false });
    return true;
  } catch {
    return false;
  }
}

/** Runs hooks, going on past those that fail: a package can be of use without them. */
export class RunRecorder {
  /** The reason for each package whose hook failed. */
  readonly #failures = new Map<string, string>();

  constructor(private readonly session: Promise<RecipeSession> | RecipeSession) {}

  /** A record that is not `complete` must not be kept. */
  async record(
    node: ConcreteSpec,
    prefix: string,
  ): Promise<{ record: RunRecord; complete: boolean }> {
    let complete = true;
    const run = async (owner: ConcreteSpec, hook: EnvironmentHook): Promise<Modifications> => {
      try {
        const behaviour = await (await this.session).behaviourOf(owner);
        return await behaviour.environment(hook);
      } catch (error) {
        this.#failures.set(owner.name, messageOf(error));
        complete = false;
        return [];
      }
    };
    const fromDependencies: Record<string, Modifications> = {};
    for (const { spec } of node.edges.filter(isRunTimeEdge)) {
      const changes = await run(spec, { kind: "dependentRun", dependent: node });
      if (changes.length > 0) fromDependencies[spec.hash] = changes;
    }
    const own = await run(node, { kind: "run" });
    return { record: { prefix, own, fromDependencies }, complete };
  }

  /** One message for all failures, which mostly share a cause such as a missing repository. */
  get warning(): string | undefined {
    const [reason] = this.#failures.values();
    const names = [...this.#failures.keys()].join(", ");
    return reason && `The run environment lacks what the recipes of ${names} add. ${reason}`;
  }
}
