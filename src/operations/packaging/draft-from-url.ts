import { basename, join } from "node:path";
import { ARCHIVE_EXTENSION } from "../../build/source-mirrors.ts";
import { unpackSource } from "../../build/unpack-source.ts";
import type { Context } from "../../context/context.ts";
import { urlTemplateOf, type Draft } from "../../packaging/create/draft.ts";
import {
  inspectSources,
  NO_FACTS,
  type SourceFacts,
} from "../../packaging/create/inspect-sources.ts";
import type { TemplateName } from "../../packaging/create/templates.ts";
import type { WantedRelease } from "../../packaging/releases/download-release.ts";
import { findReleases } from "../../packaging/releases/find-releases.ts";
import { releasePattern } from "../../packaging/releases/release-pattern.ts";
import { versionInUrl } from "../../recipe/url-version.ts";
import { newestFirst } from "../../recipe/version-order.ts";
import { compareVersions } from "../../spec/version.ts";
import { TspackError } from "../../system/errors.ts";
import { localPathOf } from "../../system/local-path-of.ts";
import { withoutCredentials } from "../../system/public-url.ts";
import { withDownloads } from "./download-releases.ts";
import { searchOf } from "./recipe-access.ts";

export type ChooseReleases = (
  releases: readonly WantedRelease[],
) => Promise<readonly WantedRelease[]>;

export interface DraftOptions {
  readonly template?: TemplateName;
  /** Picks among the releases found. Without it, all are taken. */
  readonly choose?: ChooseReleases;
  readonly keepStage: boolean;
}

/** For a release that shows its version nowhere. */
const FIRST_VERSION = "1.0";
/** Files that are installed as they are. */
const WHOLE_FILES: Readonly<Record<string, TemplateName>> = {
  whl: "python",
  gem: "ruby",
  jar: "generic",
  rock: "lua",
};

async function otherReleases(
  context: Context,
  url: string,
  version: string,
  choose: ChooseReleases | undefined,
): Promise<readonly WantedRelease[]> {
  // The neighbours of a local file may be anything.
  const pattern = localPathOf(url) === undefined ? releasePattern(url) : undefined;
  const { releases } = await findReleases(pattern ? [pattern] : [], [], searchOf(context));
  const all = releases.map((release) => ({ version: release.version, urls: [release.url] }));
  const chosen = (await choose?.(all)) ?? all;
  return chosen.filter((release) => compareVersions(release.version, version) !== 0);
}

async function examine(
  path: string,
  directory: string,
  template: TemplateName | undefined,
  signal: AbortSignal,
): Promise<{ facts: SourceFacts; topFolder?: string; expand?: false }> {
  const whole = Object.entries(WHOLE_FILES).find(([extension]) =>
    path.endsWith(`.${extension}`),
  )?.[1];
  try {
    if (!whole)
      return {
        topFolder: await unpackSource(path, directory, signal),
        facts: inspectSources(directory, template),
      };
  } catch (error) {
    if (
      !(error instanceof TspackError) ||
      error.code !== "BAD_ARCHIVE" ||
      ARCHIVE_EXTENSION.test(basename(path))
    )
      throw error;
  }
  return { facts: { ...NO_FACTS, template: template ?? whole ?? "generic" }, expand: false };
}

/** Downloads the release at `url`, and the others that its site lists, and looks inside it. */
export async function draftFromUrl(
  context: Context,
  url: string,
  options: DraftOptions,
): Promise<Omit<Draft, "name">> {
  const { reporter } = context;
  const shown = versionInUrl(url);
  const given = shown ?? FIRST_VERSION;
  const wanted = [
    { version: given, urls: [url] },
    ...(await otherReleases(context, url, given, options.choose)),
  ];
  const settings = { ...searchOf(context), keep: options.keepStage };
  return withDownloads(
    context,
    wanted,
    settings,
    async ({ releases, failures, folder, signal }) => {
      const failure = failures.get(given);
      if (failure)
        throw new TspackError(failure.code, failure.message, {
          hint: "Give the address of a release's archive.",
        });
      for (const { message } of failures.values()) reporter.warn(message);
      const {
        facts,
        topFolder = "",
        expand,
      } = await examine(releases[0].path, join(folder, "spack-src"), options.template, signal);
      const example = { url: withoutCredentials(url), version: shown };
      if (shown === undefined) {
        const version = versionInUrl(topFolder) ?? FIRST_VERSION;
        reporter.warn(`The address shows no version, so the recipe calls it ${version}.`);
        return { ...facts, example, versions: [{ version, sha256: releases[0].sha256, expand }] };
      }
      const versions = newestFirst(releases).map(({ version, sha256, url: link }) => {
        const own = withoutCredentials(link).replace(/#.*/, "");
        const isDerived =
          version === given || own === urlTemplateOf(example).replaceAll("{version}", version);
        return { version, sha256, url: isDerived ? undefined : own, expand };
      });
      return { ...facts, example, versions };
    },
  );
}
