/* Spack's layout of source mirrors, which the source cache shares. */
import { posix } from "node:path";
import type { Config } from "../config/config.ts";
import { configuredMirrors, isRegistry, type Mirror } from "../config/mirrors.ts";
import type { FetchOptions, Source } from "../recipe/behaviour.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";

export type UrlSource = Extract<Source, { kind: "url" }>;
export type RepositorySource = Extract<Source, { kind: "git" | "hg" | "svn" | "cvs" }>;

/** Where a source lies below a mirror's root. */
export interface MirrorPaths {
  /** By checksum or revision. Absent for a source that may change. */
  readonly byContent?: string;
  /** By package and version. */
  readonly byName: string;
}

export const ARCHIVE_EXTENSION =
  /\.((?:tar\.|TAR\.)?(?:gz|bz2|xz|zst|lz|Z)|tar|TAR|zip|tgz|tbz2?|txz|whl)$/;

/** Has an empty file for each archive that no checksum names, to show that tspack stored it. */
export const RECEIPTS = "_source-cache/receipts";

/** Registries hold binaries only. */
export function sourceMirrors(config: Config): Mirror[] {
  return configuredMirrors(config, "fetch").filter(
    (mirror) => mirror.source !== false && !isRegistry(mirror),
  );
}

export function mainMirrorName({ name, version }: ConcreteSpec): string {
  return `${name}/${`${name}-${version}`.replace(/[^\w.+-]/g, "_")}`;
}

export function resourceMirrorName({ name, version }: ConcreteSpec, resource: string): string {
  return `${name}/${`${resource}-${version}`.replace(/[^\w.-]/g, "_")}`;
}

export function patchMirrorName({ name }: ConcreteSpec, { urls, checksum }: UrlSource): string {
  return `${name}/${posix.basename(urls[0])}-${checksum?.digest.slice(0, 7)}`;
}

/** The name under which a download was published. */
export function fileNameOf(url: string): string {
  // SourceForge puts "/download" after the name; other sites put the name in the query.
  const [path, query = ""] = url.replace(/\/download$/, "").split(/[?#]/);
  const named =
    [path, ...query.split(/[&;=]/)].find((part) => ARCHIVE_EXTENSION.test(part)) ?? path;
  return posix.basename(named).replace(/^\.{0,2}$/, "download");
}

function extensionOf(url: string): string | undefined {
  const kind = /github\.com\/.+\/(tar|zip)ball\//.exec(url)?.[1];
  if (kind) return kind === "tar" ? "tar.gz" : "zip";
  return ARCHIVE_EXTENSION.exec(fileNameOf(url))?.[1];
}

function contentPath(source: UrlSource | RepositorySource): string | undefined {
  if (source.kind === "url") {
    const digest = source.checksum?.digest;
    return digest && `archive/${digest.slice(0, 2)}/${digest}`;
  }
  if (source.kind === "cvs") {
    const choice = (["branch", "date"] as const).flatMap((key) =>
      source[key] ? `%${key}=${source[key]}` : [],
    );
    const repository = source.url.replace(/^.*:/, "").replace(/^[^/]*/, "");
    return choice.length > 0 ? `cvs${posix.join("/", repository + choice.join(""))}` : undefined;
  }
  const revision = source.kind === "git" ? source.commit : source.revision;
  const repository = source.url.replace(/^[a-z+]+:\/\/[^/]*/, "");
  return revision && `${source.kind}${posix.join("/", repository, revision)}`;
}

/** `name` is the path without its extension, such as "zlib/zlib-1.3". */
export function mirrorPaths(source: UrlSource | RepositorySource, name: string): MirrorPaths {
  const extension =
    source.kind !== "url"
      ? "tar.gz"
      : (source.extension ?? (source.expand && extensionOf(source.urls[0] ?? "")));
  const suffix = extension ? `.${extension}` : "";
  const content = contentPath(source);
  return { byContent: content && `_source-cache/${content}${suffix}`, byName: name + suffix };
}

/** Where the source cache keeps a source. Undefined for one that must be fetched each time. */
export function cachePathOf(
  source: UrlSource | RepositorySource,
  cache: string,
): string | undefined {
  // Only a commit names fixed contents, and the cache's key says nothing of submodules or history.
  const isFixed =
    source.kind === "url" || (source.kind === "git" && !source.submodules && !source.fullHistory);
  const { byContent } = mirrorPaths(source, "");
  return isFixed && byContent && !source.noCache ? posix.join(cache, byContent) : undefined;
}

/** A place to download from. */
export interface Location {
  readonly url: string;
  /** The mirror that it lies in, if any. */
  readonly mirror?: Mirror;
  /** Its path below that mirror's root. */
  readonly path?: string;
  readonly fetchOptions?: FetchOptions;
}

/**
 * The places at which a source may lie, best first: the mirrors, then `own`. Mirrors that join
 * `failing` meanwhile come last, as behind a firewall each try costs a whole timeout.
 */
export function* locationsOf(
  { byContent, byName }: MirrorPaths,
  mirrors: readonly Mirror[],
  failing: ReadonlySet<Mirror>,
  own: readonly Location[],
): Generator<Location> {
  const postponed: Location[] = [];
  for (const mirror of mirrors) {
    const root = mirror.url.replace(/\/+$/, "");
    for (const path of byContent ? [byContent, byName] : [byName]) {
      // The name of a patch may end in its address's query.
      const encoded = path.split("/").map(encodeURIComponent).join("/");
      const url = `${root}/${mirror.url.startsWith("/") ? path : encoded}`;
      const location = { url, mirror, path };
      if (failing.has(mirror)) postponed.push(location);
      else yield location;
    }
  }
  yield* own;
  yield* postponed;
}
