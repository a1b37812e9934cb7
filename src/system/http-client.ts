import {
  createReadStream,
  createWriteStream,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
} from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { rootCertificates } from "node:tls";
import { Agent, ProxyAgent, request, type Dispatcher } from "undici";
import { proxyFor } from "./download-proxy.ts";
import type { DownloadOptions } from "./download.ts";
import { hasErrorCode, messageOf } from "./errors.ts";

const REDIRECT_LIMIT = 20;
const DEFAULT_ATTEMPTS = 4;
const DEFAULT_TIMEOUT_SECONDS = 30;
const FIRST_PAUSE_MILLISECONDS = 250;
const LONGEST_PAUSE_MILLISECONDS = 30_000;
const REDIRECTS = [301, 302, 303, 307, 308];
const PASSING_STATUSES = [408, 425, 429, 500, 502, 503, 504];
const TIMEOUTS = ["UND_ERR_CONNECT_TIMEOUT", "UND_ERR_HEADERS_TIMEOUT", "UND_ERR_BODY_TIMEOUT"];
const BROKEN_CONNECTIONS = [
  "ECONNRESET",
  "EPIPE",
  "ETIMEDOUT",
  "UND_ERR_SOCKET",
  "UND_ERR_RES_CONTENT_LENGTH_MISMATCH",
];
/** Node trusts only its own list, but sites add their authorities to the system's. */
const SYSTEM_BUNDLES = ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt"];

export class HttpStatusError extends Error {
  constructor(
    readonly status: number,
    readonly retryAfterSeconds?: number,
  ) {
    super(`the server answered with status ${status}`);
  }
}

export interface HttpRequest {
  readonly method?: "GET" | "HEAD" | "PUT" | "POST" | "PATCH" | "DELETE";
  /** Sent to the URL's own origin, and never to another that it redirects to. */
  readonly headers?: Readonly<Record<string, string>>;
  /** A file, or a part of one, is streamed, and read again for each attempt. */
  readonly body?: Uint8Array | FileRange;
}

export interface FileRange {
  readonly path: string;
  readonly start?: number;
  readonly size: number;
}

export type HttpResponse = Pick<Dispatcher.ResponseData, "statusCode" | "headers" | "body"> & {
  /** Where the answer came from, after redirects. */
  readonly url: URL;
};
export type ReadResponse<Result> = (response: HttpResponse) => Promise<Result>;

function trustedCertificates({ certificates, variables = process.env }: DownloadOptions): string[] {
  const { SSL_CERT_FILE, SSL_CERT_DIR, NODE_EXTRA_CA_CERTS } = variables;
  const files = [certificates, SSL_CERT_FILE, SSL_CERT_DIR, NODE_EXTRA_CA_CERTS, ...SYSTEM_BUNDLES]
    .filter((path): path is string => !!path && existsSync(path))
    .flatMap((path) =>
      statSync(path).isDirectory() ? readdirSync(path).map((name) => join(path, name)) : [path],
    )
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  return [...rootCertificates, ...files.map((path) => readFileSync(path, "utf8"))];
}

function dispatcherFor(url: URL, options: DownloadOptions): Dispatcher {
  const timeout = (options.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS) * 1000;
  const proxy = proxyFor(url, options.variables ?? process.env);
  const encrypted = url.protocol === "https:" || proxy?.startsWith("https:");
  const connect = {
    timeout,
    rejectUnauthorized: !options.insecure,
    ca: encrypted ? trustedCertificates(options) : undefined,
  };
  const limits = { headersTimeout: timeout, bodyTimeout: timeout };
  if (!proxy) return new Agent({ ...limits, connect });
  // Proxies commonly refuse to tunnel to any port but 443.
  const route = { uri: proxy, proxyTunnel: false, requestTls: connect, proxyTls: connect };
  return new ProxyAgent({ ...limits, ...route });
}

function basicAuthorization({ username, password }: URL): Record<string, string> {
  if (username === "" && password === "") return {};
  const { unescape } = process.getBuiltinModule("node:querystring");
  const pair = Buffer.from(`${unescape(username)}:${unescape(password)}`);
  return { authorization: `Basic ${pair.toString("base64")}` };
}

function bodyOf({ body }: HttpRequest): Dispatcher.RequestOptions["body"] {
  if (!body || body instanceof Uint8Array) return body;
  const { path, start = 0, size } = body;
  return size === 0 ? "" : createReadStream(path, { start, end: start + size - 1 });
}

/** Writes a response's body to a file. */
export async function saveBody(
  { headers, body }: HttpResponse,
  destination: string,
  onProgress?: DownloadOptions["onProgress"],
): Promise<void> {
  const total = Number(headers["content-length"]) || undefined;
  let received = 0;
  const written = pipeline(body, createWriteStream(destination));
  body.on("data", (chunk: Buffer) => onProgress?.((received += chunk.length), total));
  await written;
}

/** Speaks HTTP and HTTPS with the user's proxies and certificates, reusing its connections. */
export class HttpClient {
  readonly #dispatchers = new Map<string, Dispatcher>();

  constructor(private readonly options: DownloadOptions) {}

  /**
   * Follows redirects, and tries again after faults that tend to pass, also those that `read`
   * meets in the body. `read` gets every other status, and need not consume the body.
   */
  async send<Result>(url: URL, outgoing: HttpRequest, read: ReadResponse<Result>): Promise<Result> {
    const { options } = this;
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.#attempt(url, outgoing, read);
      } catch (error) {
        options.signal?.throwIfAborted();
        const status = error instanceof HttpStatusError ? error : undefined;
        const timedOut = hasErrorCode(error, ...TIMEOUTS);
        const passing = status
          ? PASSING_STATUSES.includes(status.status)
          : // Waiting is costly, so a silent server gets one more chance only.
            (timedOut && attempt === 1) || hasErrorCode(error, ...BROKEN_CONNECTIONS);
        if (!passing || attempt >= (options.attempts ?? DEFAULT_ATTEMPTS)) {
          if (timedOut) throw new Error("timed out waiting for the server", { cause: error });
          if (!(error instanceof AggregateError)) throw error;
          throw new Error(error.errors.map(messageOf).join("; "), { cause: error });
        }
        const pause = status?.retryAfterSeconds
          ? status.retryAfterSeconds * 1000
          : FIRST_PAUSE_MILLISECONDS * 2 ** (attempt - 1);
        await sleep(Math.min(pause, LONGEST_PAUSE_MILLISECONDS), undefined, {
          signal: options.signal,
        });
      }
    }
  }

  async #attempt<Result>(
    start: URL,
    outgoing: HttpRequest,
    read: ReadResponse<Result>,
  ): Promise<Result> {
    const credentials = {
      ...basicAuthorization(start),
      ...this.options.headers,
      ...outgoing.headers,
    };
    const { method = "GET", body } = outgoing;
    let url = start;
    for (let redirects = 0; redirects <= REDIRECT_LIMIT; redirects++) {
      const dispatcher = this.#dispatchers.get(url.origin) ?? dispatcherFor(url, this.options);
      this.#dispatchers.set(url.origin, dispatcher);
      const response = await request(url.origin + url.pathname + url.search, {
        dispatcher,
        method,
        body: bodyOf(outgoing),
        signal: this.options.signal,
        headers: {
          "user-agent": "tspack",
          accept: "*/*",
          ...(body && "path" in body && { "content-length": String(body.size) }),
          ...(url.origin === start.origin ? credentials : basicAuthorization(url)),
        },
      });
      const { statusCode, headers } = response;
      response.body.on("error", () => undefined);
      try {
        if (PASSING_STATUSES.includes(statusCode)) {
          throw new HttpStatusError(statusCode, Number(headers["retry-after"]) || undefined);
        }
        if (!REDIRECTS.includes(statusCode) || typeof headers.location !== "string") {
          return await read({ ...response, url });
        }
        url = new URL(headers.location, url);
        if (!/^https?:$/.test(url.protocol))
          throw new Error(`it redirects to a ${url.protocol} URL`);
      } finally {
        response.body.destroy();
      }
    }
    throw new Error(`it redirects more than ${REDIRECT_LIMIT} times`);
  }
}
