import { ARCHIVE_EXTENSION } from "../../build/source-mirrors.ts";
import { Version } from "../../spec/version.ts";
import { mapConcurrently } from "../../system/concurrency.ts";
import type { DownloadOptions } from "../../system/download.ts";
import { messageOf, type Warn } from "../../system/errors.ts";
import { HttpClient } from "../../system/http-client.ts";
import { withoutCredentials } from "../../system/public-url.ts";
import { pageLinks, type PageLinks } from "./page-links.ts";
import type { ListingPage, ReleasePattern } from "./release-pattern.ts";

export interface Release {
  readonly version: string;
  readonly url: string;
}

export interface Search {
  readonly download: DownloadOptions;
  readonly jobs: number;
  readonly warn: Warn;
}

export interface Findings {
  /** Newest first. */
  readonly releases: readonly Release[];
  readonly pagesRead: readonly string[];
  /** Why each of the other pages could not be read. */
  readonly problems: readonly string[];
}

/** Generated pages can link on without end. */
const MOST_PAGES = 500;

/** The pages one step down: never upwards, on another site, or a file. */
function pagesBelow(
  { depth, folder }: ListingPage,
  { url, links, fragments }: PageLinks,
): ListingPage[] {
  const { origin } = new URL(url);
  const parts = fragments.filter((each) => new URL(each).origin === origin);
  const root = url.replace(/\?.*/, "").replace(/\/[^/]*\.(html?|php)$|\/?$/, "/");
  const below = (depth > 0 ? links : []).filter(
    (link) =>
      link.startsWith(root) &&
      !link.includes("?") &&
      !ARCHIVE_EXTENSION.test(link.replace(/\.(asc|sig|sha\d+|md5)$|\/download$/, "")) &&
      (folder?.test(link.slice(root.length)) ?? true),
  );
  return [
    ...parts.map((part) => ({ url: part, depth: 0 })),
    ...below.map((link) => ({ url: link, depth: depth - 1 })),
  ];
}

/** Reads `pages` and those of the patterns. Of two links to one version, the earlier pattern's counts. */
export async function findReleases(
  patterns: readonly ReleasePattern[],
  pages: readonly ListingPage[],
  { download, jobs, warn }: Search,
): Promise<Findings> {
  const client = new HttpClient(download);
  const depthRead = new Map<string, number>();
  const links = new Set<string>();
  const [pagesRead, problems] = [new Set<string>(), new Set<string>()];

  function isNew({ url, depth }: ListingPage): boolean {
    if ((depthRead.get(url) ?? -1) >= depth) return false;
    if (depthRead.size < MOST_PAGES) return Boolean(depthRead.set(url, depth));
    warn(`Stopped after ${MOST_PAGES} pages, so releases may be missing.`);
    return false;
  }
  async function read(
    page: ListingPage,
  ): Promise<{ links: readonly string[]; next: ListingPage[] }> {
    try {
      const found = await pageLinks(page.url, client);
      pagesRead.add(withoutCredentials(page.url));
      return { links: found.links, next: pagesBelow(page, found) };
    } catch (error) {
      download.signal?.throwIfAborted();
      problems.add(withoutCredentials(`Cannot read ${page.url}: ${messageOf(error)}.`));
      return { links: [], next: [] };
    }
  }
  let level = [...pages, ...patterns.flatMap((pattern) => pattern.pages)];
  while (level.length > 0) {
    const results = await mapConcurrently(level.filter(isNew), jobs, read);
    for (const link of results.flatMap((result) => result.links)) links.add(link);
    level = results.flatMap(({ next }) => next);
  }

  const byKey = new Map<string, Release>();
  for (const pattern of patterns) {
    for (const url of links) {
      const version = pattern.versionOf(url);
      const key = version && Version.parseRelease(version).sortKey;
      if (version && key && !byKey.has(key)) byKey.set(key, { version, url });
    }
  }
  const releases = [...byKey].sort(([a], [b]) => (a < b ? 1 : -1)).map(([, release]) => release);
  return { releases, pagesRead: [...pagesRead].sort(), problems: [...problems].sort() };
}
