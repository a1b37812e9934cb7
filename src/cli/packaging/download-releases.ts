/* What `checksum` and `create` share: choosing among releases, and fetching them. */
import { mkdirSync, mkdtempSync } from "node:fs";
import { join } from "node:path";
import { stageRoot } from "../../config/locations.ts";
import {
  downloadRelease,
  type DownloadedRelease,
  type WantedRelease,
} from "../../packaging/releases/download-release.ts";
import type { Search } from "../../packaging/releases/find-releases.ts";
import { removeTree } from "../../store/prefix-files.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import { withoutCredentials } from "../../system/download.ts";
import { TspackError } from "../../system/errors.ts";
import type { OptionDefinitions } from "../command.ts";
import type { Context } from "../context.ts";
import { untilInterrupted } from "../interruption.ts";
import { configOf } from "../parts/config.ts";

export const releaseOptions = {
  batch: { type: "boolean", short: "b", help: "Take every version found, without asking" },
  "keep-stage": { type: "boolean", help: "Keep the downloads" },
} as const satisfies OptionDefinitions;

/** Asks how many to take, from the newest. Without a terminal, all are taken. */
export async function chooseReleases(
  { terminal }: Context,
  releases: readonly WantedRelease[],
  isKnown: (version: string) => boolean = () => false,
): Promise<readonly WantedRelease[]> {
  if (releases.length < 2 || !terminal.inputIsTerminal) return releases;
  const width = Math.max(...releases.map(({ version }) => version.length));
  releases.forEach(({ version, urls }, index) => {
    const remark = isKnown(version) ? " (in the recipe)" : "";
    terminal.writeMessage(
      `${String(index + 1).padStart(4)}  ${version.padEnd(width)}  ${withoutCredentials(urls[0])}${remark}\n`,
    );
  });
  for (;;) {
    const answer = await terminal.ask(
      "How many, from the newest? A number, a(ll), n(ew) or q(uit) [1]",
    );
    if (answer === undefined || /^q/i.test(answer))
      throw new TspackError("CANCELLED", "Nothing was downloaded.");
    if (/^a/i.test(answer)) return releases;
    if (/^n/i.test(answer)) return releases.filter(({ version }) => !isKnown(version));
    if (/^([1-9]\d*)?$/.test(answer)) return releases.slice(0, Number(answer || 1));
  }
}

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
  const { terminal } = context;
  const root = stageRoot(configOf(context));
  mkdirSync(root, { recursive: true, mode: 0o700 });
  const folder = mkdtempSync(join(root, "spack-stage-downloads-"));
  try {
    return await untilInterrupted(async (signal) => {
      const failures = new Map<string, TspackError>();
      const releases = await mapConcurrently(wanted, jobs, async (release) => {
        const outcome = await downloadRelease(release, folder, { ...download, signal });
        if (outcome instanceof TspackError) failures.set(release.version, outcome);
        else terminal.note(`Fetched ${withoutCredentials(outcome.url)}`);
        return outcome instanceof TspackError ? [] : [outcome];
      });
      return use({ releases: releases.flat(), failures, folder, signal });
    });
  } finally {
    if (keep) terminal.note(`The downloads are in ${folder}`);
    else removeTree(folder);
  }
}
