import { pinCommits } from "../../concretize/pin-commits.ts";
import type { Config } from "../../config/config.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";

/** Pins each of `nodes` that follows a branch or tag: as it is in `earlier`, or where it stands now. */
export async function withCommits(
  context: Context,
  config: Config,
  roots: readonly ConcreteSpec[],
  nodes: readonly ConcreteSpec[],
  earlier: readonly ConcreteSpec[] = [],
): Promise<ConcreteSpec[]> {
  return pinCommits(roots, nodes, await reposOf(context), async (node, ref) => {
    const same = earlier.find((old) => old.name === node.name && old.version.equals(node.version));
    const kept = same?.variants.get("commit");
    if (kept !== undefined) return String(kept);
    const { buildSettings } = await import("../../build/build-settings.ts");
    const { findCommit } = await import("../../build/find-commit.ts");
    const settings = buildSettings(config, context.variables);
    return findCommit(node, ref, { settings, warn: context.reporter.warn, note() {} });
  });
}
