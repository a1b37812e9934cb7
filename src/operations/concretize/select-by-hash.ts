import { readSolverInputs } from "../../concretize/config/read-solver-inputs.ts";
import type { Config } from "../../config/config.ts";
import { indexedBinariesOf } from "../../context/build-caches.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { storeOf } from "../../context/store.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { detectHost } from "../../spec/host.ts";
import type { Spec } from "../../spec/spec.ts";
import { ambiguity, selectInstalled } from "../query/select-installed.ts";
import { withHostTools } from "./host-tools.ts";

/** As a solve of `requests` sees them, and so with libc and the tools on PATH. */
async function usableExternals(
  context: Context,
  config: Config,
  requests: readonly Spec[],
): Promise<ConcreteSpec[]> {
  const { existingNames = [], externals } = await readSolverInputs({
    config: await withHostTools(context, config, requests),
    catalog: await reposOf(context),
    host: detectHost(),
    places: { local: () => [] },
    reuse: false,
    // The solve itself gives the warnings.
    warn() {},
  });
  return existingNames
    .flatMap(externals)
    .flatMap(({ spec, rejection }) => (rejection === undefined ? spec : []));
}

/**
 * The package that a hash in `requests` stands for: an installed one of any environment, an
 * external, an uninstalled one that the store still has a record of, or else one in a cache.
 */
export async function selectByHash(
  context: Context,
  config: Config,
  spec: Spec,
  requests: readonly Spec[],
): Promise<ConcreteSpec> {
  const recorded = (status: "installed" | "missing"): ConcreteSpec[] =>
    storeOf(context)
      .query(spec, { statuses: [status] })
      .map((record) => record.spec);
  const places = [
    () => recorded("installed"),
    () => usableExternals(context, config, requests),
    () => recorded("missing"),
    async () => (await indexedBinariesOf(context)).specsWithHash(spec.hash ?? ""),
  ];
  for (const nodesIn of places) {
    const fitting = (await nodesIn()).filter((node) => node.satisfies(spec));
    const matches = [...new Map(fitting.map((node) => [node.hash, node])).values()];
    if (matches.length > 1) throw await ambiguity(spec, matches);
    if (matches.length === 1) return matches[0];
  }
  return selectInstalled(context, spec);
}
