/* Spack's layout of source mirrors, which the source cache shares. */
import { posix } from "node:path";
import type { Config } from "../config/config.ts";
import type { Source } from "../recipe/behaviour.ts";
import type { Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { localPathOf } from "../system/download.ts";

export type UrlSource = Extract<Source, { kind: "url" }>;
export type RepositorySource = Extract<Source, { kind: "git" | "hg" | "svn" }>;

export interface SourceMirror {
  /** A URL or an absolute path. */
  readonly url: string;
  readonly headers?: Readonly<Record<string, string>>;
}

/** Where a source lies below a mirror's root. */
export interface MirrorPaths {
  /** By checksum or revision. Absent for a source that may change. */
  readonly byContent?: string;
  /** By package and version. */
  readonly byName: string;
}

export const ARCHIVE_EXTENSION = /\.((?:tar\.|TAR\.)?(?:gz|bz2|xz|zst|lz|Z)|tar|TAR|zip|tgz|tbz2?|txz|whl)$/;

export function sourceMirrors(config: Config, variables: Variables): SourceMirror[] {
  return Object.entries(config.get("mirrors")).flatMap(([name, entry]): SourceMirror[] => {
    const general = typeof entry === "string" ? { url: entry } : entry;
    const fetch = typeof general.fetch === "string" ? { url: general.fetch } : general.fetch;
    const { url, access_pair: pair } = { ...general, ...fetch };
    // Registries hold binaries only.
    if (!url || general.source === false || /^oci(\+http)?:/.test(url)) return [];
    const local = localPathOf(url);
    if (local !== undefined) {
      return [{ url: config.expandPath(local, config.sourceOf(["mirrors", name])) }];
    }
    const [user, secret] =
      pair && "length" in pair
        ? pair
        : [pair?.id ?? variables[pair?.id_variable ?? ""], variables[pair?.secret_variable ?? ""]];
    if (!user || !secret) return [{ url }];
    const authorization = `Basic ${Buffer.from(`${user}:${secret}`).toString("base64")}`;
    return [{ url, headers: { authorization } }];
  });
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
  const named = [path, ...query.split(/[&;=]/)].find((part) => ARCHIVE_EXTENSION.test(part)) ?? path;
  return posix.basename(named).replace(/^\.{0,2}$/, "download");
}

function contentPath(source: UrlSource | RepositorySource): string | undefined {
  if (source.kind === "url") {
    const digest = source.checksum?.digest;
    return digest && `archive/${digest.slice(0, 2)}/${digest}`;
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
      : (source.extension ??
        (source.expand && ARCHIVE_EXTENSION.exec(fileNameOf(source.urls[0] ?? ""))?.[1]));
  const suffix = extension ? `.${extension}` : "";
  const content = contentPath(source);
  return { byContent: content && `_source-cache/${content}${suffix}`, byName: name + suffix };
}

/** A place to download from. */
export interface Location extends SourceMirror {
  /** The mirror that it lies in, if any. */
  readonly mirror?: SourceMirror;
}

/**
 * The places at which a source may lie, best first: the mirrors, then `own`. Mirrors that join
 * `failing` meanwhile come last, as behind a firewall each try costs a whole timeout.
 */
export function* locationsOf(
  { byContent, byName }: MirrorPaths,
  mirrors: readonly SourceMirror[],
  failing: ReadonlySet<SourceMirror>,
  own: readonly string[] = [],
): Generator<Location> {
  const postponed: Location[] = [];
  for (const mirror of mirrors) {
    const root = mirror.url.replace(/\/+$/, "");
    for (const path of byContent ? [byContent, byName] : [byName]) {
      const url = `${root}/${mirror.url.startsWith("/") ? path : encodeURI(path)}`;
      const location = { url, headers: mirror.headers, mirror };
      if (failing.has(mirror)) postponed.push(location);
      else yield location;
    }
  }
  yield* own.map((url) => ({ url }));
  yield* postponed;
}
