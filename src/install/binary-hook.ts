import { cleanVariables } from "../build/clean-variables.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { InstallServices, SupplyJob } from "./supply-prefix.ts";

export const hasBinaryHook = (node: ConcreteSpec, { repositories }: InstallServices): boolean =>
  repositories.metadata(node.name, node.namespace)?.hasBinaryHook === true;

/** Lets a recipe adapt its binary to this machine, as gcc's does to find the C library. */
export async function runBinaryHook(
  { task: { node }, prefix, log, signal }: SupplyJob,
  services: InstallServices,
): Promise<void> {
  if (!hasBinaryHook(node, services)) return;
  const { openSession, store, settings } = services;
  const folders = { stageDirectory: prefix, sourceDirectory: prefix };
  const session = openSession({
    roots: [node],
    prefixOf: (each) => store.prefixOf(each),
    variables: cleanVariables(settings.variables, settings),
    build: { ...folders, jobs: 1, runTests: false, log: log.write, signal },
  });
  try {
    await (await session.behaviourOf(node)).afterBinaryInstall?.();
  } finally {
    await session.close();
  }
}
