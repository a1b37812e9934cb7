import { existsSync, rmSync } from "node:fs";
import { basename, dirname } from "node:path";
import { withoutCredentials } from "../system/download.ts";
import { TspackError } from "../system/errors.ts";
import { checkoutGit } from "../system/git.ts";
import { captureProcess } from "../system/process.ts";
import { addToCache, tryDownload, type FetchContext } from "./fetch-file.ts";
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

async function cacheCheckout(directory: string, archive: string, cached: string): Promise<void> {
  await archiveCheckout(directory, archive);
  await addToCache(archive, cached);
  rmSync(archive);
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
  const { settings, signal, warn } = context;
  const paths = mirrorPaths(source, name);
  const cached = cachePathOf(source, settings.sourceCache);
  if (cached && existsSync(cached)) {
    try {
      return void (await unpackSource(cached, directory, signal));
    } catch (error) {
      if (!(error instanceof TspackError)) throw error;
    }
  }

  const archive = `${directory}.tar.gz`;
  let failure: TspackError | undefined;
  for (const location of locationsOf(paths, settings.mirrors, settings.failingMirrors, [
    { url: source.url },
  ])) {
    if (location.mirror) {
      if ((await tryDownload(location, archive, context)) !== undefined) continue;
      if (!settings.ownsMirrors)
        warn(`${paths.byName} comes from a mirror's copy of a repository, which has no checksum.`);
      return void (await unpackSource(archive, directory, signal));
    }
    try {
      await checkOut(source, directory, context);
      if (cached && !context.leavesCacheAlone) await cacheCheckout(directory, archive, cached);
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
