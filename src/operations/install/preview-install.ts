/* What `install` would do, found out without changing the store, the lockfile or any cache of sources. */
import { existsSync } from "node:fs";
import type { BuildServices } from "../../build/build-environment.ts";
import { cachedCheckout } from "../../build/checkout-cache.ts";
import { downloadsOf } from "../../build/fill-mirror.ts";
import { WRAPPER_PACKAGE } from "../../build/install-wrapper.ts";
import { cachePathOf } from "../../build/source-mirrors.ts";
import { buildServicesOf } from "../../context/build-site.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import { planInstall, type InstallPlan, type InstallTask } from "../../install/install-plan.ts";
import type { RecipeSession } from "../../recipe/behaviour.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { withoutCredentials } from "../../system/public-url.ts";
import { chooseRoots } from "./choose-roots.ts";
import type { InstallRequest } from "./install.ts";
import { usesBuildCaches } from "./options.ts";
import { openBinaries } from "./steps.ts";

export interface PlannedPackage {
  readonly node: ConcreteSpec;
  /** "check" is installed, and is built again only if its sources prove to have changed. */
  readonly action: "reuse" | "external" | "unpack" | "rewire" | "build" | "check" | "unavailable";
  /** The addresses of what the source cache lacks. A mirror is asked for each first. */
  readonly downloads: readonly string[];
}

interface Plan extends InstallPlan {
  readonly hasBinary: (node: ConcreteSpec) => boolean;
}

async function planWithCaches(
  context: Context,
  roots: readonly ConcreteSpec[],
  options: InstallRequest,
): Promise<Plan> {
  const store = storeOf(context);
  if (!usesBuildCaches(context, options))
    return { ...planInstall(roots, store, options), hasBinary: () => false };
  return context.interruptible(async (signal) => {
    const run = { roots, options, signal, report: () => undefined };
    await using binaries = await openBinaries(context, run);
    await binaries.locate(roots);
    const { fromCache, hasBinary } = binaries;
    return { ...planInstall(roots, store, { ...options, fromCache }), hasBinary };
  });
}

function actionOf(task: InstallTask, plan: Plan): PlannedPackage["action"] {
  const { node, binary, onlyIfStale } = task;
  if (node.external) return "external";
  if (binary) return plan.hasBinary(node) ? "unpack" : "unavailable";
  if (node.buildSpec) return "rewire";
  return onlyIfStale ? "check" : "build";
}

async function missingSources(
  node: ConcreteSpec,
  session: RecipeSession,
  { settings: { sourceCache } }: BuildServices,
): Promise<string[]> {
  const plan = await (await session.behaviourOf(node)).sources();
  return downloadsOf(plan, node).flatMap(({ source, name }) => {
    const { path, isFixed } =
      source.kind === "url"
        ? { path: cachePathOf(source, sourceCache), isFixed: true }
        : cachedCheckout(source, sourceCache);
    if (path && isFixed && existsSync(path)) return [];
    return withoutCredentials(source.kind === "url" ? (source.urls.at(0) ?? name) : source.url);
  });
}

/** What is there already, and then the rest, dependencies first. */
export async function previewInstall(
  context: Context,
  request: InstallRequest,
): Promise<PlannedPackage[]> {
  const { roots } = await context.computing(() =>
    chooseRoots(context, { ...request, dryRun: true }),
  );
  const plan = await planWithCaches(context, roots, request);
  const planned = plan.installed.map((node): PlannedPackage => ({
    node,
    action: node.external ? "external" : "reuse",
    downloads: [],
  }));
  if (plan.tasks.length === 0) return planned;
  const services = await buildServicesOf(context, request);
  const session = services.openSession({
    roots: plan.tasks.map(({ node }) => node),
    variables: context.variables,
    prefixOf: (node) => services.store.prefixOf(node),
  });
  try {
    for (const task of plan.tasks) {
      const { node } = task;
      const action = actionOf(task, plan);
      const fetches = action === "build" && !request.fake && node.name !== WRAPPER_PACKAGE;
      const downloads = fetches ? await missingSources(node, session, services) : [];
      planned.push({ node, action, downloads });
    }
  } finally {
    await session.close();
  }
  return planned;
}
