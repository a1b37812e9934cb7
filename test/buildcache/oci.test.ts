import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import type { PushOutcome, PushRequest } from "../../src/buildcache/binary-cache.ts";
import { DOCKER_TYPES } from "../../src/buildcache/oci/manifest.ts";
import { openOciCache, type ImageOptions } from "../../src/buildcache/oci/oci-cache.ts";
import { packageTag, parseReference } from "../../src/buildcache/oci/reference.ts";
import { challengeFor } from "../../src/buildcache/oci/session.ts";
import { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { Version } from "../../src/spec/version.ts";
import { sha256 } from "../support/archives.ts";
import { temporaryServer } from "../support/http-server.ts";
import { mockRegistry } from "../support/mock-registry.ts";
import { temporaryDirectory } from "../support/temporary.ts";

type Registry = Awaited<ReturnType<typeof mockRegistry>>;

const nodeOf = (name: string, ...dependencies: ConcreteSpec[]) =>
  ConcreteSpec.create({
    ...{ name, namespace: "test", version: Version.parse("1.0") },
    ...{ platform: "linux", os: "debian12", target: "x86_64_v3" },
    edges: dependencies.map((spec) => ({ spec, types: ["link"], virtuals: [] })),
  });
const library = nodeOf("library");
const program = nodeOf("program", library);
const digest = (text: string | Buffer) => `sha256:${sha256(text)}`;
const trusting = async (text: string) => text;
const BASIC = `Basic ${Buffer.from("me:hunter2").toString("base64")}`;

function open({ host }: Registry, image: ImageOptions = {}, password = "hunter2") {
  const warnings: string[] = [];
  const access_pair = { id: "me", secret_variable: "PASSWORD" };
  const cache = openOciCache(
    { name: "team", url: `oci+http://${host}/cache`, access_pair },
    { network: { variables: { PASSWORD: password } }, warn: (text) => warnings.push(text) },
    image,
  );
  const folder = temporaryDirectory();
  async function push(nodes: ConcreteSpec[], more: Partial<PushRequest> = {}) {
    const outcomes: PushOutcome[] = [];
    await cache.push({
      ...{ nodes, roots: nodes.slice(-1), force: false },
      report: (outcome) => outcomes.push(outcome),
      withArchive({ name }, use) {
        const path = join(folder, name);
        writeFileSync(path, name);
        const tarSha256 = sha256(`${name}.tar`);
        return use({ path, size: name.length, sha256: sha256(name), tarSha256 });
      },
      ...more,
    });
    return outcomes.map(({ node, status }) => `${node.name} ${status}`).sort();
  }
  async function download(node: ConcreteSpec) {
    await (await cache.find(node, trusting))?.download(join(folder, "download"));
    return readFileSync(join(folder, "download"), "utf8");
  }
  return { cache, push, download, warnings };
}

/** A list of one image in Docker's format, as Docker Hub holds. */
function addBase({ blobs, manifests }: Registry, architecture = "amd64") {
  const config = JSON.stringify({
    architecture,
    config: { Env: ["PATH=/base/bin", "A=b=c"], Cmd: ["sh"] },
    rootfs: { type: "layers", diff_ids: [digest("base.tar")] },
    history: [{ created_by: "ADD" }],
  });
  for (const text of [config, "base"]) blobs.set(`os ${digest(text)}`, Buffer.from(text));
  const manifest = JSON.stringify({
    mediaType: DOCKER_TYPES.manifest,
    config: { digest: digest(config) },
    layers: [{ mediaType: DOCKER_TYPES.layer, digest: digest("base"), size: 4 }],
  });
  manifests.set(`os ${digest(manifest)}`, Buffer.from(manifest));
  const entry = { digest: digest(manifest), platform: { os: "linux", architecture } };
  const other = { digest: digest("other"), platform: { os: "linux", architecture: "s390x" } };
  manifests.set("os 12", Buffer.from(JSON.stringify({ manifests: [other, entry] })));
}

describe("names", () => {
  test.each([
    ["ubuntu:24.04", "index.docker.io library/ubuntu 24.04"],
    ["docker.io/fedora", "index.docker.io library/fedora latest"],
    ["nvidia/cuda:11", "index.docker.io nvidia/cuda 11"],
    ["localhost/base", "localhost base latest"],
    ["oci://ghcr.io/Me/Cache/", "ghcr.io me/cache latest"],
    ["oci+http://[::1]:5000/a/b", "[::1]:5000 a/b latest"],
    [`host:5000/a:1@${digest("")}`, `host:5000 a ${digest("")}`],
  ])("%s", (text, expected) => {
    const { host, repository, version } = parseReference(text);
    expect([host, repository, version].join(" ")).toBe(expected);
  });

  test.each(["", "a b", "host.org/../v2", "a@sha256:1", "oci://host:5000", "oci://me:pw@a.org/b"])(
    "%j is refused",
    (text) => expect(() => parseReference(text)).toThrow(/^(?!.*pw).*not the name of an image/),
  );

  test("a long tag keeps its hash", () => {
    const node = nodeOf("x".repeat(200));
    expect(packageTag(node)).toMatch(new RegExp(`^x{85}-1.0-${node.hash}.spack$`));
  });

  test("challenges", () => {
    const header = 'Basic realm="a, b", Bearer realm="https://a/t",scope="r:x:pull,push",service=s';
    expect(Object.fromEntries(challengeFor("bearer", header) ?? [])).toEqual({
      realm: "https://a/t",
      scope: "r:x:pull,push",
      service: "s",
    });
  });
});

describe("packages", () => {
  test("each is one layer, and is pushed once", async () => {
    const registry = await mockRegistry();
    const { push, download, cache } = open(registry);
    expect(await push([library])).toEqual(["library pushed"]);
    expect(await push([library, program])).toEqual(["library present", "program pushed"]);
    const { manifest, config } = registry.image("cache", `program-1.0-${program.hash}.spack`);
    expect(manifest.layers).toMatchObject([{ digest: digest("library") }, { size: 7 }]);
    expect(config.rootfs.diff_ids).toEqual([digest("library.tar"), digest("program.tar")]);
    expect(await download(program)).toBe("program");
    expect(await cache.find(nodeOf("other"), trusting)).toBeUndefined();
    expect(await push([library], { force: true })).toEqual(["library pushed"]);
  });

  test("an image that was made without a dependency gets it when that is pushed", async () => {
    const registry = await mockRegistry();
    const { push } = open(registry);
    await push([program]);
    expect(await push([program])).toEqual(["program present"]);
    expect(await push([library, program])).toEqual(["library pushed", "program pushed"]);
    const { config } = registry.image("cache", packageTag(program));
    expect(config.rootfs.diff_ids).toEqual([digest("library.tar"), digest("program.tar")]);
  });

  test("a signature holds for one archive only", async () => {
    const registry = await mockRegistry();
    const { push, cache } = open(registry);
    await push([library], { sign: async (text) => `signed ${text}` });
    const verify = async (text: string) => /^signed (.*)/.exec(text)?.[1] ?? "unsigned";
    expect(await cache.find(library, verify)).toMatchObject({ sha256: sha256("library") });
    const key = `cache ${packageTag(library)}`;
    const swapped = String(registry.manifests.get(key)).replace(sha256("library"), sha256("evil"));
    registry.manifests.set(key, Buffer.from(swapped));
    await expect(cache.find(library, verify)).rejects.toThrow("that of another archive");
  });

  test("one that lacks the signature asked for is pushed again", async () => {
    const { push } = open(await mockRegistry());
    const signed = { sign: async (text: string) => `signed ${text}` };
    await push([library]);
    expect(await push([library], signed)).toEqual(["library pushed"]);
    for (const more of [signed, {}])
      expect(await push([library], more)).toEqual(["library present"]);
  });

  test("a damaged config is refused, left out of the index, and replaced by a push", async () => {
    const registry = await mockRegistry();
    const { push, cache, warnings } = open(registry);
    await push([library, program]);
    const { manifest } = registry.image("cache", packageTag(program));
    registry.blobs.set(`cache ${manifest.config.digest}`, Buffer.from("{}"));
    await expect(cache.find(program, trusting)).rejects.toThrow("its checksum is");
    expect(await cache.updateIndex()).toBe(1);
    expect(warnings).toEqual([expect.stringContaining("Leaving program-1.0-")]);
    expect(await push([library, program])).toEqual(["library present", "program pushed"]);
  });

  test("passing faults and a broken upload are tried again", async () => {
    const faults: Record<string, (number | "cut")[]> = {
      GET: [429],
      POST: [503],
      PUT: ["cut", 404],
    };
    const registry = await mockRegistry({
      intercept(request, response) {
        const fault = faults[request.method ?? ""]?.shift();
        return (
          fault && (fault === "cut" ? request.socket.destroy() : response.writeHead(fault).end())
        );
      },
    });
    const { push, download } = open(registry);
    expect(await push([library])).toEqual(["library pushed"]);
    expect(Object.values(faults).flat()).toEqual([]);
    expect(await download(library)).toBe("library");
  });

  test("one that is refused does not stop the others, but an image needs them all", async () => {
    const registry = await mockRegistry({
      intercept: (_, response, body) => String(body) === "library" && response.writeHead(413).end(),
    });
    expect(await open(registry).push([library, program])).toEqual([
      "library failed",
      "program pushed",
    ]);
    await expect(open(registry, { tag: "all" }).push([program])).rejects.toThrow(
      "library@1.0 is not in the registry",
    );
  });
});

describe("the index", () => {
  test("takes in every page of tags", async () => {
    const registry = await mockRegistry({ tagsPerPage: 2 });
    const { push, cache } = open(registry, { tag: "image" });
    const nodes = [..."abcde"].map((name) => nodeOf(name));
    await push(nodes);
    expect(await cache.fetchIndex()).toBeUndefined();
    expect(await cache.updateIndex()).toBe(5);
    const index = await cache.fetchIndex();
    const { installs } = JSON.parse(await text(index!.contents!)).database;
    expect(Object.keys(installs)).toEqual(nodes.map(({ hash }) => hash).sort());
    expect(await cache.fetchIndex(index?.validator)).toEqual({ validator: index?.validator });
  });

  test("keeps a package that is pushed and indexed meanwhile", async () => {
    let isFirst = true;
    const registry: Registry = await mockRegistry({
      async intercept({ method, url }) {
        if (method !== "PUT" || !url?.endsWith("index.spack") || !isFirst) return;
        isFirst = false;
        const rival = open(registry);
        await rival.push([nodeOf("rival")]);
        await rival.cache.updateIndex();
      },
    });
    const { push, cache } = open(registry);
    await push([library]);
    await cache.updateIndex();
    expect(await text((await cache.fetchIndex())!.contents!)).toContain("rival");
  });
});

describe("base images", () => {
  test("one in the same registry is mounted, and lends its format and settings", async () => {
    const registry = await mockRegistry();
    addBase(registry);
    await open(registry, {
      baseImage: `${registry.host}/os:12`,
      tag: "all",
      runModifications: async () => [
        { action: "prependPath", name: "PATH", value: "/program/bin", separator: ":" },
      ],
    }).push([library, program]);
    const { manifest, config } = registry.image("cache", "all");
    expect(manifest.mediaType).toBe(DOCKER_TYPES.manifest);
    expect(manifest.layers).toMatchObject(
      ["base", "library", "program"].map((text) => ({
        mediaType: DOCKER_TYPES.layer,
        digest: digest(text),
      })),
    );
    expect(config.config).toEqual({ Env: ["PATH=/program/bin:/base/bin", "A=b=c"], Cmd: ["sh"] });
    expect(config.history).toHaveLength(3);
    expect(registry.blobs.has(`cache ${digest("base")}`)).toBe(true);
    expect(registry.requests.map(({ url }) => url)).not.toContain(`/v2/os/blobs/${digest("base")}`);
  });

  test("one in another registry is copied and checked", async () => {
    const [registry, hub] = [await mockRegistry(), await mockRegistry()];
    addBase(hub);
    const { push } = open(registry, { baseImage: `${hub.host}/os:12` });
    hub.blobs.set(`os ${digest("base")}`, Buffer.from("evil"));
    await expect(push([library])).rejects.toThrow("its checksum is");
    addBase(hub);
    await push([library]);
    expect(String(registry.blobs.get(`cache ${digest("base")}`))).toBe("base");
  });

  test("one that is absent or unfit stops the push before it begins", async () => {
    const registry = await mockRegistry();
    addBase(registry, "arm64");
    const onto = (name: string) =>
      open(registry, { baseImage: `${registry.host}/${name}` }).push([library]);
    await expect(onto("os:12")).rejects.toThrow("is not made for linux/amd64");
    await expect(onto("os:13")).rejects.toThrow("does not exist");
    expect(registry.requests.filter(({ method }) => method !== "GET")).toEqual([]);
  });
});

describe("logins", () => {
  test("a bearer token is fetched for each new scope, and again when it expires", async () => {
    const tokens = new Map<string, string[]>();
    let issued = 0;
    const service = await temporaryServer(({ url, headers }, response) => {
      if (headers.authorization !== BASIC) return void response.writeHead(401).end();
      const token = `token${issued++}`;
      tokens.set(`Bearer ${token}`, new URL(url ?? "", service.url).searchParams.getAll("scope"));
      response.end(JSON.stringify({ access_token: token }));
    });
    const registry = await mockRegistry({
      intercept({ method = "", headers }, response) {
        const scope = `repository:cache:${/GET|HEAD/.test(method) ? "pull" : "pull,push"}`;
        if (tokens.get(headers.authorization ?? "")?.includes(scope)) return false;
        const challenge = `Bearer realm="${service.url}/token",service="mock",scope="${scope}"`;
        return response.writeHead(401, { "www-authenticate": challenge }).end();
      },
    });
    const { push, download } = open(registry);
    await push([library, program]);
    expect(issued).toBe(2);
    tokens.clear();
    expect(await download(program)).toBe("program");
    expect(registry.requests.map(({ headers }) => headers.authorization)).not.toContain(BASIC);
    await expect(open(registry, {}, "wrong").push([library])).rejects.toThrow("refused the login");
  });

  test("a repository that cannot be read before it exists is made by a push", async () => {
    const registry: Registry = await mockRegistry({
      intercept({ method = "", url }, response) {
        if (url?.startsWith("/token")) return response.end('{"token": "t"}');
        const challenge = { "www-authenticate": `Bearer realm="${registry.url}/token"` };
        const isDenied = /GET|HEAD/.test(method) && registry.blobs.size === 0;
        return isDenied && response.writeHead(401, challenge).end();
      },
    });
    expect(await open(registry).push([library])).toEqual(["library pushed"]);
  });

  test("no other host gets them, wherever the registry or that host points", async () => {
    let isAsking = false;
    const storage = await temporaryServer((_request, response) => {
      const challenge = { "www-authenticate": `Bearer realm="${storage.url}/token"` };
      if (isAsking) response.writeHead(401, challenge).end();
      else response.end("library");
    });
    const registry = await mockRegistry({
      intercept({ method, url, headers }, response) {
        if (headers.authorization !== BASIC)
          return response.writeHead(401, { "www-authenticate": 'Basic realm="x"' }).end();
        if (method === "GET" && url?.endsWith(digest("library")))
          return response.writeHead(307, { location: storage.url }).end();
        return (
          method === "POST" && isAsking && response.writeHead(202, { location: storage.url }).end()
        );
      },
    });
    const { push, download } = open(registry);
    await push([library]);
    expect(await download(library)).toBe("library");
    isAsking = true;
    await expect(download(library)).rejects.toThrow("status 401");
    await expect(push([program])).rejects.toThrow("status 401");
    expect(storage.requests.map(({ method, headers }) => [method, headers.authorization])).toEqual([
      ["GET", undefined],
      ["GET", undefined],
      ["PUT", undefined],
    ]);
  });

  test("a wrong password is tried once, and one that is not set is named", async () => {
    const registry = await mockRegistry({
      intercept: (_, response) => response.writeHead(401, { "www-authenticate": "Basic" }).end(),
    });
    await expect(open(registry).cache.fetchIndex()).rejects.toThrow("refused the login");
    expect(registry.requests).toHaveLength(2);
    await expect(open(registry, {}, "").cache.fetchIndex()).rejects.toThrow("$PASSWORD");
  });
});
