import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:https";
import {
  connect,
  createServer as createPlainServer,
  type AddressInfo,
  type Socket,
} from "node:net";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { proxyFor } from "../../src/system/proxies.ts";
import { download, type DownloadOptions } from "../../src/system/download.ts";
import { listenLocally, temporaryServer } from "../support/http-server.ts";
import { hasTools } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

async function get(url: string, options?: DownloadOptions): Promise<string> {
  const directory = temporaryDirectory();
  try {
    await download(url, join(directory, "file"), { variables: {}, ...options });
  } catch (error) {
    expect(readdirSync(directory)).toEqual([]);
    throw error;
  }
  return readFileSync(join(directory, "file"), "latin1");
}

/** A TCP server on 127.0.0.1 for the current test. Returns its port. */
async function tcpServer(onConnection: (socket: Socket) => unknown): Promise<number> {
  const server = createPlainServer((socket) => onConnection(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}

/** Notes the name that each client asks for, and leads all to one local port. */
async function socksProxy(port: number, names: string[]): Promise<string> {
  const own = await tcpServer(async (client) => {
    await once(client, "data");
    client.write(Buffer.from([5, 0]));
    const [asked] = (await once(client, "data")) as Buffer[];
    names.push(asked.subarray(5, -2).toString());
    client.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
    client.pipe(connect(port, "127.0.0.1").on("error", () => {})).pipe(client);
  });
  return `127.0.0.1:${own}`;
}

test("a file URL may be escaped or not", async () => {
  const directory = temporaryDirectory({ "a b#1": "local" });
  expect(await get(`file://${directory}/a%20b%231`)).toBe("local");
  expect(await get(`file://${directory}/a b#1`)).toBe("local");
  await expect(get(`file://${directory}/none`)).rejects.toMatchObject({
    code: "DOWNLOAD_NOT_FOUND",
  });
});

test("credentials follow a redirect within their origin, and no further", async () => {
  const other = await temporaryServer((_request, response) => response.end("contents"));
  const own = await temporaryServer((request, response) =>
    response.writeHead(302, { location: request.url === "/a" ? "b" : `${other.url}/c` }).end(),
  );
  const url = `${own.url.replace("//", "//me:p%40ss@")}/a`;
  expect(await get(url, { headers: { "x-token": "secret" } })).toBe("contents");
  const sent = [...own.requests, ...other.requests].map(({ headers }) => [
    headers.authorization,
    headers["x-token"],
  ]);
  const both = [`Basic ${btoa("me:p@ss")}`, "secret"];
  expect(sent).toEqual([both, both, [undefined, undefined]]);
});

test("a redirect leads neither in circles nor to a local file", async () => {
  const local = join(temporaryDirectory({ private: "x" }), "private");
  const { url } = await temporaryServer((request, response) =>
    response
      .writeHead(301, { location: request.url === "/loop" ? "/loop" : `file://${local}` })
      .end(),
  );
  await expect(get(`${url}/loop`)).rejects.toThrow("redirects more than 20 times");
  await expect(get(`${url}/file`)).rejects.toThrow("redirects to a file: URL");
});

test("a busy server and a broken transfer are tried again", async () => {
  const { url, requests } = await temporaryServer((_request, response) => {
    if (requests.length === 1) response.writeHead(522).end();
    else if (requests.length > 2) response.end("whole");
    else
      response
        .writeHead(200, { "content-length": 99 })
        .write("a longer part", () => response.destroy());
  });
  expect(await get(url)).toBe("whole");
});

test("a missing file is asked for once, and the message hides the password", async () => {
  const { url, requests } = await temporaryServer((_request, response) =>
    response.writeHead(404).end(),
  );
  await expect(get(`${url.replace("//", "//me:secret@")}/x`)).rejects.toMatchObject({
    code: "DOWNLOAD_NOT_FOUND",
    message: `Cannot download ${url}/x: the server answered with status 404.`,
  });
  expect(requests).toHaveLength(1);
});

test.each(["before", "during"])("silence %s the body times out", async (when) => {
  const { url } = await temporaryServer(
    (_request, response) => when === "during" && response.write("part"),
  );
  await expect(get(url, { timeoutSeconds: 0.2, attempts: 1 })).rejects.toThrow("timed out");
});

test("an archive sent with a content encoding arrives as it was published", async () => {
  const archive = gzipSync("tar");
  const { url } = await temporaryServer((_request, response) =>
    response.writeHead(200, { "content-encoding": "gzip" }).end(archive),
  );
  expect(await get(url)).toBe(archive.toString("latin1"));
});

test("plain HTTP goes to the proxy as an ordinary request, with the proxy's own password", async () => {
  const origin = await temporaryServer((_request, response) => response.end("direct"));
  const proxy = await temporaryServer((_request, response) => response.end("proxied"));
  const http_proxy = proxy.url.replace("//", "//me:pw@");
  expect(await get(`${origin.url}/f`, { variables: { http_proxy } })).toBe("proxied");
  expect(proxy.requests[0].url).toBe(`${origin.url}/f`);
  expect(proxy.requests[0].headers["proxy-authorization"]).toBe(`Basic ${btoa("me:pw")}`);
  expect(await get(origin.url, { variables: { http_proxy, NO_PROXY: "127.0.0.1" } })).toBe(
    "direct",
  );
});

test.each([
  ["site.test", false],
  [".site.test", false],
  ["other.test, *.site.test", false],
  ["a.site.test:443", false],
  ["site.test.", false],
  ["*", false],
  ["a.site.test:8443", true],
  ["te.test", true],
  ["", true],
])("no_proxy=%s", (no_proxy, used) => {
  const proxy = proxyFor(new URL("https://a.site.test/x"), {
    HTTPS_PROXY: "proxy.test:3128",
    no_proxy,
  });
  expect(proxy?.url).toBe(used ? "http://proxy.test:3128" : undefined);
});

test("no_proxy takes networks", () => {
  const variables = { http_proxy: "proxy.test", no_proxy: "10.0.0.0/8,fd00::/8,10.0.0.0/99" };
  const isProxied = (host: string) => !!proxyFor(new URL(`http://${host}`), variables);
  expect(["10.1.2.3", "[fd00::1]", "11.1.2.3"].map(isProxied)).toEqual([false, false, true]);
});

test("a SOCKS proxy is used, and looks names up", async () => {
  const { url } = await temporaryServer((_request, response) => response.end("by socks"));
  const names: string[] = [];
  const { port } = new URL(url);
  const ALL_PROXY = `socks5h://${await socksProxy(Number(port), names)}`;
  expect(await get(`http://localhost:${port}`, { variables: { ALL_PROXY } })).toBe("by socks");
  expect(names).toEqual(["localhost"]);
});

test.each(["socks5://me:secret@", "http://me:se/cret@", "me:secret@", "gopher://"])(
  "a failure names the proxy %s… without its password",
  async (start) => {
    const { url } = await temporaryServer((_request, response) => response.end());
    const address = `127.0.0.1:${await tcpServer((socket) => socket.destroy())}`;
    const options = { variables: { all_proxy: start + address }, attempts: 1 };
    const message = await get(url, options).catch(String);
    expect(message).toMatch(/through the proxy \w+:\/\/[\d.:]+ \(from \$all_proxy\)\.$/);
    expect(message).not.toContain("cret");
  },
);

test(".netrc gives each host its own login, and no encoding is asked for", async () => {
  const { url, requests } = await temporaryServer((_request, response) => response.end());
  const netrc = `# mine\nmacdef init\nmachine 127.0.0.1 login macro\n
machine 127.0.0.1\n  login me password "a \\"b#"\ndefault login all password leak`;
  const variables = { HOME: temporaryDirectory({ ".netrc": netrc }) };
  await get(url, { variables });
  await get(url, { variables, headers: { Authorization: "Bearer own" } });
  await get(url.replace("127.0.0.1", "localhost"), { variables });
  expect(requests.map(({ headers }) => headers.authorization)).toEqual([
    `Basic ${btoa('me:a "b#')}`,
    "Bearer own",
    undefined,
  ]);
  expect(requests[0].headers["accept-encoding"]).toBe("identity");
});

describe("a broken download", () => {
  const TEXT = "0123456789ab";

  test("goes on where it broke, however often", async () => {
    const { url, requests } = await temporaryServer(({ headers }, response) => {
      const from = Number(/\d+/.exec(headers.range ?? "0"));
      const range = from ? { "content-range": `bytes ${from}-11/12` } : {};
      response.writeHead(from ? 206 : 200, { etag: '"1"', "content-length": 12 - from, ...range });
      response.write(TEXT.slice(from, from + 2));
      setTimeout(() => response.destroy(), 50);
    });
    expect(await get(url)).toBe(TEXT);
    expect(requests.at(-1)!.headers).toMatchObject({ range: "bytes=10-", "if-range": '"1"' });
  });

  test("starts over if the rest is of another file", async () => {
    const { url, requests } = await temporaryServer(({ headers }, response) => {
      if (requests.length === 1) {
        response.writeHead(200, { etag: '"1"', "content-length": 12 }).write("old");
        setTimeout(() => response.destroy(), 50);
      } else if (!headers.range) response.end(TEXT);
      else
        response.writeHead(206, { etag: '"2"', "content-range": "bytes 3-11/12" }).end("3456789ab");
    });
    expect(await get(url)).toBe(TEXT);
  });
});

describe.runIf(hasTools("curl"))("FTP", () => {
  const variables = { PATH: process.env.PATH };

  /** Sends four bytes of its file over each connection, and never answers the verb `mute`. */
  async function ftpServer(mute?: string): Promise<string> {
    let from = 0;
    let transfer: Promise<Socket>;
    let accept: (socket: Socket) => void;
    const dataPort = await tcpServer((socket) => accept(socket));
    const port = await tcpServer((control) => {
      const say = (line: string) => control.write(`${line}\r\n`);
      say("220 ready");
      control.on("data", async (line) => {
        const [verb, argument] = String(line).trim().split(" ");
        if (verb === mute) return;
        if (verb === "EPSV") transfer = new Promise((resolve) => (accept = resolve));
        if (verb === "REST") from = Number(argument);
        const answers: Record<string, string> = {
          USER: "230 in",
          PWD: '257 "/"',
          EPSV: `229 (|||${dataPort}|)`,
          SIZE: argument === "file" ? "213 8" : "550 none",
          REST: "350 ok",
          RETR: "150 sending",
        };
        say(answers[verb] ?? "200 ok");
        if (verb !== "RETR") return;
        (await transfer).write("01234567".slice(from, from + 4));
        if (mute !== "data") (await transfer).end(() => say("226 done"));
      });
    });
    return `ftp://127.0.0.1:${port}`;
  }

  test("a broken transfer goes on, and a missing file is told apart", async () => {
    const url = await ftpServer();
    expect(await get(`${url}/file`, { variables })).toBe("01234567");
    await expect(get(`${url}/none`, { variables })).rejects.toThrow("there is no such file");
  });

  test.each(["USER", "data"])("silence at %s times out", async (mute) => {
    const options = { variables, timeoutSeconds: 0.2 };
    await expect(get(`${await ftpServer(mute)}/file`, options)).rejects.toThrow("timed out");
  });
});

describe.runIf(hasTools("openssl"))("TLS", () => {
  test("needs a trusted certificate, also through a proxy's tunnel", async () => {
    const cwd = temporaryDirectory();
    const request = "req -x509 -newkey ed25519 -nodes -keyout key -out cert -subj /CN=test -addext";
    execFileSync("openssl", [...request.split(" "), "subjectAltName=IP:127.0.0.1"], {
      cwd,
      stdio: "ignore",
    });
    const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(cwd, name)));
    const port = await listenLocally(
      createServer({ key, cert }, (_request, response) => response.end("safe")),
    );
    const url = `https://127.0.0.1:${port}/`;
    const certificates = join(cwd, "cert");
    await expect(get(url)).rejects.toMatchObject({ hint: expect.stringContaining("ssl_certs") });
    expect(await get(url, { insecure: true })).toBe("safe");
    expect(await get(url, { certificates })).toBe("safe");
    expect(await get(url, { variables: { SSL_CERT_DIR: `/none:${cwd}` } })).toBe("safe");
    const all_proxy = `socks5h://${await socksProxy(port, [])}`;
    expect(await get(url, { certificates, variables: { all_proxy } })).toBe("safe");

    const proxy = await temporaryServer((_request, response) => response.writeHead(400).end());
    const tunnels: unknown[] = [];
    proxy.server.on("connect", (asked, client) => {
      tunnels.push(asked.url);
      const target = connect(port, "127.0.0.1", () => client.write("HTTP/1.1 200 OK\r\n\r\n"));
      client
        .on("error", () => {})
        .pipe(target.on("error", () => {}))
        .pipe(client);
    });
    expect(await get(url, { certificates, variables: { https_proxy: proxy.url } })).toBe("safe");
    expect(tunnels).toEqual([`127.0.0.1:${port}`]);
  });
});
