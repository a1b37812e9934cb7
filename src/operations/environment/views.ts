/* Keeps an environment's views in step with its lockfile and the store. */
import { join } from "node:path";
import type { Context } from "../../context/context.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import { storeOf } from "../../context/store.ts";
import { viewAccessOf } from "../../context/view-access.ts";
import type { Environment } from "../../environment/environment.ts";
import { allRootsOf } from "../../environment/lockfile.ts";
import { viewsOf } from "../../environment/views.ts";
import type { EnvironmentModification } from "../../shell/modification.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { RunEnvironmentSources } from "../../store/run-environment.ts";
import { messageOf, TspackError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { selectNodes, withNewestRuntimes, type ViewDescription } from "../../view/description.ts";
import { clearOldGenerations, hasOldGenerations } from "../../view/generations.ts";
import { readViewRecord, viewSettingsText, type ViewRecord } from "../../view/record.ts";
import { providersFor } from "./matching.ts";

function rootsOf(environment: Environment, { name, groups }: ViewDescription): ConcreteSpec[] {
  if (!groups) return environment.roots;
  const known = environment.groups.map((group) => group.name);
  const unknown = groups.find((group) => !known.includes(group));
  if (unknown !== undefined) {
    throw new TspackError(
      "INVALID_CONFIG",
      `The view ${name} names "${unknown}", which is not a group.`,
      {
        source: environment.config.sourceOf(["view", name, "group"]),
        hint: didYouMean(unknown, known) ?? `The groups are: ${known.join(", ")}.`,
      },
    );
  }
  return allRootsOf(environment.lockfile)
    .filter(({ group }) => groups.includes(group))
    .map(({ node }) => node);
}

async function nodesOf(
  context: Context,
  view: ViewDescription,
  onlyInstalled = true,
): Promise<ConcreteSpec[]> {
  const environment = requireEnvironment(context, "env view");
  const store = storeOf(context);
  const providers = await providersFor(
    context,
    [...view.select, ...view.exclude].map(parseSpec),
    environment.nodes,
  );
  const isPresent = (node: ConcreteSpec): boolean => !onlyInstalled || store.isInstalled(node);
  const nodes = selectNodes(view, rootsOf(environment, view), isPresent, providers);
  // The recipes are opened only if there is a choice to make.
  if (new Set(nodes.map(({ name }) => name)).size === nodes.length) return nodes;
  const { reposOf } = await import("../../context/repos.ts");
  return withNewestRuntimes(nodes, (await reposOf(context)).packagesTagged("runtime"));
}

/** The folder of each locked package in a view, by hash, whether or not it is installed yet. */
export async function placesIn(
  context: Context,
  view: ViewDescription,
): Promise<Map<string, string>> {
  const { membersOf } = await import("./make-view.ts");
  const members = await membersOf(context, await nodesOf(context, view, false), view.projections);
  return new Map(members.map(({ node, folder }) => [node.hash, join(view.root, folder)]));
}

/** For a view that has no record of them, such as one that Spack made. */
export async function computeModifications(
  context: Context,
  view: ViewDescription,
  sources?: RunEnvironmentSources,
): Promise<readonly EnvironmentModification[]> {
  const { membersOf, modificationsOf } = await import("./make-view.ts");
  const nodes = await nodesOf(context, view);
  const members = await membersOf(context, nodes, view.projections);
  return (await modificationsOf(context, view, nodes, members, sources)).modifications;
}

/** Nothing if the view already is what it should be. */
async function pendingChange(
  context: Context,
  environment: Environment,
  view: ViewDescription,
): Promise<{ nodes: ConcreteSpec[]; record: ViewRecord } | undefined> {
  const store = storeOf(context);
  const nodes = await nodesOf(context, view);
  const settings = viewSettingsText(view, environment.config);
  // A package that is built again keeps its hash and prefix, but may have other files.
  const installations = nodes
    .map(
      (node) =>
        `${node.hash} ${store.recordOf(node.hash)?.installationTime} ${store.prefixOf(node)}`,
    )
    .join("\n");
  const present = readViewRecord(view.root);
  const isCurrent = present?.settings === settings && present.installations === installations;
  return isCurrent ? undefined : { nodes, record: { settings, installations } };
}

async function updateView(
  context: Context,
  environment: Environment,
  view: ViewDescription,
): Promise<void> {
  // A run that was killed just after the switch has left the former view behind.
  if (!(await pendingChange(context, environment, view)) && !hasOldGenerations(view.root)) return;
  const { makeView } = await import("./make-view.ts");
  await changeEnvironment(context, environment, async () => {
    // An install that ran beside this one may have added packages, and made the view already.
    storeOf(context).refresh();
    const change = await pendingChange(context, environment, view);
    if (change) await makeView(context, view, change.nodes, change.record);
    else await clearOldGenerations(view.root, viewAccessOf(context));
  });
}

/** With nothing to change it takes no lock and writes nothing. One view's fault does not stop the others. */
export async function updateViews(context: Context): Promise<void> {
  const environment = requireEnvironment(context, "env view");
  const failures: unknown[] = [];
  for (const view of viewsOf(environment.config, environment.directory).values())
    await updateView(context, environment, view).catch((error: unknown) => failures.push(error));
  for (const failure of failures.slice(1)) context.reporter.warn(messageOf(failure));
  if (failures.length > 0) throw failures[0];
}
