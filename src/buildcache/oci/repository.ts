/* One repository of a registry, by the OCI distribution protocol. */
import type { DownloadOptions } from "../../system/download.ts";
import { hasErrorCode, TspackError } from "../../system/errors.ts";
import type { HttpRequest, HttpResponse } from "../../system/http-client.ts";
import {
  digestOf,
  DOCKER_TYPES,
  OCI_TYPES,
  parseManifest,
  parseObject,
  type ImageConfig,
  type Manifest,
  type ManifestList,
} from "./manifest.ts";
import { isDigest } from "./reference.ts";
import type { RegistrySession } from "./session.ts";

type Body = NonNullable<HttpRequest["body"]>;

const ACCEPTED = [OCI_TYPES, DOCKER_TYPES].flatMap(({ manifest, list }) => [manifest, list]);
const UPLOAD_ATTEMPTS = 3;
/** What a registry says to an upload that is repeated after it broke off. */
const STALE_UPLOAD_STATUSES = [400, 404, 416];

const bytesOf = async ({ body }: HttpResponse): Promise<Buffer> =>
  Buffer.from(await body.arrayBuffer());

function nextPage({ headers, url }: HttpResponse): URL | undefined {
  const target = /<([^>]*)>[^<]*\brel="?next\b/i.exec(String(headers.link ?? ""))?.[1];
  return target === undefined ? undefined : new URL(target, url);
}

export class Repository {
  constructor(
    readonly session: RegistrySession,
    readonly name: string,
  ) {}

  /** The name by which a container tool finds an image. */
  describe(version: string): string {
    const { host } = new URL(this.session.origin);
    return `${host}/${this.name}${isDigest(version) ? "@" : ":"}${version}`;
  }

  /** Undefined if there is no such tag or digest. */
  manifest(version: string): Promise<Manifest | ManifestList | undefined> {
    const request = { headers: { accept: ACCEPTED.join(", ") } };
    return this.session.send(this.#url(`manifests/${version}`), request, async (response) => {
      if (response.statusCode === 404) return undefined;
      await this.#expect(response, `read ${this.describe(version)}`);
      const contents = await bytesOf(response);
      if (isDigest(version)) this.checkDigest(version, digestOf(contents));
      return parseManifest(contents) ?? this.damaged(version, "its manifest cannot be read");
    });
  }

  async putManifest(tag: string, manifest: Manifest): Promise<void> {
    const headers = { "content-type": manifest.mediaType ?? OCI_TYPES.manifest };
    const request = {
      method: "PUT",
      headers,
      body: Buffer.from(JSON.stringify(manifest)),
    } as const;
    await this.session.send(this.#url(`manifests/${tag}`), request, (response) =>
      this.#expect(response, `write ${this.describe(tag)}`),
    );
  }

  async readBlob(digest: string): Promise<Buffer> {
    const contents = await this.#withBlob(digest, bytesOf);
    this.checkDigest(digest, digestOf(contents));
    return contents;
  }

  async readConfig({ config: { digest } }: Manifest): Promise<ImageConfig> {
    return parseObject(await this.readBlob(digest)) ?? this.damaged(digest, "it is not JSON");
  }

  /** The caller checks the file against its digest. */
  downloadBlob(
    digest: string,
    destination: string,
    onProgress?: DownloadOptions["onProgress"],
  ): Promise<void> {
    return this.#withBlob(digest, (response) => response.save(destination, onProgress));
  }

  /** False, too, where that is denied, as it may be before the first push. */
  async hasBlob(digest: string): Promise<boolean> {
    const url = this.#url(`blobs/${digest}`);
    try {
      return await this.session.send(
        url,
        { method: "HEAD" },
        async (got) => got.statusCode === 200,
      );
    } catch (error) {
      if (hasErrorCode(error, "REGISTRY_DENIED")) return false;
      throw error;
    }
  }

  /** Uploads a blob, unless the repository has it. */
  async putBlob(digest: string, body: Body): Promise<void> {
    for (let attempt = 1; !(await this.hasBlob(digest)); attempt++) {
      const target = await this.#startUpload();
      // The query is the registry's own, and may be signed: it must not be written anew.
      target.search += `${target.search ? "&" : "?"}digest=${digest}`;
      const headers = { "content-type": "application/octet-stream" };
      const request = { method: "PUT", headers, body } as const;
      const isStored = await this.session.send(target, request, async (response) => {
        const isStale = STALE_UPLOAD_STATUSES.includes(response.statusCode);
        if (isStale && attempt < UPLOAD_ATTEMPTS) return false;
        await this.#expect(response, `upload ${this.describe(digest)}`);
        return true;
      });
      if (isStored) return;
    }
  }

  /** Asks the registry to share a blob of another of its repositories. It is free to decline. */
  mountBlob(digest: string, from: Repository): Promise<boolean> {
    const url = this.#url(`blobs/uploads/?mount=${digest}&from=${from.name}`);
    return this.session.send(url, { method: "POST" }, async ({ statusCode }) => statusCode === 201);
  }

  /** From every page. None if the repository does not exist yet. */
  async tags(): Promise<string[]> {
    const tags = new Set<string>();
    const visited = new Set<string>();
    let page: URL | undefined = this.#url("tags/list");
    while (page && !visited.has(page.href)) {
      visited.add(page.href);
      page = await this.session.send<URL | undefined>(page, {}, async (response) => {
        if (response.statusCode === 404 && visited.size === 1) return undefined;
        await this.#expect(response, `list the tags of ${this.name}`);
        const listed = parseObject(await bytesOf(response))?.tags;
        if (listed !== null && !Array.isArray(listed)) throw new Error("it sent no list of tags");
        for (const tag of listed ?? []) tags.add(String(tag));
        return nextPage(response);
      });
    }
    return [...tags].sort();
  }

  checkDigest(expected: string, found: string): void {
    if (found !== expected) this.damaged(expected, `its checksum is ${found}`);
  }

  damaged(version: string, reason: string): never {
    throw new TspackError("BAD_IMAGE", `${this.describe(version)} is damaged: ${reason}.`, {
      hint: "Its owner can push it again, with --force.",
    });
  }

  #url(path: string): URL {
    return new URL(`/v2/${this.name}/${path}`, this.session.origin);
  }

  #withBlob<Result>(
    digest: string,
    read: (response: HttpResponse) => Promise<Result>,
  ): Promise<Result> {
    return this.session.send(this.#url(`blobs/${digest}`), {}, async (response) => {
      if (response.statusCode === 404) this.damaged(digest, "the registry has lost it");
      await this.#expect(response, `read ${this.describe(digest)}`);
      return read(response);
    });
  }

  #startUpload(): Promise<URL> {
    return this.session.send(this.#url("blobs/uploads/"), { method: "POST" }, async (response) => {
      await this.#expect(response, `upload to ${this.name}`);
      const { location } = response.headers;
      if (typeof location !== "string") throw new Error("it named no place to upload to");
      return new URL(location, response.url);
    });
  }

  async #expect(response: HttpResponse, action: string): Promise<void> {
    const { statusCode } = response;
    if (statusCode >= 200 && statusCode < 300) return;
    const errors = parseObject(await bytesOf(response))?.errors;
    const said = (Array.isArray(errors) ? (errors as ({ message?: unknown } | null)[]) : [])
      .map((error) => String(error?.message ?? "").replace(/\p{Cc}/gu, " "))
      .join("; ");
    const detail = ` (status ${statusCode}${said && `: ${said.slice(0, 300)}`})`;
    if (statusCode === 401 || statusCode === 403) throw this.session.refusal(detail);
    throw new TspackError("REGISTRY_FAILED", `The registry would not ${action}${detail}.`);
  }
}
