/* The jobs, stages and variables of a GitLab child pipeline, under the names that Spack gives them. */
import { posix } from "node:path";
import { MANIFESTS, PACKAGE_MANIFESTS } from "../buildcache/manifest.ts";
import { mergeNodes } from "../config/yaml/merge.ts";
import { EMPTY_MAP, fromValue, type YamlNode } from "../config/yaml/tree.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { mapConcurrently } from "../system/concurrency.ts";
import { TspackError, type Warn } from "../system/errors.ts";
import { formatCommand } from "../system/process.ts";
import { gitlabJob, jobName, literal, specVariables, type GitlabJob } from "./gitlab-job.ts";
import { JobRules, type JobKind, type RuleSettings } from "./job-attributes.ts";
import { essentialNeeds, type PipelineJob } from "./pipeline-graph.ts";
import { ARTIFACT_FOLDERS, switchText, type PipelineType } from "./pipeline-variables.ts";

export interface PipelineSettings extends RuleSettings {
  /** The items of ci:pipeline-gen. */
  readonly rules: readonly YamlNode[];
  readonly type: PipelineType | undefined;
  /** From the project's folder. */
  readonly artifactsRoot: string;
  /** The job that runs `ci generate`, whose artifacts hold the environment. */
  readonly generator: { readonly job: string; readonly pipeline: string } | undefined;
  readonly buildGroup: string | undefined;
  readonly rebuildIndex: boolean;
  /** The URLs of the build caches. */
  readonly destination: { readonly fetch: string; readonly push: string };
  readonly source: string | undefined;
  /** For every job. */
  readonly variables: Readonly<Record<string, string>>;
  readonly isCached: (node: ConcreteSpec) => boolean;
  readonly warn: Warn;
}

/** Runners with these tags hold signing keys or credentials, so only the pipeline's type gives them. */
const RESERVED_TAGS = ["public", "protected", "notary"];
const TAG_BY_TYPE: Partial<Record<PipelineType, string>> = {
  PROTECTED_BRANCH: "protected",
  PULL_REQUEST: "public",
};
const MOST_NEEDS = 50;
const QUESTIONS_AT_ONCE = 8;
const KEYS_FOLDER = `${MANIFESTS}/key`;

const SERVICE_RETRIES = ["runner_system_failure", "stuck_or_timeout_failure", "script_failure"];
/** All of GitLab's reasons but the job's own time limit, which a second try would meet again. */
const BUILD_RETRIES = [
  ...SERVICE_RETRIES,
  "api_failure",
  "archived_failure",
  "data_integrity_failure",
  "runner_unsupported",
  "scheduler_failure",
  "stale_schedule",
  "unknown_failure",
  "unmet_prerequisites",
];

/** With -e the scripts need tspack on PATH, but not its shell function. */
const DEFAULT_RULES = [
  { "build-job": { script: ["tspack -e {env_dir} ci rebuild"] } },
  { "noop-job": { script: ["echo 'Every package is in a build cache already.'"] } },
].map(fromValue);
const OVERRIDING_RULES = [
  { "signing-job": { tags: ["aws", "protected", "notary"] } },
  { "any-job-remove": { tags: RESERVED_TAGS } },
].map(fromValue);

class PipelineWriter {
  readonly #rules: JobRules;
  readonly #environment: string;
  readonly #generatorNeeds: readonly object[];

  constructor(private readonly settings: PipelineSettings) {
    const { rules, artifactsRoot, generator } = settings;
    this.#rules = new JobRules([...OVERRIDING_RULES, ...rules, ...DEFAULT_RULES], settings);
    this.#environment = posix.join(artifactsRoot, ARTIFACT_FOLDERS.environment);
    this.#generatorNeeds = generator ? [generator] : [];
  }

  async buildJob(job: PipelineJob): Promise<[string, GitlabJob]> {
    const { artifactsRoot, buildGroup, isCached, type } = this.settings;
    const { node } = job;
    const variables = {
      ...specVariables(node),
      SPACK_SPEC_NEEDS_REBUILD: switchText(!isCached(node)),
    };
    const chosen = await this.#rules.forBuild(node, fromValue({ variables }));
    const { logs, reproduction, tests, userData } = ARTIFACT_FOLDERS;
    const paths = [logs, reproduction, tests, userData].map((name) =>
      posix.join(artifactsRoot, name),
    );
    const tag = type && TAG_BY_TYPE[type];
    const layers = [
      fromValue({ retry: { max: 2, when: BUILD_RETRIES }, interruptible: true }),
      chosen,
      fromValue({ artifacts: { when: "always", paths } }),
    ];
    const attributes = gitlabJob(
      layers.reduce((lower, higher) => mergeNodes(lower, higher)),
      this.#environment,
    );
    const tags = tag ? [...(attributes.tags ?? []), tag] : attributes.tags;
    const placement = { stage: `stage-${job.stage}`, needs: this.#needsOf(job) };
    return [jobName(node, buildGroup), { ...attributes, tags, ...placement }];
  }

  serviceJob(kind: JobKind, fixed: GitlabJob): GitlabJob {
    const chosen = gitlabJob(this.#rules.forService(kind, EMPTY_MAP), this.#environment);
    const variables = fixed.variables
      ? { ...chosen.variables, ...fixed.variables }
      : chosen.variables;
    return { ...chosen, ...fixed, variables };
  }

  copyJob(): GitlabJob {
    const { source, destination } = this.settings;
    if (source === undefined) {
      throw new TspackError("NO_BUILD_CACHE", "A copy-only pipeline has no cache to copy from.", {
        hint: "Add a mirror named buildcache-source.",
      });
    }
    const job = this.serviceJob("copy", {
      stage: "copy",
      needs: this.#generatorNeeds,
      variables: {
        SPACK_BUILDCACHE_SOURCE: literal(source),
        SPACK_COPY_ONLY_DESTINATION: literal(destination.fetch),
        SPACK_BUILDCACHE_RELATIVE_KEYS_URL: KEYS_FOLDER,
      },
    });
    const sync = 'buildcache sync "$SPACK_BUILDCACHE_SOURCE" "$SPACK_COPY_ONLY_DESTINATION"';
    return { ...job, script: job.script ?? [this.#command(sync)] };
  }

  /** They run after the builds, whether or not all of those succeeded. */
  closingJobs(): [string, GitlabJob][] {
    const { type, destination, rebuildIndex } = this.settings;
    const jobs: [string, GitlabJob][] = [];
    const signing = this.serviceJob("signing", {
      stage: "stage-sign-pkgs",
      when: "always",
      retry: { max: 2, when: ["always"] },
      interruptible: true,
      dependencies: [],
      variables: {
        SPACK_BUILDCACHE_DESTINATION: literal(destination.push),
        SPACK_BUILDCACHE_RELATIVE_SPECS_URL: PACKAGE_MANIFESTS,
        SPACK_BUILDCACHE_RELATIVE_KEYS_URL: KEYS_FOLDER,
      },
    });
    if (type === "PROTECTED_BRANCH" && signing.script) jobs.push(["sign-pkgs", signing]);
    if (!rebuildIndex) return jobs;
    // A job with `needs` ignores stages, so it needs one that waits for all earlier stages.
    const waiting = this.serviceJob("noop", {
      stage: "stage-wait",
      script: ["echo 'The builds have ended.'"],
      when: "always",
      retry: 0,
      dependencies: [],
    });
    const indexing = this.serviceJob("reindex", {
      stage: "stage-rebuild-index",
      script: [this.#command("ci rebuild-index")],
      when: "always",
      retry: { max: 2, when: SERVICE_RETRIES },
      interruptible: true,
      needs: [...this.#generatorNeeds, "wait-for-build-jobs"],
    });
    return [...jobs, ["wait-for-build-jobs", waiting], ["rebuild-index", indexing]];
  }

  #command(words: string): string {
    return `${formatCommand("tspack", ["-e", this.#environment])} ${words}`;
  }

  #needsOf(job: PipelineJob): object[] {
    const { buildGroup, warn } = this.settings;
    const room = MOST_NEEDS - this.#generatorNeeds.length;
    const needs = job.needs.length > room ? essentialNeeds(job) : job.needs;
    if (needs.length > room) {
      warn(
        `${job.node.name} needs ${needs.length} jobs, and GitLab's default limit is ${MOST_NEEDS}.`,
      );
    }
    const builds = needs.map(({ node }) => ({ job: jobName(node, buildGroup), artifacts: false }));
    return [...builds, ...this.#generatorNeeds];
  }
}

/** The pipeline as plain data. A copy-only one has no build jobs. */
export async function gitlabPipeline(
  builds: readonly PipelineJob[],
  settings: PipelineSettings,
): Promise<Record<string, unknown>> {
  const writer = new PipelineWriter(settings);
  // Without this, GitLab leaves a child pipeline out of a merge request.
  const workflow = { rules: [{ when: "always" }] };
  const work: [string, GitlabJob][] =
    settings.type === "COPY_ONLY"
      ? [["copy", writer.copyJob()]]
      : await mapConcurrently(builds, QUESTIONS_AT_ONCE, (job) => writer.buildJob(job));
  if (work.length === 0) {
    // GitLab refuses a pipeline without jobs.
    const idle = writer.serviceJob("noop", { retry: 0, allow_failure: true });
    return { workflow, "no-specs-to-rebuild": idle };
  }
  const jobs = [...work, ...writer.closingJobs()];
  const stages = [...new Set(jobs.map(([, { stage }]) => stage))];
  return { workflow, stages, variables: settings.variables, ...Object.fromEntries(jobs) };
}
