/* What a build job leaves for GitLab to keep. */
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { buildSettings } from "../../build/build-settings.ts";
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
import { ENVIRONMENT_RECORD } from "../../store/environment-record.ts";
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

function copyInto(folder: string, files: readonly string[]): void {
  for (const file of files.filter(existsSync)) copyFileSync(file, join(folder, basename(file)));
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
  copyInto(folder, [manifestPath, lockfilePath]);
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
  if (store.isInstalled(node))
    return copyInto(folder, [join(prefix, ARCHIVED_LOG), join(prefix, ENVIRONMENT_RECORD)]);
  const settings = buildSettings(configOf(context), context.variables);
  const { logPath, environmentPath } = stageOf(node, settings);
  copyInto(folder, [environmentPath]);
  if (existsSync(logPath))
    await copyRedacted(logPath, join(folder, basename(logPath)), settings.redact);
}
