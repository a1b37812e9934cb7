import type { ConcreteSpec } from "../spec/concrete-spec.ts";

export interface PipelineJob {
  readonly node: ConcreteSpec;
  /** The jobs of its dependencies, also those that lie behind a package without a job. */
  readonly needs: readonly PipelineJob[];
  /** The length of the longest chain of jobs before it. */
  readonly stage: number;
}

/** The jobs for the nodes that `hasJob` picks, each after those that it needs. */
export function pipelineJobs(
  roots: readonly ConcreteSpec[],
  hasJob: (node: ConcreteSpec) => boolean,
): PipelineJob[] {
  const jobs: PipelineJob[] = [];
  const nearest = new Map<string, readonly PipelineJob[]>();
  function visit(node: ConcreteSpec): readonly PipelineJob[] {
    const known = nearest.get(node.hash);
    if (known) return known;
    const below = [
      ...node.edges.map(({ spec }) => spec),
      ...(node.buildSpec ? [node.buildSpec] : []),
    ];
    const needs = [...new Set(below.flatMap(visit))];
    const stage = Math.max(-1, ...needs.map((job) => job.stage)) + 1;
    const own = hasJob(node) ? [{ node, needs, stage }] : undefined;
    jobs.push(...(own ?? []));
    nearest.set(node.hash, own ?? needs);
    return own ?? needs;
  }
  roots.forEach(visit);
  return jobs.sort((a, b) => a.stage - b.stage);
}

/** Its needs, less those that another of them waits for anyway. */
export function essentialNeeds({ needs }: PipelineJob): PipelineJob[] {
  const implied = new Set(needs.flatMap((job) => job.needs));
  for (const job of implied) for (const further of job.needs) implied.add(further);
  return needs.filter((job) => !implied.has(job));
}
