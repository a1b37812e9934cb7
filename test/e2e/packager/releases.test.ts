import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { sha256 } from "../../support/archives.ts";
import { temporaryServer } from "../../support/http-server.ts";
import { hasTools } from "../../support/requirements.ts";
import { tspackPath } from "../../support/sandbox.ts";
import { scripted, site } from "../install/site.ts";
import { pythonRecipe, releaseOf, upstream } from "./upstream.ts";

const release = (version: string) => releaseOf(`tool-${version}`, { VERSION: version });
const releases = (...versions: string[]) =>
  Object.fromEntries(versions.map((version) => [`pub/tool-${version}.tar.gz`, release(version)]));

const RECIPES = {
  "package.ts": (url: string) => `import { genericPackage } from "tspack/recipe";
export default genericPackage({
  url: "${url}/pub/tool-{version}.tar.gz",
  versions: [{ version: "1.2", sha256: "${sha256(release("1.2"))}" }],
  install: ({ copyToPrefix }) => copyToPrefix("VERSION", "."),
});`,
  "package.py": (url: string) =>
    pythonRecipe(
      "Tool",
      `    url = "${url}/pub/tool-1.2.tar.gz"
    version("1.2", sha256="${sha256(release("1.2"))}")
    def install(self, spec, prefix):
        install("VERSION", prefix)`,
    ),
};

describe.runIf(hasTools("python3"))("versions and checksum", () => {
  it.each(Object.entries(RECIPES))("bring a %s up to date", async (file, recipeAt) => {
    const files: Record<string, Buffer> = releases("1.0", "1.2", "1.10", "2.0");
    const { url, requests } = await upstream(files);
    const sandbox = site({ tool: recipeAt(url) });
    expect(await sandbox.tspack("versions", "--safe", "tool")).toBe("  1.2");
    expect(requests).toEqual([]);
    expect(await sandbox.tspack("versions", "--new", "tool")).toBe("  2.0\n  1.10");
    const { safe, remote } = JSON.parse(await sandbox.tspack("versions", "--json", "tool@:1"));
    expect([safe, remote.map(({ version }: { version: string }) => version)]).toEqual([
      ["1.2"],
      ["1.10", "1.0"],
    ]);

    expect(await sandbox.tspack("checksum", "--latest", "tool")).toContain(
      file === "package.py"
        ? `version("2.0", sha256="${sha256(release("2.0"))}")`
        : `{ version: "2.0", sha256: "${sha256(release("2.0"))}" },`,
    );
    expect(await sandbox.tspack("checksum", "-a", "tool@:1")).toContain("Added 2 new versions");
    expect(readFileSync(sandbox.path("repo/packages/tool", file), "utf8")).toMatch(
      /"1\.10".*\n.*"1\.2".*\n.*"1\.0"/,
    );
    expect(await sandbox.tspack("install", "tool")).toContain("tool-1.10");

    files["pub/tool-1.0.tar.gz"] = release("tampered");
    const verified = await sandbox.attempt(["checksum", "--verify", "tool"]);
    expect(verified.exitCode).toBe(1);
    expect(verified.stdout).toMatch(
      /Verified 2 of 3\n {2}1.10 +\[=\] Correct\n.*\n {2}1.0 +\[x\] \w{64}/,
    );
    expect(await sandbox.attempt(["checksum", "tool", "9"])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("404"),
    });
  });

  it("give a release that has moved its own address, and undo an edit that has no effect", async () => {
    const { url } = await upstream({ ...releases("1.2"), "new/3/tool-3.0.tar.gz": release("3.0") });
    const recipe = RECIPES["package.ts"](url).replace(
      "  url:",
      `  listUrl: "${url}/new/", listDepth: 1,\n  url:`,
    );
    const decoy = `const unused = { versions: [] };\n${recipe}`;
    const sandbox = site({ tool: recipe, decoy });
    await sandbox.tspack("checksum", "-a", "tool", "3.0");
    expect(await sandbox.tspack("info", "tool")).toContain(`${url}/new/3/tool-3.0.tar.gz`);
    expect((await sandbox.attempt(["checksum", "-a", "decoy", "3.0"])).stderr).toContain("by hand");
    expect(readFileSync(sandbox.path("repo/packages/decoy/package.ts"), "utf8")).toBe(decoy);
  });

  it.runIf(hasTools("script"))("ask on a terminal how many to take", async () => {
    const { url } = await upstream(releases("1.0", "1.2", "2.0"));
    const sandbox = site({ tool: RECIPES["package.ts"](url) });
    const { stdout } = await sandbox.spawn(
      "script",
      ["-qec", `${tspackPath} checksum tool`, "/dev/null"],
      { input: "2\n" },
    );
    expect(stdout).toContain("(in the recipe)");
    expect(stdout.match(/(?<=version: ")[\d.]+/g)).toEqual(["2.0", "1.2"]);
  });
});

describe.runIf(hasTools("python3"))("package_attributes", () => {
  it("move the sources of either kind of recipe, and its fetch options reach only that site", async () => {
    const [old, mirror, moved] = await Promise.all([
      upstream({}),
      upstream({}),
      upstream(releases("1.2", "2.0")),
    ]);
    const attributes = (name: string) => `  ${name}:
    package_attributes:
      url: ${moved.url}/pub/tool-1.2.tar.gz
      fetch_options: {cookie: accepted=${name}, timeout: 90}
`;
    const sandbox = site(
      { tool: RECIPES["package.py"](old.url), typed: RECIPES["package.ts"](old.url) },
      {
        ".spack/packages.yaml": `packages:\n${attributes("tool")}${attributes("typed")}      paralel: false\n`,
        ".spack/mirrors.yaml": `mirrors::\n  web: ${mirror.url}\n`,
      },
    );
    for (const name of ["tool", "typed"]) {
      const { stderr, exitCode } = await sandbox.attempt([
        "-c",
        `config:source_cache:${sandbox.path(name)}`,
        "fetch",
        name,
      ]);
      expect(exitCode, stderr).toBe(0);
      expect(/packages.yaml:10: "paralel" has no effect.*parallel/.test(stderr)).toBe(
        name === "typed",
      );
      expect(moved.requests.at(-1)?.headers.cookie).toBe(`accepted=${name}`);
      expect(await sandbox.tspack("versions", "-r", name)).toBe("  2.0");
    }
    expect(old.requests).toEqual([]);
    expect(new Set(mirror.requests.map(({ headers }) => headers.cookie))).toEqual(
      new Set([undefined]),
    );

    const wrong = await sandbox.attempt([
      "-c",
      "packages:typed:package_attributes:parallel:2",
      "fetch",
      "typed",
    ]);
    expect(wrong.stderr).toContain("parallel must be true or false");
  });
});

it("a recipe's timeout outlasts the configured one", async () => {
  const { url } = await temporaryServer(
    (_, response) => void setTimeout(() => response.end(release("1.0")), 2500),
  );
  const versions = [{ version: "1.0", sha256: sha256(release("1.0")) }];
  const sandbox = site({
    slow: scripted("", { url: `${url}/a.tgz`, versions, fetchOptions: { timeout: 120 } }),
  });
  expect(await sandbox.tspack("-c", "config:connect_timeout:1", "fetch", "slow")).toContain(
    "Fetched",
  );
});
