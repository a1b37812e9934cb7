/* The hashes that failed to build on a protected branch: one YAML file for each, named by the hash. */
import { parse, stringify } from "yaml";
import type { Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { specToJson } from "../spec/spec-json.ts";
import type { Storage } from "../system/storage/storage.ts";

export interface BrokenSpec {
  readonly node: ConcreteSpec;
  readonly jobUrl: string | undefined;
}

function jobUrlIn(contents: Buffer | undefined): string | undefined {
  try {
    const entry = parse(String(contents)) as { "broken-spec": { "job-url"?: string | null } };
    return entry["broken-spec"]["job-url"] ?? undefined;
  } catch {
    // A file made by hand may be empty, and still marks its hash.
    return undefined;
  }
}

export async function brokenAmong(
  storage: Storage,
  nodes: readonly ConcreteSpec[],
): Promise<BrokenSpec[]> {
  const listed = new Set((await storage.list("")).map(({ key }) => key));
  return Promise.all(
    nodes
      .filter(({ hash }) => listed.has(hash))
      .map(async (node) => ({ node, jobUrl: jobUrlIn((await storage.read(node.hash))?.contents) })),
  );
}

export function markBroken(
  storage: Storage,
  node: ConcreteSpec,
  variables: Variables,
): Promise<void> {
  const entry = {
    "job-name": node.name,
    "job-stack": variables.SPACK_CI_STACK_NAME ?? null,
    "job-url": variables.CI_JOB_URL ?? null,
    "pipeline-url": variables.CI_PIPELINE_URL ?? null,
    "concrete-spec-dict": specToJson(node),
  };
  return storage.write(node.hash, Buffer.from(stringify({ "broken-spec": entry })));
}

export async function unmarkBroken(storage: Storage, { hash }: ConcreteSpec): Promise<void> {
  if (await storage.exists(hash)) await storage.remove(hash);
}
