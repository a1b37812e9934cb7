import { mkdirSync } from "node:fs";
import { buildSettings } from "../../build/build-settings.ts";
import { downloadsOf, isStable, MirrorFiller } from "../../build/fill-mirror.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { localPathOf } from "../../system/download.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import type { Context } from "../context.ts";
import { untilInterrupted } from "../interruption.ts";
import { configOf } from "../parts/config.ts";
import { runEnvironmentSourcesOf } from "../parts/run-environment.ts";
import type { CreateOptions } from "./create.ts";
import type { Selection } from "./select.ts";

const DEFAULT_JOBS = 8;

/** Fetches what it can, and reports each package that is incomplete. */
export async function fillMirror(
  context: Context,
  { graphs, solved, versions }: Selection,
  options: CreateOptions,
): Promise<void> {
  const { terminal, variables } = context;
  const config = configOf(context);
  const checksum = options["no-checksum"] ? false : undefined;
  const settings = buildSettings(config, variables, { checksum });
  const root = config.expandPath(options.directory ?? settings.sourceCache);
  if (localPathOf(root) === undefined) {
    throw usageError("--directory takes a folder.", "Fill one, then copy it to the server.");
  }
  mkdirSync(root, { recursive: true });

  const outcomes = { present: new Set<string>(), added: new Set<string>() };
  const failures = new Map<string, TspackError>();
  const unsolved = new Set(versions);
  const session = await runEnvironmentSourcesOf(context).openSession([...graphs, ...versions]);
  await untilInterrupted(async (signal) => {
    const note = (message: string): void => terminal.note(message);
    const filler = new MirrorFiller(root, { settings, signal, warn: terminal.warn, note });
    async function mirrorPackage(node: ConcreteSpec): Promise<void> {
      const record = (error: unknown): undefined => {
        signal.throwIfAborted();
        if (!(error instanceof TspackError)) throw error;
        failures.set(`${node.name}@${node.version}`, error);
      };
      const plan = await session
        .behaviourOf(node)
        .then((recipe) => (unsolved.has(node) ? recipe.possibleSources() : recipe.sources()))
        .catch(record);
      for (const download of plan ? downloadsOf(plan, node) : []) {
        signal.throwIfAborted();
        if (options["skip-unstable-versions"] && !isStable(download)) continue;
        await filler.add(download).then((outcome) => outcomes[outcome].add(download.name), record);
      }
    }
    await mapConcurrently([...solved, ...versions], options.jobs ?? DEFAULT_JOBS, mirrorPackage);
  }).finally(() => session.close());

  terminal.status(`Summary for mirror in file://${root}`);
  terminal.status("Archive stats:");
  terminal.print(`  ${String(outcomes.present.size).padEnd(4)} already present`);
  terminal.print(`  ${String(outcomes.added.size).padEnd(4)} added`);
  terminal.print(`  ${String(failures.size).padEnd(4)} failed to fetch.`);
  if (failures.size === 0) return;
  const lines = [...failures].map(([name, { message }]) => `${name}: ${message}`).sort();
  const hints = new Set([...failures.values()].flatMap(({ hint }) => hint ?? []));
  throw new TspackError("MIRROR_INCOMPLETE", ["Failed downloads:", ...lines].join("\n"), {
    hint: [...hints, "What was fetched stays, so another run fetches only the rest."].join("\n"),
  });
}
