/* The names of images, as docker reads them. */
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { TspackError } from "../../system/errors.ts";
import { withoutCredentials } from "../../system/public-url.ts";

export interface ImageReference {
  /** With its port, if any. */
  readonly host: string;
  readonly repository: string;
  /** A tag or a digest. */
  readonly version: string;
  /** Undefined where the text does not say. */
  readonly protocol?: "http" | "https";
}

export const INDEX_TAG = "index.spack";

const DOCKER_HUB = "index.docker.io";
const TAG_LIMIT = 128;
const TAG = /^\w[\w.-]*$/;
const HOST = /^([a-z\d][a-z\d.-]*|\[[a-f\d:]+\])(:\d+)?$/i;
const PATH_PART = /^[a-z\d]+((\.|__?|-+)[a-z\d]+)*$/;

export const isDigest = (text: unknown): boolean =>
  typeof text === "string" && /^sha256:[a-f\d]{64}$/.test(text);

const isTag = (text: string): boolean => TAG.test(text) && text.length <= TAG_LIMIT;

/** Reads `[oci://|oci+http://][HOST/]NAME[:TAG][@DIGEST]`. */
export function parseReference(text: string): ImageReference {
  const [, scheme, path = "", tag = "latest", digest] =
    /^(?:(oci|oci\+http):\/\/)?([^@]*?)\/*(?::([^:/@]+))?(?:@([^@]*))?$/.exec(text) ?? [];
  const parts = path.split("/");
  const hasHost = parts.length > 1 && /[.:A-Z]|^localhost$/.test(parts[0]);
  const written = hasHost ? parts[0] : DOCKER_HUB;
  const host = written === "docker.io" ? DOCKER_HUB : written;
  const names = parts.slice(hasHost ? 1 : 0).map((part) => part.toLowerCase());
  // Such a URL lacks its repository. Taken for one on Docker Hub, it would send a login there.
  const isBareHost = scheme !== undefined && parts.length === 1;
  const isValid =
    HOST.test(host) &&
    URL.canParse(`https://${host}`) &&
    names.every((name) => PATH_PART.test(name)) &&
    isTag(tag) &&
    (digest === undefined || isDigest(digest));
  if (!isValid || isBareHost) {
    const shown = withoutCredentials(`://${text}`).slice(3);
    throw new TspackError("BAD_IMAGE_NAME", `"${shown}" is not the name of an image.`, {
      hint: "Write oci://HOST/NAME for a mirror, and NAME:TAG or HOST/NAME:TAG for a base image.",
    });
  }
  if (host === DOCKER_HUB && names.length === 1) names.unshift("library");
  const protocol = scheme === undefined ? undefined : scheme === "oci" ? "https" : "http";
  return { host, repository: names.join("/"), version: digest ?? tag, protocol };
}

/** Spack's tag. A long one loses its middle, so that the hash stays. */
export function packageTag({ name, version, hash }: ConcreteSpec): string {
  const tag = `${name}-${version}-${hash}.spack`.replace(/[^\w.-]/g, "_");
  return tag.length > TAG_LIMIT ? tag.slice(0, TAG_LIMIT / 2) + tag.slice(-TAG_LIMIT / 2) : tag;
}

export const isPackageTag = (tag: string): boolean => tag.endsWith(".spack") && tag !== INDEX_TAG;

export function checkImageTag(tag: string): void {
  if (isTag(tag) && !tag.endsWith(".spack")) return;
  throw new TspackError("BAD_IMAGE_NAME", `"${tag}" cannot be the tag of an image.`, {
    hint: `Use up to ${TAG_LIMIT} letters, digits, "_", "." and "-". Tags that end in .spack are the cache's own.`,
    exitCode: 2,
  });
}
