import { createWriteStream, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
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

async function transfer(start: URL, destination: string, options: DownloadOptions): Promise<void> {
  const credentials = { ...basicAuthorization(start), ...options.headers };
  let url = start;
  for (let redirects = 0; redirects <= REDIRECT_LIMIT; redirects++) {
    const dispatcher = dispatcherFor(url, options);
    try {
      const { statusCode, headers, body } = await request(url.origin + url.pathname + url.search, {
        dispatcher,
        signal: options.signal,
        headers: {
          "user-agent": "tspack",
          accept: "*/*",
          ...(url.origin === start.origin ? credentials : basicAuthorization(url)),
        },
      });
      if (statusCode === 200) {
        const total = Number(headers["content-length"]) || undefined;
        let received = 0;
        const written = pipeline(body, createWriteStream(destination));
        body.on("data", (chunk: Buffer) => options.onProgress?.((received += chunk.length), total));
        return await written;
      }
      body.on("error", () => undefined);
      if (!REDIRECTS.includes(statusCode) || typeof headers.location !== "string") {
        throw new HttpStatusError(statusCode, Number(headers["retry-after"]) || undefined);
      }
      url = new URL(headers.location, url);
      if (!/^https?:$/.test(url.protocol)) throw new Error(`it redirects to a ${url.protocol} URL`);
    } finally {
      await dispatcher.destroy();
    }
  }
  throw new Error(`it redirects more than ${REDIRECT_LIMIT} times`);
}

/** Downloads over HTTP or HTTPS, trying again after faults that tend to pass. */
export async function downloadHttp(
  url: URL,
  destination: string,
  options: DownloadOptions,
): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await transfer(url, destination, options);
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
