import { existsSync, realpathSync } from "node:fs";
import { isAbsolute, join, relative, resolve } from "node:path";
import { brokenAmong } from "../../ci/broken-specs.ts";
import { writeConcreteEnvironment } from "../../ci/concrete-environment.ts";
import { gitlabPipeline } from "../../ci/gitlab-pipeline.ts";
import { pipelineJobs } from "../../ci/pipeline-graph.ts";
import { pipelineText } from "../../ci/pipeline-text.ts";
import { ARTIFACT_FOLDERS, DEFAULT_ARTIFACTS_ROOT } from "../../ci/pipeline-variables.ts";
import type { Context } from "../../context/context.ts";
import { requireEnvironment } from "../../context/environment.ts";
import type { Environment } from "../../environment/environment.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import { nodesToStore } from "../../spec/spec-json.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import type { ConcretizerOptions } from "../concretize/concretize.ts";
import { lockEnvironment } from "../environment/solve.ts";
import { brokenSpecsOf, destinationOf } from "./caches.ts";
import { writeCopyList } from "./copy-list.ts";
import { pipelineSettings, rebuildsEverything } from "./pipeline-settings.ts";
import { prune, pruningFrom, type JobSelection, type PruningOptions } from "./prune.ts";

function requireGitlab({ config, name }: Environment): void {
  const settings = config.get("ci");
  if (Object.keys(settings).length === 0) {
    throw new TspackError("NO_CI_CONFIG", `The environment ${name} has no \`ci\` configuration.`, {
      hint: "The least is `tspack config add ci:target:gitlab`.",
    });
  }
  if ((settings.target ?? "gitlab") === "gitlab") return;
  throw new TspackError("INVALID_CONFIG", `tspack writes no pipelines for "${settings.target}".`, {
    source: config.sourceOf(["ci", "target"]),
    hint: "The only target is gitlab.",
  });
}

/** GitLab keeps only artifacts that lie in the project's folder. */
function artifactsRootIn(project: string, written: string): string {
  const real = existsSync(project) ? realpathSync(project) : project;
  const ways = [project, real].map((base) => relative(base, resolve(project, written)));
  const inside = ways.find((way) => !/^\.\.(\/|$)/.test(way) && !isAbsolute(way));
  if (inside !== undefined) return inside || ".";
  throw usageError(
    `The artifacts root ${written} lies outside the project's folder, ${project}.`,
    "Name a folder inside it, or set CI_PROJECT_DIR.",
  );
}

async function checkBrokenSpecs(
  context: Context,
  nodes: readonly ConcreteSpec[],
  isFatal: boolean,
): Promise<void> {
  const storage = await brokenSpecsOf(context);
  const broken = storage ? await brokenAmong(storage, nodes) : [];
  if (broken.length === 0) return;
  const lines = broken.map(({ node, jobUrl }) => `\n  ${labelOf(node)} ${jobUrl ?? ""}`.trimEnd());
  const message = `These are known to be broken on a protected branch:${lines.join("")}`;
  if (!isFatal) return context.reporter.warn(message);
  throw new TspackError("BROKEN_SPECS", message, {
    hint: `Change their recipes, or remove their hashes from ${storage?.location} to try again.`,
  });
}

export interface GenerateOptions extends PruningOptions, ConcretizerOptions {
  readonly outputFile?: string;
  readonly artifactsRoot?: string;
  /** The names of variables to pass on to the jobs. */
  readonly forwardVariable: readonly string[];
  readonly onSelected: (nodes: readonly ConcreteSpec[], selection: JobSelection) => void;
}

/** Returns the pipeline's file, and how many build jobs it has. */
export async function generatePipeline(
  context: Context,
  options: GenerateOptions,
): Promise<{ file: string; jobs: number }> {
  const { variables, workingDirectory } = context;
  const environment = requireEnvironment(context, "ci generate");
  const pruning = pruningFrom(context, options);
  const project = resolve(workingDirectory, variables.CI_PROJECT_DIR || ".");
  const artifactsRoot = artifactsRootIn(project, options.artifactsRoot ?? DEFAULT_ARTIFACTS_ROOT);
  destinationOf(context, "push");
  requireGitlab(environment);
  await lockEnvironment(context, environment, { options });

  const nodes = nodesToStore(environment.roots);
  const selection = await prune(context, environment.directory, nodes, pruning);
  options.onSelected(nodes, selection);
  const forwarded = options.forwardVariable;
  const settings = await pipelineSettings(context, {
    artifactsRoot,
    pruning,
    selection,
    forwarded,
  });
  const isCopyOnly = settings.type === "COPY_ONLY";
  const jobs = pipelineJobs(
    environment.roots,
    ({ hash }) => !isCopyOnly && !selection.pruned.has(hash),
  );
  const built = jobs.map(({ node }) => node);
  await checkBrokenSpecs(context, built, !rebuildsEverything(pruning));
  const pipeline = await gitlabPipeline(jobs, settings);

  const artifacts = join(project, artifactsRoot);
  writeConcreteEnvironment(environment, join(artifacts, ARTIFACT_FOLDERS.environment), project);
  writeCopyList(context, isCopyOnly ? nodes : built, artifacts);
  const file = resolve(workingDirectory, options.outputFile ?? ".gitlab-ci.yml");
  writeFileAtomic(file, pipelineText(pipeline));
  return { file, jobs: jobs.length };
}
