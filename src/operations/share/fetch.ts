import { WRAPPER_PACKAGE } from "../../build/install-wrapper.ts";
import { cacheSources } from "../../build/prepare-stage.ts";
import { buildServicesOf } from "../../context/build-site.ts";
import type { Context } from "../../context/context.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { TspackError } from "../../system/errors.ts";
import type { ConcretizerOptions } from "../concretize/concretize.ts";
import { nodesToStage } from "../packaging/nodes-to-stage.ts";

const PACKAGES_AT_ONCE = 8;

export interface FetchOptions extends ConcretizerOptions {
  readonly dependencies?: boolean;
  /** All that is not installed, dependencies too. */
  readonly missing?: boolean;
  readonly noChecksum?: boolean;
}

/** Puts sources into the source cache. One failure stops no other download. */
export async function fetchPackages(
  context: Context,
  words: readonly string[],
  options: FetchOptions,
): Promise<void> {
  const { reporter, variables } = context;
  const roots = await nodesToStage(context, words, options);
  const { settings, store, openSession } = await buildServicesOf(context, {
    checksum: options.noChecksum ? false : undefined,
  });
  const nodes = (options.dependencies || options.missing ? traverseNodes(roots) : roots).filter(
    (node) =>
      !node.external &&
      node.name !== WRAPPER_PACKAGE &&
      !node.variants.has("dev_path") &&
      !(options.missing && store.isInstalled(node)),
  );
  const session = openSession({ roots, variables, prefixOf: (node) => store.prefixOf(node) });
  const failures: TspackError[] = [];
  let hasFetched = false;
  await context
    .interruptible((signal) =>
      mapConcurrently(nodes, PACKAGES_AT_ONCE, async (node) => {
        const note = (message: string): void => {
          hasFetched = true;
          reporter.status(message);
        };
        try {
          const plan = await (await session.behaviourOf(node)).sources();
          const unkept = await cacheSources(plan, node, settings.stageRoot, {
            settings,
            signal,
            warn: reporter.warn,
            note,
          });
          for (const name of unkept) {
            reporter.warn(
              `The cache has not kept ${name}, so a build fetches it again. \`tspack mirror create\` keeps any source.`,
            );
          }
        } catch (error) {
          signal.throwIfAborted();
          if (!(error instanceof TspackError)) throw error;
          failures.push(error);
        }
      }),
    )
    .finally(() => session.close());
  if (failures.length === 0)
    return hasFetched ? undefined : reporter.status("There is nothing to download.");
  if (failures.length === 1) throw failures[0];
  const hints = new Set(failures.flatMap(({ hint }) => hint ?? []));
  throw new TspackError("FETCH_FAILED", failures.map(({ message }) => message).join("\n"), {
    hint: [...hints].join("\n"),
  });
}
