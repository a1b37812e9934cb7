/* Builds what an upgrade changes, checks each dependent against it, and rewires those that are safe. */
import { Inspector } from "../../abi/inspector.ts";
import { unknown } from "../../abi/prediction.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { Lockfile } from "../../environment/lockfile.ts";
import type { Candidate, Rewiring } from "../../environment/rewiring.ts";
import { planInstall } from "../../install/install-plan.ts";
import { checkSplices } from "../../install/splice-check.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { loadedBy } from "../../spec/splice.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { hasErrorCode } from "../../system/errors.ts";

/** Why a dependent is built again. */
export interface Refusal {
  readonly name: string;
  readonly verdict: "unsafe" | "unknown";
  readonly reason: string;
}

export interface RewiredLockfile {
  readonly lockfile: Lockfile;
  readonly refusals: readonly Refusal[];
}

async function refusalOf(
  context: Context,
  node: ConcreteSpec,
  inspector: Inspector,
): Promise<Refusal | undefined> {
  const { name } = node;
  const checks = await checkSplices([node], storeOf(context), context.variables, inspector);
  const evidence = checks.flatMap(
    ({ built, prediction }) =>
      prediction?.evidence ??
      unknown("not-checked", `The ${built.name} that it was built with is gone.`),
  );
  const worst = evidence.find(({ verdict }) => verdict === "unsafe") ?? evidence.at(0);
  return worst && { name, verdict: worst.verdict, reason: worst.message };
}

/** The hashes of the open candidates, and of all that would change if one were ruled out. */
function unsettledIn({ roots }: Lockfile, open: readonly Candidate[]): Set<string> {
  const unsettled = new Set(open.map(({ node }) => node.hash));
  const nodes = roots.map(({ node }) => node);
  for (const { hash, edges } of traverseNodes(nodes, { order: "post" }))
    if (edges.some(({ spec }) => unsettled.has(spec.hash))) unsettled.add(hash);
  return unsettled;
}

/**
 * Decides the candidates from the bottom up, since a check needs the new libraries below it.
 * Without `install`, those above a package that is not there yet stay open, and count as rewired.
 */
export async function settleRewiring(
  context: Context,
  rewiring: Rewiring,
  install?: (roots: readonly ConcreteSpec[]) => Promise<void>,
): Promise<RewiredLockfile> {
  const store = storeOf(context);
  const inspector = new Inspector(context.variables);
  const refusals: Refusal[] = [];
  const refuse = (candidate: Candidate, refusal: Refusal): void => {
    rewiring.ruleOut(candidate);
    refusals.push(refusal);
    context.reporter.note(
      `${refusal.name} cannot be rewired (${refusal.verdict}): ${refusal.reason}`,
    );
  };
  for (;;) {
    const { lockfile, open } = rewiring.current();
    const unsettled = unsettledIn(lockfile, open);
    const { tasks } = planInstall(
      lockfile.roots.map(({ node }) => node),
      store,
    );
    if (open.length > 0)
      await install?.(tasks.flatMap(({ node }) => (unsettled.has(node.hash) ? [] : node)));

    const isThere = (node: ConcreteSpec): boolean =>
      !unsettled.has(node.hash) && !!(node.external ?? node.buildSpec ?? store.isInstalled(node));
    const ready = open.filter(({ node }) => loadedBy(node).slice(0, -1).every(isThere));
    if (ready.length === 0) return { lockfile, refusals };
    const safe: Candidate[] = [];
    for (const candidate of ready) {
      const refusal = await refusalOf(context, candidate.node, inspector);
      if (refusal) refuse(candidate, refusal);
      else safe.push(candidate);
    }
    await install?.(safe.map(({ node }) => node)).catch((error: unknown) => {
      if (!hasErrorCode(error, "INSTALL_FAILED")) throw error;
    });
    for (const candidate of safe) {
      const { node } = candidate;
      // A longer prefix may not fit into a string of the binary.
      if (!install || store.isInstalled(node)) rewiring.accept(candidate);
      else refuse(candidate, { name: node.name, verdict: "unknown", reason: "Its copy failed." });
    }
  }
}
