import { existsSync, readdirSync, readFileSync, readlinkSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openBucket } from "../../../src/config/open-bucket.ts";
import { sha256, tarGzOf } from "../../support/archives.ts";
import { temporaryServer } from "../../support/http-server.ts";
import { hasTools } from "../../support/requirements.ts";
import { S3_ACCOUNT, temporaryS3 } from "../../support/s3-server.ts";
import type { Sandbox } from "../../support/sandbox.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { addRecipes, installedText, scripted, site } from "../install/site.ts";

const FILES: Record<string, Buffer> = {
  "/app-1.0.tar.gz": tarGzOf({ "app/text": "old\n" }),
  "/app-2.0.tar.gz": tarGzOf({ "app/text": "two\n" }),
  "/lib-1.0.tar.gz": tarGzOf({ "lib/text": "lib\n" }),
  "/data.tar.gz": tarGzOf({ "data/table": "data\n" }),
  "/extra.tar.gz": tarGzOf({ "extra/table": "extra\n" }),
  "/fix.patch": Buffer.from("--- a/text\n+++ b/text\n@@ -1 +1 @@\n-two\n+patched\n"),
};
const sumOf = (name: string) => sha256(FILES[`/${name}`]);
const byContent = (name: string) =>
  `_source-cache/archive/${sumOf(name).slice(0, 2)}/${sumOf(name)}.tar.gz`;
const PATCH = `fix.patch-${sumOf("fix.patch").slice(0, 7)}`;
const listing = (sandbox: Sandbox, folder: string) => readdirSync(sandbox.path(folder)).sort();

function appRecipe(language: string, url: string): string {
  if (language === "TypeScript") {
    return scripted('cat text data/table > "$1/text"', {
      url: `${url}/app-{version}.tar.gz`,
      versions: ["2.0", "1.0"].map((version) => ({
        version,
        sha256: sumOf(`app-${version}.tar.gz`),
      })),
      variants: { extra: { default: false, description: "More" } },
      dependencies: ["lib"],
      resources: [
        { name: "data", url: `${url}/data.tar.gz`, sha256: sumOf("data.tar.gz"), when: "@2" },
        {
          name: "extra",
          url: `${url}/extra.tar.gz`,
          sha256: sumOf("extra.tar.gz"),
          when: "@1+extra",
        },
      ],
      patches: [{ url: `${url}/fix.patch`, sha256: sumOf("fix.patch"), when: "@2" }],
    });
  }
  return `from spack.package import *
class App(Package):
    url = "${url}/app-1.0.tar.gz"
    version("2.0", sha256="${sumOf("app-2.0.tar.gz")}")
    version("1.0", sha256="${sumOf("app-1.0.tar.gz")}")
    variant("extra", default=False, description="More")
    depends_on("lib")
    resource(name="data", url="${url}/data.tar.gz", sha256="${sumOf("data.tar.gz")}", when="@2")
    resource(name="extra", url="${url}/extra.tar.gz", sha256="${sumOf("extra.tar.gz")}", when="@1+extra")
    patch("${url}/fix.patch", sha256="${sumOf("fix.patch")}", when="@2")
    redistribute(source=False, when="@1")
`;
}

async function project(language = "TypeScript") {
  const upstream = await temporaryServer(({ url = "" }, response) =>
    response.writeHead(FILES[url] ? 200 : 404).end(FILES[url]),
  );
  const lib = scripted('cp text "$1"', {
    url: `${upstream.url}/lib-1.0.tar.gz`,
    versions: [{ version: "1.0", sha256: sumOf("lib-1.0.tar.gz") }],
  });
  return { upstream, sandbox: site({ app: appRecipe(language, upstream.url), lib }) };
}

describe.runIf(hasTools("patch", "git", "python3"))("mirror create", () => {
  test("an environment installs from its mirror without any request", async () => {
    const { sandbox, upstream } = await project();
    sandbox.write({ "env/spack.yaml": "spack:\n  specs: [app]\n" });
    const create = ["-e", "env", "mirror", "create", "-a", "-d", "mirror"];
    expect((await sandbox.attempt(create)).stderr).toContain("tspack concretize");
    await sandbox.tspack("-e", "env", "concretize");
    expect(await sandbox.tspack(...create)).toMatch(/0 +already present\n +4 +added/);
    expect(listing(sandbox, "mirror")).toEqual(["_source-cache", "app", "lib"]);
    expect(listing(sandbox, "mirror/app")).toEqual(["app-2.0.tar.gz", "data-2.0.tar.gz", PATCH]);
    expect(readlinkSync(sandbox.path("mirror/lib/lib-1.0.tar.gz"))).toBe(
      `../${byContent("lib-1.0.tar.gz")}`,
    );

    sandbox.write({ [`mirror/${byContent("data.tar.gz")}`]: "damaged" });
    expect(await sandbox.tspack(...create)).toMatch(/3 +already present\n +1 +added/);

    upstream.requests.length = 0;
    await sandbox.tspack("-e", "env", "install");
    expect(await installedText(sandbox, "app", "text")).toBe("patched\ndata\n");
    expect(upstream.requests).toEqual([]);
  });

  test("further versions bring what any of their variants needs", async () => {
    const { sandbox } = await project();
    await sandbox.tspack("mirror", "create", "-d", "all", "-n", "all", "app");
    expect(listing(sandbox, "all")).toEqual(["_source-cache", "app"]);
    expect(listing(sandbox, "all/app")).toEqual([
      ...["app-1.0.tar.gz", "app-2.0.tar.gz", "data-2.0.tar.gz", "extra-1.0.tar.gz", PATCH],
    ]);
    sandbox.write({ specs: "# wanted\napp@1.0\n" });
    await sandbox.tspack("mirror", "create", "-Ddsome", "--file=specs", "--exclude-specs=app");
    expect(listing(sandbox, "some")).toEqual(["_source-cache", "lib"]);
  });

  test("-n counts from the newest version, and -D adds what each needs", async () => {
    const { sandbox } = await project();
    await sandbox.tspack("mirror", "create", "-d", "one", "-n", "1", "-D", "app");
    expect(listing(sandbox, "one/app")).toEqual(["app-2.0.tar.gz", "data-2.0.tar.gz", PATCH]);
    expect(listing(sandbox, "one/lib")).toEqual(["lib-1.0.tar.gz"]);
    await sandbox.tspack("mirror", "create", "-d", "two", "-n", "2", "-D", "app");
    expect(listing(sandbox, "two/app")).toContain("app-1.0.tar.gz");
  });

  test("a spliced package is shared together with what it was built from", async () => {
    const sandbox = site({}, { "1.tgz": FILES["/data.tar.gz"], "2.tgz": FILES["/extra.tar.gz"] });
    const versions = [
      { version: "2", sha256: sumOf("extra.tar.gz") },
      { version: "1", sha256: sumOf("data.tar.gz") },
    ];
    addRecipes(sandbox, {
      lib: scripted('cp table "$1"', { url: `file://${sandbox.root}/{version}.tgz`, versions }),
      app: scripted("true", { dependencies: ["lib@1"] }),
    });
    await sandbox.tspack("install", "lib@2");
    const replacement = await sandbox.tspack("find", "--format", "lib/{hash}", "lib");
    const concretizer = { splice: { explicit: [{ target: "lib", replacement }] } };
    sandbox.write({ "spack.yaml": JSON.stringify({ spack: { specs: ["app"], concretizer } }) });
    await sandbox.tspack("-e", ".", "install");
    await sandbox.tspack("-e", ".", "mirror", "create", "-a", "-d", "out");
    expect(listing(sandbox, "out/lib")).toEqual(["lib-1.tgz", "lib-2.tgz"]);
    await sandbox.tspack("-e", ".", "buildcache", "push", "-u", "--update-index", "./mirror");
    const listed = JSON.parse(await sandbox.tspack("buildcache", "list", "--json", "app ^lib@2"));
    expect(listed).toMatchObject([{ build_spec: { name: "app" } }]);
  });

  test("--all takes every version of every recipe that is not excluded", async () => {
    const { sandbox } = await project();
    const names = (await sandbox.tspack("list")).split(/\s+/);
    sandbox.write({ bundled: names.filter((name) => !["app", "lib"].includes(name)).join("\n") });
    const create = ["mirror", "create", "-d", "all", "--all", "--exclude-file", "bundled"];
    expect(await sandbox.tspack(...create)).toMatch(/6 +added/);
  });

  test("sources that may not be passed on need --private", async () => {
    const { sandbox } = await project("Python");
    const create = ["mirror", "create", "-d", "out", "-n", "2", "app"];
    expect(await sandbox.tspack(...create)).toContain("Skipping app@1.0");
    expect(listing(sandbox, "out/app")).toEqual(["app-2.0.tar.gz", "data-2.0.tar.gz", PATCH]);
    expect(await sandbox.tspack(...create, "--private")).toMatch(/2 +added/);
    expect(listing(sandbox, "out/app")).toContain("extra-1.0.tar.gz");
  });

  test("a failure is reported, and does not stop the rest", async () => {
    const sandbox = site({}, { "file.tar.gz": FILES["/data.tar.gz"] });
    const versions = [
      { version: "1.0", sha256: sumOf("data.tar.gz") },
      { version: "2.0", sha256: sha256("other") },
    ];
    const url = `file://${sandbox.path("file.tar.gz")}`;
    sandbox.write({ "repo/packages/app/package.ts": scripted("", { url, versions }) });
    const create = ["create", "-d", "out", "-n", "all", "app"];
    const { exitCode, stderr } = await sandbox.attempt(["mirror", ...create]);
    expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/app@2.0: No copy .* checksum/)]);
    expect(listing(sandbox, "out")).toEqual(["_source-cache", "app"]);
    expect(listing(sandbox, "out/app")).toEqual(["app-1.0.tar.gz"]);
    expect(await sandbox.tspack("mirror", "-n", ...create)).toMatch(/1 +added/);
  });

  test("a git branch is archived, unless it counts as unstable", async () => {
    const sandbox = site({}, { "origin/text": "from git\n" });
    const git =
      "git init -qb main && git add . && git -c user.name=a -c user.email=a@b commit -qm a";
    await sandbox.spawn("sh", ["-c", git], { cwd: sandbox.path("origin") });
    const fields = {
      git: `file://${sandbox.path("origin")}`,
      versions: [{ version: "main", branch: "main" }],
    };
    sandbox.write({ "repo/packages/app/package.ts": scripted('cp text "$1"', fields) });
    await sandbox.tspack("mirror", "create", "-d", "mirror", "--skip-unstable-versions", "app");
    expect(listing(sandbox, "mirror")).toEqual([]);
    await sandbox.tspack("mirror", "create", "-d", "mirror", "app");
    rmSync(sandbox.path("origin"), { recursive: true });
    await sandbox.tspack("install", "app");
    expect(await installedText(sandbox, "app", "text")).toBe("from git\n");
    await sandbox.tspack("mirror", "destroy", "-m", "local");
    expect(existsSync(sandbox.path("mirror"))).toBe(false);
  });
});

test("a bucket serves sources, and can be destroyed", async () => {
  const { sandbox, upstream } = await project();
  const endpoint = await temporaryS3();
  const variables = { SECRET: S3_ACCOUNT.secret };
  const access_pair = { id: S3_ACCOUNT.id, secret_variable: "SECRET" };
  const mirror = {
    name: "cloud",
    url: "s3://binaries/sources",
    endpoint_url: endpoint,
    access_pair,
  };
  const bucket = openBucket({ ...mirror, url: "s3://binaries" }, { variables });
  await bucket.write(`sources/${byContent("lib-1.0.tar.gz")}`, FILES["/lib-1.0.tar.gz"]);
  await bucket.write("sources-old/lib/lib-1.0.tar.gz", FILES["/lib-1.0.tar.gz"]);
  Object.assign(sandbox.env, variables);
  await sandbox.tspack(
    ...["mirror", "add", "--type", "source", "--s3-endpoint-url", endpoint, "cloud", mirror.url],
    ...["--s3-access-key-id", S3_ACCOUNT.id, "--s3-access-key-secret-variable", "SECRET"],
  );
  await sandbox.tspack("install", "lib");
  expect(upstream.requests).toEqual([]);
  await sandbox.tspack("mirror", "destroy", "-m", "cloud");
  expect(await bucket.list("")).toMatchObject([{ key: "sources-old/lib/lib-1.0.tar.gz" }]);
});

test("mirror destroy deletes only what belongs to a mirror", async () => {
  const sandbox = temporarySandbox({
    "work/thesis/thesis-1.tar.gz": "",
    "work/thesis/notes.txt": "",
    "work/zlib/zlib-1.3.tar.gz": "",
  });
  const destroy = () => sandbox.attempt(["mirror", "destroy", "--mirror-url", "work"]);
  expect((await destroy()).stderr).toContain("Nothing was deleted");
  expect(listing(sandbox, "work")).toEqual(["thesis", "zlib"]);
  sandbox.write({ "work/v3/layout.json": "", [`work/blobs/sha256/ab/${"ab".repeat(32)}`]: "" });
  expect((await destroy()).stderr).toContain("part of a mirror: thesis/notes.txt");
  expect(listing(sandbox, "work")).toEqual(["thesis", "zlib"]);
});

describe("settings", () => {
  const before = "# Ours\nmirrors::\n  old: https://me:pw@example.org/old # keep\n";
  function user() {
    const sandbox = temporarySandbox({ ".spack/mirrors.yaml": before });
    const mirror = (line: string) => sandbox.attempt(["mirror", ...line.split(" ")]);
    const written = () => readFileSync(sandbox.path(".spack/mirrors.yaml"), "utf8");
    return { sandbox, mirror, written };
  }

  test("add, set, list and remove", async () => {
    const { sandbox, mirror, written } = user();
    for (const line of [
      "add here ./folder",
      "add --type binary --oci-username me --oci-password-variable TOKEN team oci://example.org/a",
      "set --push --oci-username-variable WHO --autopush team",
      "set-url --fetch here https://example.org/here",
    ]) {
      expect((await mirror(line)).exitCode).toBe(0);
    }
    expect(written()).toBe(`# Ours
mirrors::
  team:
    url: oci://example.org/a
    access_pair:
      id: me
      secret_variable: TOKEN
    binary: true
    source: false
    signed: false
    push:
      access_pair:
        id_variable: WHO
        secret_variable: TOKEN
    autopush: true
  here:
    url: ${sandbox.path("folder")}
    fetch: https://example.org/here
  old: https://me:pw@example.org/old # keep
`);
    expect((await mirror("list")).stdout.split("\n")).toEqual([
      "team [ b] oci://example.org/a",
      `here [sb] fetch: https://example.org/here push: file://${sandbox.path("folder")}`,
      "old  [sb] https://example.org/old",
    ]);
    expect((await mirror("set --autopush team")).stdout).toContain("No changes made");
    await mirror("rm team");
    expect((await mirror("remove here")).stdout).toBe("==> Removed mirror here from user scope");
    expect(written()).toBe(before);
  });

  test.each([
    ["add old /a", 1, "already exists"],
    ["remove olde", 1, "Did you mean old"],
    ["remove spack-public", 1, "defaults:base scope"],
    ["add --oci-username me a oci://example.org/a", 2, "both parts"],
    ["add --oci-username me --oci-password-variable s3cret! a /a", 2, "not its value"],
    ["add --oci-username me --oci-password s3cret a /a", 2, "--oci-password-variable"],
    ["add a gs://bucket", 2, "gs://"],
    ["create", 2, "No packages"],
    ["create -n many zlib", 2, "must be a number"],
  ])("%s is refused", async (line, status, message) => {
    const { mirror, written } = user();
    const { exitCode, stderr } = await mirror(line);
    expect([exitCode, stderr]).toEqual([status, expect.stringContaining(message)]);
    expect(stderr).not.toContain("s3cret");
    expect(written()).toBe(before);
  });
});
