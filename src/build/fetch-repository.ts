import { existsSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { removeTree } from "../store/prefix-files.ts";
import { withoutCredentials } from "../system/download.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import { checkoutGit, runGit } from "../system/git.ts";
import { captureProcess } from "../system/process.ts";
import type { Permissions } from "./permissions.ts";
import { addToCache, permissionsOfSource, tryDownload, type FetchContext } from "./fetch-file.ts";
import { cachePathOf, locationsOf, mirrorPaths, type RepositorySource } from "./source-mirrors.ts";
import { unpackSource } from "./unpack-source.ts";

async function checkOut(
  source: RepositorySource,
  directory: string,
  { settings, signal, note }: FetchContext,
): Promise<void> {
  const { variables, insecure } = settings.download;
  note(`Checking out ${withoutCredentials(source.url)}`);
  if (source.kind === "git") {
    return note(
      `At commit ${await checkoutGit(source, directory, { variables, signal, insecure })}`,
    );
  }
  const args =
    source.kind === "hg"
      ? ["clone", "--noninteractive", ...(insecure ? ["--insecure"] : [])]
      : ["checkout", "--non-interactive", "--quiet", ...(insecure ? ["--trust-server-cert"] : [])];
  if (source.revision)
    args.push(`--${source.kind === "hg" ? "rev" : "revision"}=${source.revision}`);
  await captureProcess(source.kind, [...args, "--", source.url, directory], { variables, signal });
}

export async function archiveCheckout(directory: string, archive: string): Promise<void> {
  const { create } = await import("tar");
  await create({ file: archive, gzip: { level: 1 }, cwd: dirname(directory) }, [
    basename(directory),
  ]);
}

async function cacheCheckout(
  directory: string,
  archive: string,
  cached: string,
  permissions?: Permissions,
): Promise<void> {
  await archiveCheckout(directory, archive);
  await addToCache(archive, cached, permissions);
  rmSync(archive);
}

/** An archive without git's own files cannot tell, and is taken at its word. */
async function isAtOtherCommit(
  source: RepositorySource,
  directory: string,
  { settings, signal }: FetchContext,
): Promise<boolean> {
  if (source.kind !== "git" || !source.commit || !existsSync(join(directory, ".git"))) return false;
  const options = { variables: settings.download.variables, signal, allowFailure: true };
  const commitOf = async (revision: string): Promise<string> => {
    const args = ["--git-dir=.git", "rev-parse", "--quiet", "--verify", `${revision}^{commit}`];
    return (await runGit(directory, args, options)).stdout;
  };
  try {
    const head = await commitOf("HEAD");
    return head !== "" && head !== (await commitOf(source.commit));
  } catch (error) {
    // A mirror serves machines without git, too.
    if (hasErrorCode(error, "PROGRAM_NOT_FOUND")) return false;
    throw error;
  }
}

/** Returns why the archive cannot stand in for the repository, or nothing. */
async function tryUnpack(
  source: RepositorySource,
  archive: string,
  directory: string,
  context: FetchContext,
): Promise<string | undefined> {
  try {
    await unpackSource(archive, directory, context.signal);
  } catch (error) {
    context.signal?.throwIfAborted();
    if (!(error instanceof TspackError)) throw error;
    return error.message;
  }
  // A mirror also files an archive under its version, and a branch has many commits.
  if (!(await isAtOtherCommit(source, directory, context))) return undefined;
  removeTree(directory);
  return "It holds another commit than the one asked for.";
}

/**
 * Makes `directory` a copy of a git, Mercurial or Subversion revision: from an archive of it in the
 * source cache or a mirror, or else from the repository. `name` is its path in a mirror.
 */
export async function fetchRepository(
  source: RepositorySource,
  name: string,
  directory: string,
  context: FetchContext,
): Promise<void> {
  const { settings, warn } = context;
  const paths = mirrorPaths(source, name);
  const cached = cachePathOf(source, settings.sourceCache);
  if (cached && existsSync(cached) && !(await tryUnpack(source, cached, directory, context)))
    return;

  const archive = `${directory}.tar.gz`;
  let failure: TspackError | undefined;
  for (const location of locationsOf(paths, settings.mirrors, settings.failingMirrors, [
    { url: source.url },
  ])) {
    if (location.mirror) {
      if ((await tryDownload(location, archive, context)) !== undefined) continue;
      const problem = await tryUnpack(source, archive, directory, context);
      if (problem) {
        warn(`Passing over ${withoutCredentials(location.url)}. ${problem}`);
        continue;
      }
      if (!settings.ownsMirrors)
        warn(`${paths.byName} comes from a mirror's copy of a repository, which has no checksum.`);
      return;
    }
    try {
      await checkOut(source, directory, context);
      if (cached && !context.leavesCacheAlone)
        await cacheCheckout(directory, archive, cached, permissionsOfSource(name, context));
      return;
    } catch (cause) {
      if (!(cause instanceof TspackError)) throw cause;
      rmSync(directory, { recursive: true, force: true });
      const message = withoutCredentials(`Cannot check out ${source.url}. ${cause.message}`);
      failure = new TspackError("FETCH_FAILED", message, { hint: cause.hint, cause });
    }
  }
  throw failure;
}
