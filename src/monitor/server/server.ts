import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import { isIPv6, type AddressInfo } from "node:net";
import { unescape } from "node:querystring";
import { hasErrorCode, messageOf, TspackError, type Warn } from "../../system/errors.ts";
import { isLoopback } from "../../system/is-loopback.ts";
import type { MonitorDatabase } from "../database/database.ts";
import { markLostBuilds } from "../database/mark-lost.ts";
import { nameOfToken } from "../database/tokens.ts";
import { API_PREFIX, HEARTBEAT_MILLISECONDS } from "../vocabulary.ts";
import { acceptReport } from "./accept-report.ts";
import { pageFile } from "./page-files.ts";
import { answerRead } from "./read-routes.ts";
import { errorReply, jsonReply, sendReply, type Reply } from "./reply.ts";

export interface ServerSettings {
  readonly database: MonitorDatabase;
  /** The address to listen on. */
  readonly host: string;
  /** 0 for any that is free. */
  readonly port: number;
  /** Names besides this machine's own by which a server on a loopback address is reached. */
  readonly allowedHosts?: readonly string[];
  readonly warn: Warn;
}

export interface MonitorServer {
  readonly url: string;
  close(): Promise<void>;
}

/** Scripts written for Spack spell out its prefix, "ms1". */
const API_PATH = new RegExp(`^/(?:${API_PREFIX}|ms1)(/.*)?$`);

/** A web site that points its own name at 127.0.0.1 must not read the logs through a browser. */
function isForeign({ headers }: IncomingMessage, { host, allowedHosts }: ServerSettings): boolean {
  const name = headers.host?.replace(/:\d+$/, "").toLowerCase();
  if (!name || !isLoopback(host) || isLoopback(name)) return false;
  return !allowedHosts?.some((allowed) => allowed.toLowerCase() === name);
}

async function replyTo(request: IncomingMessage, settings: ServerSettings): Promise<Reply> {
  const { database } = settings;
  if (isForeign(request, settings)) {
    const message = "The monitor does not go by this name. Start it with --allow-host NAME.";
    return errorReply(403, "UNKNOWN_HOST", message);
  }
  const [pathname, ...query] = (request.url ?? "/").split("?");
  const api = API_PATH.exec(pathname);
  const parts = (api?.[1] ?? "")
    .split("/")
    .filter(Boolean)
    .map((part) => unescape(part));
  const notFound = errorReply(404, "NOT_FOUND", "The monitor has no such thing.");

  if (request.method !== "GET" && request.method !== "HEAD") {
    const token = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
    const reporter = token && nameOfToken(database, token);
    if (!reporter) return errorReply(401, "BAD_TOKEN", "Writing needs a valid bearer token.");
    const isReport = request.method === "POST" && parts.join("/") === "reports";
    return isReport ? acceptReport(database, request, reporter) : notFound;
  }
  if (!api) return pageFile(pathname) ?? notFound;
  const answer = answerRead(database, parts, new URLSearchParams(query.join("?")));
  if (typeof answer === "string") return { status: 200, type: "text/plain", body: answer };
  return answer ? jsonReply(answer) : notFound;
}

function replyToError(error: unknown, { method, url }: IncomingMessage, warn: Warn): Reply {
  if (error instanceof TspackError) return errorReply(400, error.code, error.message);
  warn(`Cannot answer ${method} ${url}: ${messageOf(error)}`);
  return errorReply(500, "SERVER_FAULT", messageOf(error));
}

export async function startServer(settings: ServerSettings): Promise<MonitorServer> {
  const { host, port, warn } = settings;
  const server = createServer((request, response) => {
    void replyTo(request, settings)
      .catch((error: unknown) => replyToError(error, request, warn))
      .then((reply) => sendReply(response, reply));
  });
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    const reason = hasErrorCode(cause, "EADDRINUSE") ? "it is in use" : messageOf(cause);
    throw new TspackError("CANNOT_LISTEN", `Cannot listen on ${host} port ${port}: ${reason}.`, {
      cause,
      hint: "Choose another with --host or --port.",
    });
  }
  const sweeping = setInterval(() => {
    try {
      markLostBuilds(settings.database);
    } catch (error) {
      warn(`Cannot mark lost builds: ${messageOf(error)}`);
    }
  }, HEARTBEAT_MILLISECONDS);
  return {
    url: `http://${isIPv6(host) ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      clearInterval(sweeping);
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}
