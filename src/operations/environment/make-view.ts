import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";
import { storeOf } from "../../context/store.ts";
import { viewAccessOf } from "../../context/view-access.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Projections } from "../../store/layout.ts";
import type { ViewDescription } from "../../view/description.ts";
import { generateView } from "../../view/generate.ts";
import { placesOf, projectedFolder, type Member } from "../../view/members.ts";
import { hasOwnViewHook } from "../../view/recipe-hooks.ts";
import type { ViewRecord } from "../../view/record.ts";
import { viewActivation } from "../../view/run-environment.ts";

/** Externals stay where they are: their prefixes hold much else, often a whole system. */
export async function membersOf(
  context: Context,
  nodes: readonly ConcreteSpec[],
  projections: Projections,
): Promise<Member[]> {
  const built = nodes.filter(({ external }) => !external);
  const catalog =
    built.length > 0 && Object.keys(projections).length > 0 && (await reposOf(context));
  return built.map((node) => ({
    node,
    prefix: storeOf(context).prefixOf(node),
    folder: catalog ? projectedFolder(node, projections, catalog) : "",
  }));
}

/** What activating a view of `nodes` does, by default in this session. */
export function modificationsOf(
  context: Context,
  { root }: ViewDescription,
  nodes: readonly ConcreteSpec[],
  members: readonly Member[],
  sources = runEnvironmentSourcesOf(context),
): ReturnType<typeof viewActivation> {
  return viewActivation(root, nodes, placesOf(members, root), sources);
}

export async function makeView(
  context: Context,
  view: ViewDescription,
  nodes: readonly ConcreteSpec[],
  record: ViewRecord,
): Promise<void> {
  const { reporter } = context;
  const members = await membersOf(context, nodes, view.projections);
  if (members.length > 0) reporter.status(`Updating view at ${view.root}`);
  const catalog = members.length > 0 && (await reposOf(context));
  // The record is for all who activate, so no hook sees this session.
  const sources = { ...runEnvironmentSourcesOf(context), variables: undefined };
  const activation = await viewActivation(view.root, nodes, placesOf(members, view.root), sources);
  const contents = {
    members,
    hooked: new Set(members.filter(({ node }) => catalog && hasOwnViewHook(node, catalog))),
    record: { ...record, ...activation },
    prefixOf: (node: ConcreteSpec) => storeOf(context).prefixOf(node),
    openSession: runEnvironmentSourcesOf(context).openSession,
  };
  await generateView(view, contents, viewAccessOf(context));
}
