import { cleanVariables } from "../build/clean-variables.ts";
import type { InstallServices, SupplyJob } from "./supply-prefix.ts";

/** Lets a recipe adapt its binary to this machine, as gcc's does to find the C library. */
export async function runBinaryHook(
  { task: { node }, prefix, log, signal }: SupplyJob,
  { repositories, openSession, store, settings }: InstallServices,
): Promise<void> {
  if (!repositories.metadata(node.name, node.namespace)?.hasBinaryHook) return;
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
