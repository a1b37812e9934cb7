import { existsSync } from "node:fs";
import { openPackageSession, type Purpose } from "../../build/build-environment.ts";
import { stageOf } from "../../build/stage.ts";
import { configuredJobs, buildServicesOf } from "../../context/build-site.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import { environmentSteps } from "../../recipe/environment-traversal.ts";
import type { Variables } from "../../shell/modification.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { TspackError } from "../../system/errors.ts";

export function requireInstalled(context: Context, node: ConcreteSpec, purpose: Purpose): void {
  const missing = environmentSteps([node], purpose)
    .map((step) => step.node)
    .filter((used) => (purpose === "test" || used !== node) && !used.external)
    .filter((used) => !storeOf(context).isInstalled(used));
  if (missing.length === 0) return;
  const names = missing.map(({ name, version }) => `${name}@${version}`).join(", ");
  const message = `The ${purpose} environment of ${node.name} needs what is not installed: ${names}.`;
  const only = purpose === "build" ? " --only dependencies" : "";
  throw new TspackError("DEPENDENCIES_MISSING", message, {
    hint: `Run \`tspack install${only}\` with the same spec first.`,
  });
}

export async function packageVariables(
  context: Context,
  node: ConcreteSpec,
  purpose: Purpose,
  dirty: boolean | undefined,
): Promise<Variables> {
  const services = await buildServicesOf(context, { dirty });
  const stage = stageOf(node, services.settings);
  const { session, environment } = await openPackageSession(node, purpose, services, {
    stageDirectory: purpose === "build" ? stage.directory : context.workingDirectory,
    sourceDirectory: stage.sourceDirectory,
    jobs: configuredJobs(context),
    runTests: false,
    log: (output) => context.reporter.emit({ kind: "log", output }),
  });
  return environment().finally(() => session.close());
}

/** The folder in which the recipe builds, or the sources as long as no build has made it. */
export async function buildDirectoryOf(context: Context, node: ConcreteSpec): Promise<string> {
  const { settings, store, openSession } = await buildServicesOf(context, {});
  const { directory: stageDirectory, sourceDirectory } = stageOf(node, settings);
  const session = openSession({
    roots: [node],
    prefixOf: (each) => store.prefixOf(each),
    variables: context.variables,
    build: { stageDirectory, sourceDirectory, jobs: 1, runTests: false, log: () => undefined },
  });
  try {
    const directory = await (await session.behaviourOf(node)).buildDirectory();
    return existsSync(directory) ? directory : sourceDirectory;
  } finally {
    await session.close();
  }
}

export async function requireBuildDirectory(context: Context, node: ConcreteSpec): Promise<string> {
  const directory = await buildDirectoryOf(context, node);
  if (existsSync(directory)) return directory;
  throw new TspackError("NOT_STAGED", `${node.name} has no build folder.`, {
    hint: "`tspack stage` or `tspack install --keep-stage` leaves one.",
  });
}
