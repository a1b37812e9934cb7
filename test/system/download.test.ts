import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { proxyFor } from "../../src/system/download-proxy.ts";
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
    if (requests.length === 1) response.writeHead(503).end();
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
  ["*", false],
  ["a.site.test:8443", true],
  ["te.test", true],
  ["", true],
])("no_proxy=%s", (no_proxy, used) => {
  const proxy = proxyFor(new URL("https://a.site.test/x"), {
    HTTPS_PROXY: "proxy.test:3128",
    no_proxy,
  });
  expect(proxy).toBe(used ? "http://proxy.test:3128" : undefined);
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
