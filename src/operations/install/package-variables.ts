import { existsSync } from "node:fs";
import { openPackageSession, type Purpose } from "../../build/build-environment.ts";
import { buildSettings } from "../../build/build-settings.ts";
import { buildDirectoryOf, stageOf } from "../../build/stage.ts";
import { configuredJobs, buildServicesOf } from "../../context/build-site.ts";
import { configOf } from "../../context/config.ts";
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

export function requireBuildDirectory(context: Context, node: ConcreteSpec): string {
  const stage = stageOf(node, buildSettings(configOf(context), context.variables));
  const directory = buildDirectoryOf(stage, node);
  if (existsSync(directory)) return directory;
  throw new TspackError("NOT_STAGED", `${node.name} has no build folder.`, {
    hint: "`tspack stage` or `tspack install --keep-stage` leaves one.",
  });
}
