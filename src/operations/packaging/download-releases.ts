/* What `checksum` and `create` share: choosing among releases, and fetching them. */
import { stageRoot } from "../../config/locations.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import {
  downloadRelease,
  type DownloadedRelease,
  type WantedRelease,
} from "../../packaging/releases/download-release.ts";
import type { Search } from "../../packaging/releases/find-releases.ts";
import { removeTree } from "../../store/prefix-files.ts";
import { makeScratchStage } from "../../store/stage-mark.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { TspackError } from "../../system/errors.ts";
import { withoutCredentials } from "../../system/public-url.ts";

export interface Downloads {
  readonly releases: readonly DownloadedRelease[];
  /** By version. */
  readonly failures: ReadonlyMap<string, TspackError>;
  /** Holds the files, and lasts until `use` has ended. */
  readonly folder: string;
  readonly signal: AbortSignal;
}

export async function withDownloads<Result>(
  context: Context,
  wanted: readonly WantedRelease[],
  { download, jobs, keep }: Search & { readonly keep: boolean },
  use: (downloads: Downloads) => Promise<Result>,
): Promise<Result> {
  const { reporter } = context;
  const folder = makeScratchStage(stageRoot(configOf(context)), "downloads");
  try {
    return await context.interruptible(async (signal) => {
      const failures = new Map<string, TspackError>();
      const releases = await mapConcurrently(wanted, jobs, async (release) => {
        const outcome = await downloadRelease(release, folder, { ...download, signal });
        if (outcome instanceof TspackError) failures.set(release.version, outcome);
        else reporter.note(`Fetched ${withoutCredentials(outcome.url)}`);
        return outcome instanceof TspackError ? [] : [outcome];
      });
      return use({ releases: releases.flat(), failures, folder, signal });
    });
  } finally {
    if (keep) reporter.note(`The downloads are in ${folder}`);
    else removeTree(folder);
  }
}
