import type { DownloadOptions } from "../download.ts";
import { hasErrorCode, messageOf, TspackError } from "../errors.ts";
import {
  HttpClient,
  HttpStatusError,
  type HttpRequest,
  type HttpResponse,
  type ReadResponse,
} from "../http-client.ts";
import { withoutCredentials } from "../public-url.ts";
import type { Storage, StoredFile, StoredText } from "./storage.ts";

export interface StorageRequest extends HttpRequest {
  readonly key: string;
}

/** As strictly as S3's signatures do, so that what is sent is what is signed. */
export const encodeStrictly = (text: string): string =>
  encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );

export const encodeKey = (key: string): string => key.split("/").map(encodeStrictly).join("/");

/** Reading files over HTTP. How a request is addressed and authorised is up to the subclass. */
export abstract class HttpStorage implements Pick<Storage, "read" | "download" | "exists"> {
  readonly location: string;
  protected readonly client: HttpClient;

  constructor(
    url: string,
    protected readonly network: DownloadOptions,
  ) {
    this.location = withoutCredentials(url);
    this.client = new HttpClient(network);
  }

  read(key: string, knownTag?: string): Promise<StoredText | undefined> {
    const headers = knownTag === undefined ? undefined : { "if-none-match": knownTag };
    return this.request({ key, headers }, async (response) => {
      if (response.statusCode === 304 && knownTag !== undefined) return { tag: knownTag };
      if (!(await this.isPresent(response))) return undefined;
      const contents = Buffer.from(await response.body.arrayBuffer());
      return { contents, tag: response.headers.etag as string | undefined };
    });
  }

  download(
    key: string,
    path: string,
    onProgress?: DownloadOptions["onProgress"],
  ): Promise<boolean> {
    return this.request({ key }, async (response) => {
      const isPresent = await this.isPresent(response);
      if (isPresent) await response.save(path, onProgress);
      return isPresent;
    });
  }

  exists(key: string): Promise<boolean> {
    return this.request({ key, method: "HEAD" }, (response) => this.isPresent(response));
  }

  /** Throws for an answer that says neither yes nor no. */
  protected abstract isPresent(response: HttpResponse): Promise<boolean>;

  protected abstract send<Result>(
    request: StorageRequest,
    read: ReadResponse<Result>,
  ): Promise<Result>;

  protected async request<Result, Request extends StorageRequest>(
    request: Request,
    read: ReadResponse<Result>,
  ): Promise<Result> {
    try {
      return await this.send(request, read);
    } catch (cause) {
      this.network.signal?.throwIfAborted();
      if (hasErrorCode(cause, "ENOSPC", "EDQUOT", "CREDENTIAL_MISSING")) throw cause;
      const isRefused = cause instanceof HttpStatusError && [401, 403].includes(cause.status);
      throw new TspackError("STORAGE_FAILED", `Cannot use ${this.location}: ${messageOf(cause)}.`, {
        hint: isRefused ? "Check the credentials that mirrors.yaml names for it." : undefined,
        cause,
      });
    }
  }
}

/** A plain web server, which can only be read. */
export class WebStorage extends HttpStorage implements Storage {
  constructor(
    private readonly url: string,
    network: DownloadOptions,
  ) {
    super(url, network);
  }

  async write(): Promise<void> {
    throw this.#readOnly("written to");
  }

  async list(): Promise<StoredFile[]> {
    throw this.#readOnly("listed");
  }

  async remove(): Promise<void> {
    throw this.#readOnly("written to");
  }

  protected async isPresent({ statusCode, headers }: HttpResponse): Promise<boolean> {
    // A bucket that serves as a web site, and may not be listed, denies what it lacks.
    const isLacking = statusCode === 403 && headers.server === "AmazonS3";
    if (statusCode === 404 || statusCode === 410 || isLacking) return false;
    if (statusCode !== 200) throw new HttpStatusError(statusCode);
    return true;
  }

  protected send<Result>(request: StorageRequest, read: ReadResponse<Result>): Promise<Result> {
    const url = new URL(this.url);
    url.pathname = `${url.pathname.replace(/\/+$/, "")}/${encodeKey(request.key)}`;
    return this.client.send(url, request, read);
  }

  #readOnly(action: string): TspackError {
    return new TspackError(
      "STORAGE_READ_ONLY",
      `The web server ${this.location} cannot be ${action}.`,
      {
        hint: "Name the folder or bucket behind it: tspack mirror set-url --push NAME URL",
      },
    );
  }
}
