import { existsSync, readdirSync, readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { interpreter, recipe } from "../../python/support.ts";
import { sha256 } from "../../support/archives.ts";
import { hasTools } from "../../support/requirements.ts";
import { Sandbox } from "../../support/sandbox.ts";

describe.runIf(hasTools("python3"))("install --dry-run", () => {
  const sandbox = new Sandbox();
  const needs = { kept: [], pushed: [], fetched: [], app: ["kept", "pushed", "fetched"] };

  beforeAll(async () => {
    sandbox.env.SPACK_PYTHON = interpreter;
    sandbox.write({
      ".spack/repos.yaml": `repos: {site: ${sandbox.path("site")}}`,
      ".spack/mirrors.yaml": `mirrors:: {binaries: {url: ${sandbox.path("binaries")}, signed: false}}`,
      "site/repo.yaml": "repo: {namespace: site}",
    });
    for (const [name, dependencies] of Object.entries(needs)) {
      const body = [
        `version("1", url="file://${sandbox.path(name)}.txt", sha256="${sha256(name)}", expand=False)`,
        ...dependencies.map((dependency) => `depends_on("${dependency}")`),
        "def install(self, spec, prefix): touch(prefix.done)",
      ];
      const className = name[0].toUpperCase() + name.slice(1);
      sandbox.write({
        [`${name}.txt`]: name,
        [`site/packages/${name}/package.py`]: recipe(className, body.join("\n")),
      });
    }
    await sandbox.tspack("install", "kept", "pushed");
    await sandbox.tspack("buildcache", "push", "binaries", "pushed");
    await sandbox.tspack("uninstall", "-y", "pushed");
    await sandbox.tspack("fetch", "fetched");
  });
  afterAll(() => sandbox.remove());

  const preview = async (...words: string[]): Promise<string> =>
    (await sandbox.tspack(...words, "--dry-run"))
      .replaceAll(sandbox.root, "")
      .replace(/\] \w{7}/g, "] HASH");

  it("lists what would be reused, unpacked, built and downloaded, and changes nothing", async () => {
    const state = () => [
      readdirSync(sandbox.instance, { recursive: true }),
      readFileSync(`${sandbox.instance}/opt/spack/.spack-db/index.json`, "utf8"),
    ];
    const before = state();
    expect(await preview("install", "app")).toMatchInlineSnapshot(`
      "Would reuse 1 package:
        [+] HASH kept@1
      Would download 1 package from a build cache:
        [ ] HASH pushed@1
      Would build 2 packages:
        [ ] HASH fetched@1
        [ ] HASH app@1
      Would download 1 source, from a mirror or from:
        file:///app.txt"
    `);
    expect(state()).toEqual(before);
  });

  it("says what a cache-only install would miss", async () => {
    expect(await preview("install", "--cache-only", "fetched")).toMatchInlineSnapshot(`
      "Would fail to find 1 package in a build cache:
        [x] HASH fetched@1"
    `);
  });

  it("solves an environment without writing its manifest or lockfile", async () => {
    const manifest = "spack: {specs: [kept]}\n";
    sandbox.write({ "e/spack.yaml": manifest });
    const { packages } = JSON.parse(
      await preview("-e", "./e", "install", "--json", "--add", "app"),
    );
    expect(packages.map(({ name, action, downloads }) => [name, action, downloads])).toEqual([
      ["kept", "reuse", []],
      ["fetched", "build", []],
      ["pushed", "unpack", []],
      ["app", "build", ["file:///app.txt"]],
    ]);
    expect(readFileSync(sandbox.path("e/spack.yaml"), "utf8")).toBe(manifest);
    expect(existsSync(sandbox.path("e/spack.lock"))).toBe(false);
  });
});
