/* Gathers what shapes a pipeline from config, the command line and GitLab's variables. */
import { posix } from "node:path";
import { serviceAsker } from "../../ci/dynamic-mapping.ts";
import { literal } from "../../ci/gitlab-job.ts";
import type { PipelineSettings } from "../../ci/gitlab-pipeline.ts";
import {
  ARTIFACT_FOLDERS,
  pipelineTypeOf,
  switchOf,
  switchText,
} from "../../ci/pipeline-variables.ts";
import { binaryMirrors } from "../../config/mirrors.ts";
import { itemsOf, nodeAt } from "../../config/yaml/tree.ts";
import { cacheSettings } from "../../context/build-caches.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { shownUrl } from "../../context/mirrors.ts";
import { reposOf } from "../../context/repos.ts";
import { providersFrom } from "../../repo/provides.ts";
import { version } from "../../system/version.build-time.ts";
import { destinationOf } from "./caches.ts";
import type { Pruning, JobSelection } from "./prune.ts";

export interface PipelineChoices {
  readonly artifactsRoot: string;
  readonly pruning: Pruning;
  readonly selection: JobSelection;
  /** The names of variables that the jobs get from this one. */
  readonly forwarded: readonly string[];
}

export const rebuildsEverything = ({ upToDate, unaffected }: Pruning): boolean =>
  !upToDate && !unaffected;

function pipelineVariables(
  { variables }: Context,
  { artifactsRoot, pruning, forwarded }: PipelineChoices,
): Record<string, string> {
  const folder = (name: keyof typeof ARTIFACT_FOLDERS): string =>
    posix.join(artifactsRoot, ARTIFACT_FOLDERS[name]);
  const all = {
    SPACK_ARTIFACTS_ROOT: artifactsRoot,
    SPACK_CONCRETE_ENV_DIR: folder("environment"),
    SPACK_JOB_LOG_DIR: folder("logs"),
    SPACK_JOB_REPRO_DIR: folder("reproduction"),
    SPACK_JOB_TEST_DIR: folder("tests"),
    SPACK_PIPELINE_TYPE: pipelineTypeOf(variables) ?? "None",
    SPACK_CI_STACK_NAME: variables.SPACK_CI_STACK_NAME ?? "None",
    SPACK_REBUILD_CHECK_UP_TO_DATE: switchText(pruning.upToDate),
    SPACK_REBUILD_EVERYTHING: switchText(rebuildsEverything(pruning)),
    SPACK_REQUIRE_SIGNING: switchText(switchOf(variables.SPACK_REQUIRE_SIGNING) ?? false),
    SPACK_VERSION: version,
    SPACK_CHECKOUT_VERSION: `v${version}`,
    ...Object.fromEntries(forwarded.map((name) => [name, variables[name]])),
  };
  return Object.fromEntries(
    Object.entries(all).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, literal(value)]],
    ),
  );
}

export async function pipelineSettings(
  context: Context,
  choices: PipelineChoices,
): Promise<PipelineSettings> {
  const { variables, reporter } = context;
  const config = configOf(context);
  const { CI_JOB_NAME: job, CI_PIPELINE_ID: pipeline } = variables;
  const source = binaryMirrors(config, "fetch").find(({ name }) => name === "buildcache-source");
  return {
    rules: itemsOf(nodeAt(config.node("ci"), ["pipeline-gen"])),
    type: pipelineTypeOf(variables),
    artifactsRoot: choices.artifactsRoot,
    generator: job && pipeline ? { job, pipeline } : undefined,
    buildGroup: config.get("cdash")["build-group"],
    rebuildIndex: config.get("ci")["rebuild-index"] ?? true,
    destination: {
      fetch: shownUrl(destinationOf(context, "fetch")),
      push: shownUrl(destinationOf(context, "push")),
    },
    source: source && shownUrl(source),
    variables: pipelineVariables(context, choices),
    isCached: ({ hash }) => choices.selection.cached.has(hash),
    providers: providersFrom(await reposOf(context)),
    askService: serviceAsker(cacheSettings(context).network, reporter.warn),
    warn: reporter.warn,
  };
}
