import { developmentPath } from "../../build/development-path.ts";
import type { Environment } from "../../environment/environment.ts";
import { planInstall } from "../../install/install-plan.ts";
import { enabledModules } from "../../modules/enabled.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import type { Context } from "../context.ts";
import { alreadyInstalledLine } from "../parts/install.ts";
import { storeOf } from "../parts/store.ts";
import type { Settled } from "./settled.ts";
import { viewsAreCurrent } from "./views.ts";

async function hasWork(context: Context, environment: Environment): Promise<boolean> {
  const store = storeOf(context);
  const isUnmarked = (hash: string): boolean => {
    const record = store.recordOf(hash);
    return !record?.explicit && !record?.upstream;
  };
  return (
    environment.lockMismatches().length > 0 ||
    planInstall(environment.roots, store).tasks.length > 0 ||
    [...environment.explicitHashes].some(isUnmarked) ||
    !(await viewsAreCurrent(context, environment))
  );
}

/** Undefined if one is missing or is another package's, which every install must say. */
async function moduleFiles(
  context: Context,
  environment: Environment,
): Promise<string[] | undefined> {
  const files: string[] = [];
  for (const choice of enabledModules(environment.config)) {
    const { openTree } = await import("../modules/open-tree.ts");
    const tree = await openTree(context, choice);
    for (const node of traverseNodes(environment.roots, { types: ["link", "run"] })) {
      const module = !storeOf(context).recordOf(node.hash)?.upstream && tree.layout.moduleOf(node);
      if (module && !tree.has(module)) return undefined;
      if (module) files.push(module.path);
    }
  }
  return files;
}

/** What lets the next `install` see at a glance that it has nothing to do, if it has not. */
export async function settledInstall(
  context: Context,
  environment: Environment,
  hasJustRun: boolean,
): Promise<Settled | undefined> {
  const store = storeOf(context);
  const { roots, nodes } = environment;
  if (roots.length === 0 || !roots.every((root) => store.isInstalled(root))) return undefined;
  if (!hasJustRun && (await hasWork(context, environment))) return undefined;
  const sources = nodes.flatMap((node) => {
    const folder = developmentPath(node);
    const record = folder === undefined ? undefined : store.recordOf(node.hash);
    const isOwn = folder !== undefined && record?.installed && !record.upstream;
    return isOwn ? [[folder, record.installationTime] as const] : [];
  });
  const files = await moduleFiles(context, environment);
  const output = roots.map((root) => `${alreadyInstalledLine(context, root)}\n`).join("");
  return files && { output, files, sources };
}
