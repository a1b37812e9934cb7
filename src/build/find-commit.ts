/* Asks where a branch or tag stands: a mirror first, as Spack does, and then the repository. */
import { join } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { makeScratchStage, removeStage } from "../store/stage-mark.ts";
import { TspackError } from "../system/errors.ts";
import { remoteCommit, type GitRevision } from "../system/git.ts";
import { withoutCredentials } from "../system/public-url.ts";
import { archivedCommit } from "./archived-commit.ts";
import type { BuildSettings } from "./build-settings.ts";
import { lastFetchedCommit } from "./checkout-cache.ts";
import { tryDownload, type FetchContext } from "./fetch-file.ts";
import { locationsOf, mainMirrorName, mirrorPaths } from "./source-mirrors.ts";

type LookupContext = FetchContext & { readonly settings: BuildSettings };

/** git has no limit of its own, and behind a firewall a solve would wait for minutes. */
const TIMEOUTS_FOR_AN_ANSWER = 3;

async function mirroredCommit(
  node: ConcreteSpec,
  ref: GitRevision,
  context: LookupContext,
): Promise<string | undefined> {
  const { mirrors, failingMirrors, stageRoot } = context.settings;
  const answering = mirrors.filter((mirror) => !failingMirrors.has(mirror));
  if (answering.length === 0) return undefined;
  const paths = mirrorPaths({ kind: "git", ...ref }, mainMirrorName(node));
  const scratch = makeScratchStage(stageRoot, "commit");
  try {
    const archive = join(scratch, "checkout.tar.gz");
    for (const location of locationsOf(paths, answering, failingMirrors, [])) {
      const isThere = (await tryDownload(location, archive, context)) === undefined;
      const commit = isThere ? await archivedCommit(archive) : undefined;
      if (commit) return commit;
    }
    return undefined;
  } finally {
    removeStage(scratch);
  }
}

/** Warns, and gives the commit that was last fetched if any, when no one can tell. */
export async function findCommit(
  node: ConcreteSpec,
  ref: GitRevision,
  context: LookupContext,
): Promise<string | undefined> {
  const mirrored = await mirroredCommit(node, ref, context);
  if (mirrored) return mirrored;
  const { settings, warn } = context;
  const { variables, insecure, timeoutSeconds } = settings.download;
  const signal = timeoutSeconds
    ? AbortSignal.timeout(TIMEOUTS_FOR_AN_ANSWER * 1000 * timeoutSeconds)
    : undefined;
  const [label, url] = [`${node.name}@${node.version}`, withoutCredentials(ref.url)];
  const unpinned = `${label} has no commit, so its hash does not say which sources it is built from`;
  try {
    const commit = await remoteCommit(ref, { variables, insecure, signal });
    if (!commit) warn(`${unpinned}: ${url} has no branch or tag "${ref.tag ?? ref.branch}".`);
    return commit;
  } catch (error) {
    if (!(error instanceof TspackError) && !signal?.aborted) throw error;
    const fetched = lastFetchedCommit(ref, settings.sourceCache);
    warn(
      fetched
        ? `Cannot reach ${url}, so ${label} gets the commit that was last fetched, ${fetched}.`
        : `${unpinned}: cannot reach ${url}. Add a mirror that has it, or give commit=.`,
    );
    return fetched;
  }
}
