import { DEFAULT_ARTIFACTS_ROOT } from "../../../ci/pipeline-variables.ts";
import { generatePipeline } from "../../../operations/ci/generate.ts";
import type { JobSelection } from "../../../operations/ci/prune.ts";
import type { ConcreteSpec } from "../../../spec/concrete-spec.ts";
import { labelOf } from "../../../spec/format.ts";
import { countOf } from "../../../system/count-of.ts";
import { concretizerOptions } from "../../options/concretizer.ts";
import {
  defineCommand,
  type CommandContext,
  type OptionDefinitions,
} from "../../parser/command.ts";

const pruningOptions = {
  "prune-dag": { type: "boolean", help: "No job for what a build cache has (the default)" },
  "no-prune-dag": { type: "boolean", help: "A job even for what a build cache has" },
  "prune-unaffected": { type: "boolean", help: "No job for what the last commit cannot affect" },
  "no-prune-unaffected": { type: "boolean", help: "Take no notice of commits (the default)" },
  "prune-externals": { type: "boolean", help: "No job for an external (the default)" },
  "no-prune-externals": { type: "boolean", help: "A job even for an external" },
  "check-index-only": { type: "boolean", help: "Trust the caches' indexes to list all they have" },
} as const satisfies OptionDefinitions;

function printSelection(
  { terminal }: CommandContext,
  nodes: readonly ConcreteSpec[],
  { pruned, cached }: JobSelection,
): void {
  const { paint } = terminal;
  const sorted = nodes.toSorted((a, b) => labelOf(a).localeCompare(labelOf(b)));
  const kept = sorted.filter(({ hash }) => !pruned.has(hash));
  if (kept.length > 0) terminal.status("Rebuild list:");
  for (const node of kept) {
    const why = node.external
      ? "external spec"
      : cached.has(node.hash)
        ? "up-to-date"
        : "in no cache";
    terminal.print(`  ${paint("green", "[x]")}  ${labelOf(node)} (${why})`);
  }
  if (pruned.size > 0) terminal.status("Prune list:");
  for (const node of sorted.filter(({ hash }) => pruned.has(hash)))
    terminal.print(paint("dim", `   -   ${labelOf(node)} (${pruned.get(node.hash)})`));
}

export default defineCommand({
  summary: "Write a GitLab pipeline with a job for each binary that the caches lack",
  options: {
    "output-file": { type: "string", value: "FILE", help: "Write it here, not to .gitlab-ci.yml" },
    "artifacts-root": {
      type: "string",
      value: "DIR",
      help: `The project's folder for artifacts, by default ${DEFAULT_ARTIFACTS_ROOT}`,
    },
    "forward-variable": { type: "list", value: "NAME", help: "Pass this variable on to the jobs" },
    ...pruningOptions,
    ...concretizerOptions,
    jobs: {
      type: "integer",
      minimum: 1,
      short: "j",
      value: "N",
      help: "Solve N roots at once",
      unsupported: "warn",
    },
  },
  examples: ["tspack -e . ci generate --output-file jobs_scratch_dir/pipeline.yml"],
  changes: true,
  async run({ options }, context) {
    const { terminal } = context;
    const onSelected = (nodes: readonly ConcreteSpec[], selection: JobSelection): void =>
      printSelection(context, nodes, selection);
    const { file, jobs } = await generatePipeline(context, { ...options, onSelected });
    terminal.status(`Wrote a pipeline with ${countOf(jobs, "build job")} to ${file}`);
  },
});
