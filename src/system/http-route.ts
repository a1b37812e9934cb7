/* How a connection reaches a server: directly, or through an HTTP or SOCKS proxy. */
import { lookup } from "node:dns/promises";
import type { Socket } from "node:net";
import { unescape } from "node:querystring";
import { Agent, buildConnector, Pool, ProxyAgent, type Dispatcher } from "undici";
import { trustedAuthorities } from "./certificates.ts";
import { silenceMilliseconds } from "./download-limits.ts";
import type { DownloadOptions } from "./download.ts";
import type { Login } from "./netrc.ts";
import { proxyFor, withoutBrackets } from "./proxies.ts";

const SOCKS_PORT = 1080;

export function loginIn({ username, password }: URL): Login | undefined {
  if (username === "" && password === "") return undefined;
  return { username: unescape(username), password: unescape(password) };
}

export const basicToken = ({ username, password }: Login): string =>
  `Basic ${Buffer.from(`${username}:${password}`).toString("base64")}`;

async function connectBySocks(proxy: URL, target: URL, timeout: number): Promise<Socket> {
  const { SocksClient } = await import("socks");
  const type = proxy.protocol.startsWith("socks5") ? 5 : 4;
  const name = withoutBrackets(target.hostname);
  // With socks5h and socks4a it is the proxy that looks the name up.
  const host = /[ah]:$/.test(proxy.protocol)
    ? name
    : (await lookup(name, { family: type === 4 ? 4 : 0 })).address;
  const { username: userId, password } = loginIn(proxy) ?? {};
  const gate = { host: withoutBrackets(proxy.hostname), port: Number(proxy.port) || SOCKS_PORT };
  const port = Number(target.port) || (target.protocol === "https:" ? 443 : 80);
  const { socket } = await SocksClient.createConnection({
    command: "connect",
    proxy: { ...gate, type, userId, password },
    destination: { host, port },
    timeout,
  });
  return socket;
}

/** Keeps the connections to the origin of `url`. */
export function dispatcherFor(url: URL, options: DownloadOptions): Dispatcher {
  const timeout = silenceMilliseconds(options);
  const setting = proxyFor(url, options.variables ?? process.env);
  if (setting && !URL.canParse(setting.url)) throw new Error("the proxy's address is no URL");
  const proxy = setting && new URL(setting.url);
  const isEncrypted = url.protocol === "https:" || proxy?.protocol === "https:";
  const connect = {
    timeout,
    rejectUnauthorized: !options.insecure,
    secureContext: isEncrypted ? trustedAuthorities(options) : undefined,
  };
  if (!proxy) return new Agent({ connect });

  if (/^socks(4a?|5h?)?:$/.test(proxy.protocol)) {
    const encrypt = buildConnector(connect);
    return new Agent({
      connect(target, done) {
        connectBySocks(proxy, url, timeout).then(
          (httpSocket) =>
            isEncrypted ? encrypt({ ...target, httpSocket }, done) : done(null, httpSocket),
          (error: Error) => done(error, null),
        );
      },
    });
  }
  if (!/^https?:$/.test(proxy.protocol))
    throw new Error("tspack knows only HTTP, HTTPS and SOCKS proxies");
  const login = loginIn(proxy);
  return new ProxyAgent({
    uri: proxy.origin,
    token: login && basicToken(login),
    // Proxies commonly refuse to tunnel to any port but 443.
    proxyTunnel: false,
    requestTls: connect,
    proxyTls: connect,
    clientFactory: (origin, given) => new Pool(origin, { ...given, headersTimeout: timeout }),
  });
}
