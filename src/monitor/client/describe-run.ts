import { randomUUID } from "node:crypto";
import { availableParallelism, hostname, release } from "node:os";
import type { Run } from "../records.ts";

/** One command, which all of its builds name. */
export function describeRun(request: string, tags: readonly string[], tspack: string): Run {
  return {
    id: randomUUID(),
    request,
    host: hostname() || "unknown",
    tags: [...tags],
    startedAt: new Date().toISOString(),
    system: { tspack, kernel: release(), cores: String(availableParallelism()) },
  };
}
