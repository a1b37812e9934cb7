/* What a build job leaves for GitLab to keep. */
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { buildSettings } from "../../build/build-settings.ts";
import { protectCopy } from "../../build/permissions.ts";
import { ARCHIVED_LOG } from "../../build/provenance.ts";
import { copyRedacted } from "../../build/redact-file.ts";
import { stageOf } from "../../build/stage.ts";
import { ARTIFACT_FOLDERS, DEFAULT_ARTIFACTS_ROOT } from "../../ci/pipeline-variables.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { Environment } from "../../environment/environment.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { specToJson } from "../../spec/spec-json.ts";
import { ENVIRONMENT_RECORD, shareableIn } from "../../store/environment-record.ts";
import { version } from "../../system/version.build-time.ts";

const FOLDER_VARIABLES = {
  logs: "SPACK_JOB_LOG_DIR",
  reproduction: "SPACK_JOB_REPRO_DIR",
  tests: "SPACK_JOB_TEST_DIR",
} as const;

const projectOf = ({ workingDirectory, variables }: Context): string =>
  resolve(workingDirectory, variables.CI_PROJECT_DIR || ".");

/** Makes the folder if need be. */
export function artifactFolder(context: Context, kind: keyof typeof FOLDER_VARIABLES): string {
  const { variables } = context;
  const root = variables.SPACK_ARTIFACTS_ROOT || DEFAULT_ARTIFACTS_ROOT;
  const written = variables[FOLDER_VARIABLES[kind]] || join(root, ARTIFACT_FOLDERS[kind]);
  const folder = resolve(projectOf(context), written);
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** Enough to build the package again elsewhere. Returns the path of its spec file. */
export function writeReproduction(
  context: Context,
  { manifestPath, lockfilePath }: Environment,
  node: ConcreteSpec,
): string {
  const folder = artifactFolder(context, "reproduction");
  const specName = `${node.name}.json`;
  const details = {
    job_name: context.variables.CI_JOB_NAME ?? null,
    job_spec_json: specName,
    ci_project_dir: projectOf(context),
  };
  for (const file of [manifestPath, lockfilePath]) copyFileSync(file, join(folder, basename(file)));
  writeFileSync(join(folder, specName), JSON.stringify(specToJson(node)));
  writeFileSync(join(folder, "repro.json"), JSON.stringify(details));
  writeFileSync(join(folder, "spack_info.txt"), `tspack ${version}\n`);
  return join(folder, specName);
}

/** From the prefix after a success, and from the stage after a failure. */
export async function keepBuildLogs(context: Context, node: ConcreteSpec): Promise<void> {
  const store = storeOf(context);
  const prefix = store.prefixOf(node);
  const folder = artifactFolder(context, "logs");
  const settings = buildSettings(configOf(context), context.variables);
  const { logPath, environmentPath } = stageOf(node, settings);
  const files = store.isInstalled(node)
    ? [ARCHIVED_LOG, ENVIRONMENT_RECORD]
        .filter(shareableIn(prefix))
        .map((name) => join(prefix, name))
    : [logPath, environmentPath];
  for (const file of files.filter(existsSync)) {
    const copy = join(folder, basename(file));
    if (file === logPath) await copyRedacted(file, copy, settings.redact);
    else copyFileSync(file, copy);
    await protectCopy(copy, settings.permissionsOf(node.name));
  }
}
