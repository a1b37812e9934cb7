import { createReadStream } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { request, type Dispatcher } from "undici";
import { DEFAULT_ATTEMPTS, silenceMilliseconds } from "./download-limits.ts";
import type { DownloadOptions } from "./download.ts";
import { hasErrorCode, messageOf, TspackError } from "./errors.ts";
import { ResumableBody } from "./http-resume.ts";
import { basicToken, dispatcherFor, loginIn } from "./http-route.ts";
import { readNetrcLogins, type Login } from "./netrc.ts";
import { proxyFor } from "./proxies.ts";

const REDIRECT_LIMIT = 20;
const FIRST_PAUSE_MILLISECONDS = 250;
const LONGEST_PAUSE_MILLISECONDS = 30_000;
const REDIRECTS = [301, 302, 303, 307, 308];
const TIMEOUTS = ["UND_ERR_CONNECT_TIMEOUT", "UND_ERR_HEADERS_TIMEOUT", "UND_ERR_BODY_TIMEOUT"];
const BROKEN_CONNECTIONS = [
  "ECONNRESET",
  "EPIPE",
  "ETIMEDOUT",
  "UND_ERR_SOCKET",
  "UND_ERR_RES_CONTENT_LENGTH_MISMATCH",
];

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
  /** Writes the body to a file. If that breaks off, the next attempt fetches only the rest. */
  readonly save: (path: string, onProgress?: DownloadOptions["onProgress"]) => Promise<void>;
};
export type ReadResponse<Result> = (response: HttpResponse) => Promise<Result>;

/** What one call of `send` carries from attempt to attempt. */
interface Exchange {
  readonly start: URL;
  readonly outgoing: HttpRequest;
  readonly saved: ResumableBody;
  /** The URL that was asked last. */
  url: URL;
}

const tendsToPass = (status: number): boolean => status >= 500 || [408, 425, 429].includes(status);

/** Retry-After holds either seconds or a date. */
function secondsIn(retryAfter: unknown): number | undefined {
  const seconds = Number(retryAfter) || (Date.parse(String(retryAfter)) - Date.now()) / 1000;
  return seconds > 0 ? seconds : undefined;
}

function bodyOf({ body }: HttpRequest): Dispatcher.RequestOptions["body"] {
  if (!body || body instanceof Uint8Array) return body;
  const { path, start = 0, size } = body;
  return size === 0 ? "" : createReadStream(path, { start, end: start + size - 1 });
}

/** Speaks HTTP and HTTPS with the user's proxies and certificates, reusing its connections. */
export class HttpClient {
  readonly #dispatchers = new Map<string, Dispatcher>();
  #netrc?: Map<string, Login>;

  constructor(private readonly options: DownloadOptions) {}

  /**
   * Follows redirects, and tries again after faults that tend to pass, also those that `read`
   * meets in the body. `read` gets every other status, and need not consume the body.
   */
  async send<Result>(url: URL, outgoing: HttpRequest, read: ReadResponse<Result>): Promise<Result> {
    const { signal, attempts = DEFAULT_ATTEMPTS } = this.options;
    const exchange = { start: url, url, outgoing, saved: new ResumableBody() };
    for (let attempt = 1; ; attempt++) {
      const before = exchange.saved.furthest;
      try {
        return await this.#attempt(exchange, read);
      } catch (error) {
        signal?.throwIfAborted();
        // A download that gets further each time is worth any number of attempts.
        if (exchange.saved.furthest > before) attempt = 0;
        const status = error instanceof HttpStatusError ? error : undefined;
        const mayPass = status
          ? tendsToPass(status.status)
          : // Waiting is costly, so a silent server gets one more chance only.
            (hasErrorCode(error, ...TIMEOUTS) && attempt <= 1) ||
            hasErrorCode(error, ...BROKEN_CONNECTIONS);
        if (!mayPass || attempt >= attempts) throw this.#explained(error, exchange.url);
        const pause = status?.retryAfterSeconds
          ? status.retryAfterSeconds * 1000
          : FIRST_PAUSE_MILLISECONDS * 2 ** (attempt - 1);
        await sleep(Math.min(pause, LONGEST_PAUSE_MILLISECONDS), undefined, { signal });
      }
    }
  }

  #explained(cause: unknown, url: URL): unknown {
    if (!(cause instanceof Error) || cause instanceof TspackError) return cause;
    const error = hasErrorCode(cause, ...TIMEOUTS)
      ? new Error("timed out waiting for the server", { cause })
      : cause instanceof AggregateError
        ? new Error(cause.errors.map(messageOf).join("; "), { cause })
        : cause;
    const proxy = proxyFor(url, this.options.variables ?? process.env);
    if (proxy) error.message += `, through the proxy ${proxy.label}`;
    return error;
  }

  #headersFor({ start, url, outgoing, saved }: Exchange): Record<string, string> {
    const { body } = outgoing;
    const isOwn = url.origin === start.origin;
    this.#netrc ??= readNetrcLogins(this.options.variables ?? process.env);
    const login = loginIn(isOwn ? start : url) ?? this.#netrc.get(url.hostname);
    const headers = {
      "user-agent": "tspack",
      accept: "*/*",
      // Without this a server may compress an archive again, and its checksum would fail.
      "accept-encoding": "identity",
      ...(body && "path" in body && { "content-length": String(body.size) }),
      ...(login && { authorization: basicToken(login) }),
      ...(isOwn && { ...this.options.headers, ...outgoing.headers }),
      ...saved.headers,
    };
    return Object.fromEntries(
      Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]),
    );
  }

  async #attempt<Result>(exchange: Exchange, read: ReadResponse<Result>): Promise<Result> {
    const { outgoing, saved } = exchange;
    const timeout = silenceMilliseconds(this.options);
    exchange.url = exchange.start;
    for (let redirects = 0; redirects <= REDIRECT_LIMIT; redirects++) {
      const { url } = exchange;
      const dispatcher = this.#dispatchers.get(url.origin) ?? dispatcherFor(url, this.options);
      this.#dispatchers.set(url.origin, dispatcher);
      const response = await request(url.origin + url.pathname + url.search, {
        dispatcher,
        method: outgoing.method ?? "GET",
        body: bodyOf(outgoing),
        signal: this.options.signal,
        headers: this.#headersFor(exchange),
        headersTimeout: timeout,
        bodyTimeout: timeout,
      });
      const { headers, body } = response;
      body.on("error", () => undefined);
      try {
        const statusCode = saved.statusOf(response);
        if (statusCode === undefined) continue;
        if (tendsToPass(statusCode))
          throw new HttpStatusError(statusCode, secondsIn(headers["retry-after"]));
        if (!REDIRECTS.includes(statusCode) || typeof headers.location !== "string") {
          const save: HttpResponse["save"] = (...target) => saved.save(response, ...target);
          return await read({ statusCode, headers, body, url, save });
        }
        exchange.url = new URL(headers.location, url);
        if (!/^https?:$/.test(exchange.url.protocol))
          throw new Error(`it redirects to a ${exchange.url.protocol} URL`);
      } finally {
        body.destroy();
      }
    }
    throw new Error(`it redirects more than ${REDIRECT_LIMIT} times`);
  }
}
