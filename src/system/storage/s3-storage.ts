import aws4 from "aws4";
import { XMLParser } from "fast-xml-parser";
import { createHash } from "node:crypto";
import { mapConcurrently } from "../concurrency.ts";
import type { DownloadOptions } from "../download.ts";
import {
  HttpStatusError,
  type FileRange,
  type HttpResponse,
  type ReadResponse,
} from "../http-client.ts";
import {
  findS3Account,
  type S3Account,
  type S3Credentials,
  type S3Settings,
} from "./s3-account.ts";
import type { Contents, Storage, StoredFile } from "./storage.ts";
import { encodeKey, encodeStrictly, HttpStorage, type StorageRequest } from "./web-storage.ts";

interface S3Request extends StorageRequest {
  readonly query?: Readonly<Record<string, string>>;
  /** Addresses the bucket itself, whatever the key. */
  readonly ofBucket?: boolean;
}

const PART_BYTES = 64 << 20;
const MOST_PARTS = 10_000;
const PARTS_AT_ONCE = 4;
/** The elements of S3's answers that tspack reads, below whichever is the root. */
interface Answer {
  readonly Code?: string;
  readonly UploadId?: string;
  readonly NextContinuationToken?: string;
  readonly Contents?: readonly { readonly Key: string; readonly LastModified: string }[];
}

const parser = new XMLParser({
  ignoreDeclaration: true,
  parseTagValue: false,
  trimValues: false,
  htmlEntities: true,
  isArray: (name) => name === "Contents",
});

function answerIn(xml: string): Answer {
  try {
    const roots = Object.values(parser.parse(xml) as Record<string, Answer | string>);
    return roots.find((root) => typeof root === "object") ?? {};
  } catch {
    // A proxy's page of errors is no XML, and its status says enough.
    return {};
  }
}

/** Only the error's code is passed on: its other parts can quote the request and its token. */
function refusal(status: number, xml: string): HttpStatusError {
  const error = new HttpStatusError(status);
  const { Code: code = "" } = answerIn(xml);
  if (/^\w+$/.test(code)) error.message += ` (${code})`;
  return error;
}

/** A folder in a bucket of S3, or of a service that speaks its protocol. */
export class S3Storage extends HttpStorage implements Storage {
  readonly #bucket: string;
  readonly #root: string;
  #account?: Promise<S3Account>;
  /** The bucket's own, once an answer has named it. */
  #region?: string;
  #isListingDenied?: Promise<boolean>;

  constructor(
    url: string,
    private readonly settings: S3Settings,
    network: DownloadOptions,
    private readonly partBytes = PART_BYTES,
  ) {
    super(url, network);
    const [bucket, ...folders] = this.location.slice("s3://".length).split("/").filter(Boolean);
    this.#bucket = bucket ?? "";
    this.#root = folders.map((folder) => `${folder}/`).join("");
  }

  async write(key: string, body: Contents): Promise<void> {
    if ("path" in body && body.size > this.partBytes) return this.#writeInParts(key, body);
    await this.#call({ key, method: "PUT", body });
  }

  async list(folder: string): Promise<StoredFile[]> {
    const files: StoredFile[] = [];
    const first = { "list-type": "2", prefix: this.#root + (folder && `${folder}/`) };
    for (let query: S3Request["query"] = first; query;) {
      const { xml } = await this.#call({ key: "", ofBucket: true, query });
      const { Contents: entries = [], NextContinuationToken: token } = answerIn(xml);
      for (const { Key, LastModified } of entries)
        files.push({ key: Key.slice(this.#root.length), modified: Date.parse(LastModified) });
      query = token ? { ...first, "continuation-token": token } : undefined;
    }
    return files;
  }

  async remove(key: string): Promise<void> {
    await this.#call({ key, method: "DELETE" });
  }

  protected async isPresent({ statusCode, body }: HttpResponse): Promise<boolean> {
    if (statusCode === 200) return true;
    const xml = await body.text();
    const { Code: code = "AccessDenied" } = answerIn(xml);
    if (statusCode === 404 && code !== "NoSuchBucket") return false;
    // S3 denies a missing key to whoever may not list the bucket, lest the answer reveal its keys.
    if (statusCode === 403 && code === "AccessDenied") {
      this.#isListingDenied ??= this.#tryListing();
      if (await this.#isListingDenied) return false;
    }
    throw refusal(statusCode, xml);
  }

  /** True if the bucket knows who asks, and denies them a listing. */
  #tryListing(): Promise<boolean> {
    const query = { "list-type": "2", "max-keys": "1" };
    return this.send({ key: "", ofBucket: true, query }, async ({ statusCode, body }) => {
      const xml = await body.text();
      if (statusCode === 200 || answerIn(xml).Code === "AccessDenied") return statusCode !== 200;
      throw refusal(statusCode, xml);
    });
  }

  protected async send<Result>(request: S3Request, read: ReadResponse<Result>): Promise<Result> {
    const account = await (this.#account ??= findS3Account(this.settings, this.network));
    const credentials = await account.credentials?.();
    const region = (this.#region ??= account.region);
    const attempt = (respond: ReadResponse<Result[]>): Promise<Result[]> => {
      const url = this.#urlOf(request, account);
      const headers = credentials ? this.#signed(url, request, credentials) : request.headers;
      return this.client.send(url, { ...request, headers }, respond);
    };
    const readOne: ReadResponse<Result[]> = async (response) => [await read(response)];
    const results = await attempt(async (response) => {
      const actual = String(response.headers["x-amz-bucket-region"] ?? region);
      if (response.statusCode < 300 || actual === region || !/^[\w-]+$/.test(actual)) {
        return readOne(response);
      }
      this.#region = actual;
      return [];
    });
    return (results.length > 0 ? results : await attempt(readOne))[0];
  }

  #urlOf({ key, query = {}, ofBucket }: S3Request, { endpoint }: S3Account): URL {
    const service = `s3.${this.#region}.amazonaws.com`;
    // Amazon's certificate does not cover a bucket name with a dot in it.
    const bucket =
      endpoint || this.#bucket.includes(".")
        ? `${endpoint?.replace(/\/+$/, "") ?? `https://${service}`}/${this.#bucket}`
        : `https://${this.#bucket}.${service}`;
    const search = Object.entries(query).map(([name, text]) => `${name}=${encodeStrictly(text)}`);
    return new URL(`${bucket}/${ofBucket ? "" : encodeKey(this.#root + key)}?${search.join("&")}`);
  }

  #signed(
    url: URL,
    { method = "GET", headers, body }: S3Request,
    credentials: S3Credentials,
  ): Record<string, string> {
    // A file is not read twice for this: whoever downloads it checks it against its manifest.
    const digest =
      body && "path" in body
        ? "UNSIGNED-PAYLOAD"
        : createHash("sha256")
            .update(body ?? "")
            .digest("hex");
    const signed = aws4.sign(
      {
        service: "s3",
        region: this.#region,
        method,
        host: url.host,
        path: url.pathname + url.search,
        headers: { "x-amz-content-sha256": digest },
      },
      credentials,
    );
    const added = Object.entries(signed.headers ?? {}).filter(([name]) => name !== "Host");
    return { ...headers, ...(Object.fromEntries(added) as Record<string, string>) };
  }

  #call(request: S3Request): Promise<{ xml: string; tag: string }> {
    return this.request(request, async ({ statusCode, headers, body }) => {
      const xml = await body.text();
      // Joining the parts of an upload can fail after the status has been sent.
      if (statusCode >= 300 || xml.includes("<Error>")) throw refusal(statusCode, xml);
      return { xml, tag: String(headers.etag) };
    });
  }

  async #writeInParts(key: string, { path, size }: FileRange): Promise<void> {
    const started = await this.#call({ key, method: "POST", query: { uploads: "" } });
    const query = { uploadId: answerIn(started.xml).UploadId ?? "" };
    const step = Math.max(this.partBytes, Math.ceil(size / MOST_PARTS));
    const indexes = Array.from({ length: Math.ceil(size / step) }, (_, index) => index);
    try {
      const parts = await mapConcurrently(indexes, PARTS_AT_ONCE, async (index) => {
        const body = { path, start: index * step, size: Math.min(step, size - index * step) };
        const partNumber = String(index + 1);
        const { tag } = await this.#call({
          key,
          method: "PUT",
          query: { ...query, partNumber },
          body,
        });
        return `<Part><PartNumber>${partNumber}</PartNumber><ETag>${tag}</ETag></Part>`;
      });
      const body = Buffer.from(
        `<CompleteMultipartUpload>${parts.join("")}</CompleteMultipartUpload>`,
      );
      await this.#call({ key, method: "POST", query, body });
    } catch (error) {
      // Parts that are left behind are charged for.
      await this.#call({ key, method: "DELETE", query }).catch(() => undefined);
      throw error;
    }
  }
}
