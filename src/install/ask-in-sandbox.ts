/* Asks a confined recipe where its sources are, ahead of its build. */
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { BuildServices } from "../build/build-environment.ts";
import type { SandboxSettings } from "../build/build-settings.ts";
import { cleanVariables } from "../build/clean-variables.ts";
import { confinedSessions } from "../build/sandbox/confined-session.ts";
import { confinementOf } from "../build/sandbox/confinement.ts";
import type { SourcePlan } from "../recipe/behaviour.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { removeTree } from "../store/prefix-files.ts";

export interface SourceQuestion {
  readonly node: ConcreteSpec;
  /** All that the recipe may write. It is made, and removed afterwards. */
  readonly directory: string;
  readonly signal: AbortSignal;
}

/** Its answer is as untrusted as in the build, which asks again and takes only the same sources. */
export async function askInSandbox(
  { node, directory, signal }: SourceQuestion,
  sandbox: SandboxSettings,
  services: BuildServices,
): Promise<SourcePlan> {
  const sourceDirectory = join(directory, "spack-src");
  const stage = { directory, sourceDirectory, inPlace: false };
  mkdirSync(sourceDirectory, { recursive: true });
  const confinement = confinementOf({ node, stage, prefix: directory }, sandbox, services);
  // The build repeats whatever there is to say.
  const ignore = (): void => undefined;
  const session = confinedSessions(
    confinement,
    services,
    ignore,
  )({
    roots: [node],
    prefixOf: (one) => services.store.prefixOf(one),
    variables: cleanVariables(services.settings.variables, services.settings),
    build: {
      stageDirectory: directory,
      sourceDirectory,
      jobs: 1,
      runTests: false,
      log: ignore,
      signal,
    },
  });
  try {
    return await (await session.behaviourOf(node)).sources();
  } finally {
    await session.close();
    removeTree(directory);
  }
}
