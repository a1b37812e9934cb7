import { existsSync, mkdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { removeTree } from "../store/prefix-files.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import { checkoutGit, runGit } from "../system/git.ts";
import { captureProcess } from "../system/process.ts";
import { withoutCredentials } from "../system/public-url.ts";
import { archivedCommit } from "./archived-commit.ts";
import { cachedCheckout, noteFetchedCommit } from "./checkout-cache.ts";
import { addToCache, permissionsOfSource, tryDownload, type FetchContext } from "./fetch-file.ts";
import { locationsOf, mirrorPaths, type RepositorySource } from "./source-mirrors.ts";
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
  if (source.kind === "cvs") {
    const [root, module = "."] = source.url.split("%module=");
    const { branch, date } = source;
    const choice = [...(branch ? ["-r", branch] : []), ...(date ? ["-D", date] : [])];
    const args = ["-z9", "-d", root, "checkout", ...choice, "-d", basename(directory)];
    mkdirSync(dirname(directory), { recursive: true });
    const options = { cwd: dirname(directory), variables, signal };
    return void (await captureProcess("cvs", [...args, "--", module], options));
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

/** Why an unpacked archive is not the commit that was asked for, or nothing. */
async function commitProblem(
  source: RepositorySource,
  archive: string,
  directory: string,
  { settings, signal }: FetchContext,
): Promise<string | undefined> {
  if (source.kind !== "git" || !source.commit) return undefined;
  // Without git's own files it is taken at its word, unless its name is that of a branch.
  if (!existsSync(join(directory, ".git")))
    return source.branch && "It does not say which commit of the branch it holds.";
  const options = { variables: settings.download.variables, signal, allowFailure: true };
  const commitOf = async (revision: string): Promise<string> => {
    const args = ["--git-dir=.git", "rev-parse", "--quiet", "--verify", `${revision}^{commit}`];
    return (await runGit(directory, args, options)).stdout;
  };
  let isOther: boolean;
  try {
    const head = await commitOf("HEAD");
    isOther = head !== "" && head !== (await commitOf(source.commit));
  } catch (error) {
    // A mirror serves machines without git, too.
    if (!hasErrorCode(error, "PROGRAM_NOT_FOUND")) throw error;
    isOther = (await archivedCommit(archive))?.startsWith(source.commit) === false;
  }
  return isOther ? "It holds another commit than the one asked for." : undefined;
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
  const problem = await commitProblem(source, archive, directory, context);
  if (problem) removeTree(directory);
  return problem;
}

/** From a mirror or the repository. Returns whether `archive` now holds the same. */
async function fetchAfresh(
  source: RepositorySource,
  name: string,
  directory: string,
  archive: string,
  context: FetchContext,
): Promise<boolean> {
  const { settings, warn } = context;
  const paths = mirrorPaths(source, name);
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
      return true;
    }
    try {
      await checkOut(source, directory, context);
      return false;
    } catch (cause) {
      if (!(cause instanceof TspackError)) throw cause;
      rmSync(directory, { recursive: true, force: true });
      const message = withoutCredentials(`Cannot check out ${source.url}. ${cause.message}`);
      failure = new TspackError("FETCH_FAILED", message, { hint: cause.hint, cause });
    }
  }
  throw failure;
}

/**
 * Makes `directory` a copy of a revision under version control: from an archive of it in the
 * source cache or a mirror, or else from the repository. `name` is its path in a mirror.
 */
export async function fetchRepository(
  source: RepositorySource,
  name: string,
  directory: string,
  context: FetchContext,
): Promise<void> {
  const { settings, leavesCacheAlone, warn } = context;
  const { path: cached, isFixed } = cachedCheckout(source, settings.sourceCache);
  const unpackCached = async (): Promise<boolean> =>
    existsSync(cached) && !(await tryUnpack(source, cached, directory, context));

  if (!(isFixed && (await unpackCached()))) {
    const archive = `${directory}.tar.gz`;
    try {
      const isArchived = await fetchAfresh(source, name, directory, archive, context);
      if (leavesCacheAlone) return;
      if (!isArchived) await archiveCheckout(directory, archive);
      await addToCache(archive, cached, permissionsOfSource(name, context));
    } catch (error) {
      if (isFixed || !hasErrorCode(error, "FETCH_FAILED") || !(await unpackCached())) throw error;
      warn(`Cannot check out ${withoutCredentials(source.url)}, so the last copy of it is used.`);
    } finally {
      rmSync(archive, { force: true });
    }
  }
  if (!leavesCacheAlone) noteFetchedCommit(source, settings.sourceCache);
}
