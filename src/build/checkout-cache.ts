/* How the source cache keeps checkouts, so that whatever was fetched once builds offline. */
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { isFullCommit, type GitRevision } from "../system/git.ts";
import { cachePathOf, type RepositorySource } from "./source-mirrors.ts";

export interface CachedCheckout {
  readonly path: string;
  /** If not, the repository may have moved on, and the copy serves only when that is out of reach. */
  readonly isFixed: boolean;
}

function entryFor(cache: string, key: readonly unknown[], extension: string): string {
  const digest = createHash("sha256").update(JSON.stringify(key)).digest("hex");
  return join(cache, "_source-cache", "checkouts", `${digest}.${extension}`);
}

export function cachedCheckout(source: RepositorySource, cache: string): CachedCheckout {
  const shared = cachePathOf(source, cache);
  if (shared) return { path: shared, isFixed: true };
  if (source.kind !== "git") {
    const revision = source.kind === "cvs" ? [source.branch, source.date] : source.revision;
    const path = entryFor(cache, [source.kind, source.url, revision], "tar.gz");
    return { path, isFixed: false };
  }
  const { url, commit, tag, branch, submodules, fullHistory } = source;
  const key = [url, commit ?? tag ?? branch, submodules || false, fullHistory || false];
  const isFixed = Boolean(commit) && !fullHistory && !source.noCache;
  return { path: entryFor(cache, key, "tar.gz"), isFixed };
}

const notePath = ({ url, tag, branch }: GitRevision, cache: string): string =>
  entryFor(cache, [url, tag ?? branch], "commit");

/** Records the commit for which a branch or tag was just taken. A failure only costs that. */
export function noteFetchedCommit(source: RepositorySource, cache: string): void {
  if (source.kind !== "git" || !source.commit || !(source.tag ?? source.branch)) return;
  try {
    writeFileAtomic(notePath(source, cache), source.commit, { durable: false });
  } catch (error) {
    if (!(error instanceof Error && "code" in error)) throw error;
  }
}

export function lastFetchedCommit(ref: GitRevision, cache: string): string | undefined {
  const path = notePath(ref, cache);
  const commit = existsSync(path) ? readFileSync(path, "utf8") : "";
  return isFullCommit(commit) ? commit : undefined;
}
