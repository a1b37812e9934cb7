import { mkdirSync } from "node:fs";
import { buildSettings } from "../../build/build-settings.ts";
import { downloadsOf, isStable, MirrorFiller } from "../../build/fill-mirror.ts";
import { declarationOf } from "../../concretize/inputs/version-table.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";
import { recipeIfReadable } from "../../repo/recipe-if-readable.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { localPathOf } from "../../system/local-path-of.ts";
import type { MirrorSelection } from "./select-for-mirror.ts";

const DEFAULT_JOBS = 8;

export interface FillOptions {
  readonly directory?: string;
  readonly noChecksum?: boolean;
  readonly skipUnstableVersions?: boolean;
  readonly jobs?: number;
}

/** Fetches what it can. Returns the counts of files, and why each incomplete package is so. */
export async function fillMirror(
  context: Context,
  { graphs, solved, versions }: MirrorSelection,
  options: FillOptions,
): Promise<{ root: string; present: number; added: number; failures: Map<string, TspackError> }> {
  const repos = await reposOf(context);
  /** A mirror that has a branch holds every later solve to that commit. */
  const followsBranch = (node: ConcreteSpec): boolean => {
    const recipe = recipeIfReadable(repos, node);
    const { branch, commit } = (recipe && declarationOf(recipe, node.version)) ?? {};
    return node.version.isGit ? !node.version.isCommit : Boolean(branch) && !commit;
  };
  const { reporter, variables } = context;
  const config = configOf(context);
  const checksum = options.noChecksum ? false : undefined;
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
  await context
    .interruptible(async (signal) => {
      const note = (message: string): void => reporter.note(message);
      const filler = new MirrorFiller(root, { settings, signal, warn: reporter.warn, note });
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
          const isMoving =
            !isStable(download) || (download.source === plan?.main && followsBranch(node));
          if (options.skipUnstableVersions && isMoving) continue;
          await filler
            .add(download)
            .then((outcome) => outcomes[outcome].add(download.name), record);
        }
      }
      await mapConcurrently([...solved, ...versions], options.jobs ?? DEFAULT_JOBS, mirrorPackage);
    })
    .finally(() => session.close());

  return { root, present: outcomes.present.size, added: outcomes.added.size, failures };
}

export function incompleteMirror(failures: ReadonlyMap<string, TspackError>): TspackError {
  const lines = [...failures].map(([name, { message }]) => `${name}: ${message}`).sort();
  const hints = new Set([...failures.values()].flatMap(({ hint }) => hint ?? []));
  return new TspackError("MIRROR_INCOMPLETE", ["Failed downloads:", ...lines].join("\n"), {
    hint: [...hints, "What was fetched stays, so another run fetches only the rest."].join("\n"),
  });
}
