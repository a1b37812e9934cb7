import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { specToJson } from "../../src/spec/spec-json.ts";
import { externalAt, makeNode } from "../support/installed.ts";
import { spackIn } from "../support/peer.ts";
import { hasCheckout } from "../support/requirements.ts";
import { stock } from "../support/stocked-sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";

const REPOSITORY = "recipes/spack_repo/tests";
const recipe = (name: string, body = "") => ({
  [`${REPOSITORY}/packages/${name}/package.py`]: `from spack.package import *

class ${name[0].toUpperCase()}${name.slice(1)}(PackageBase):
    has_code = False
    default_buildsystem = "generic"
    version("1.0")
${body}`,
});

const gcc = makeNode("gcc@12.2.0", {}, externalAt("/usr"));
const variants = new Map<string, boolean | string[]>([
  ["shared", true],
  ["libs", ["a", "b"]],
]);
const zlib = makeNode("zlib", { b: [gcc] }, { variants, flags: { cflags: ["-O3", "-g"] } });
const app = makeNode("app", { b: [gcc, makeNode("cmake")], l: [zlib] });

async function sharedStore() {
  const sandbox = temporarySandbox({
    [`${REPOSITORY}/repo.yaml`]: "repo: {namespace: tests, api: v2.0}",
    ...Object.assign({}, ...["gcc", "zlib", "app", "cmake"].map((name) => recipe(name))),
    ...recipe(
      "plugin",
      '    def setup_run_environment(self, env):\n        env.set("PLUGIN", self.prefix)',
    ),
  });
  const repos = { tests: sandbox.path(REPOSITORY) };
  sandbox.write({ ".spack/repos.yaml": `repos: ${JSON.stringify(repos)}` });
  const store = await stock(sandbox, [app]);
  const attempt = (...args: string[]) => spackIn(sandbox, args, repos);
  async function spack(...args: string[]) {
    const { exitCode, stdout, stderr } = await attempt(...args);
    expect(exitCode, stderr).toBe(0);
    return stdout;
  }
  return { sandbox, store, spack, attempt };
}

describe.runIf(hasCheckout("SPACK_PEER"))("a store shared with Spack", () => {
  test("is listed alike by both", async () => {
    const { sandbox, spack } = await sharedStore();
    for (const flags of [
      [],
      ["-lv"],
      ["-dpL"],
      ["-xN"],
      ["-I", "--no-groups"],
      ["--json", "-d", "app"],
    ]) {
      expect(await sandbox.tspack("find", ...flags)).toBe(await spack("find", ...flags));
    }
  });

  test("has the counts that Spack would give it", async () => {
    const { sandbox, store, spack } = await sharedStore();
    const counts = () => {
      const { installs } = JSON.parse(
        readFileSync(`${store.root}/.spack-db/index.json`, "utf8"),
      ).database;
      return Object.keys(installs)
        .sort()
        .map((hash) => [hash, installs[hash].ref_count, installs[hash].installed]);
    };
    await sandbox.tspack("uninstall", "-y", "cmake");
    const ours = counts();
    await spack("reindex");
    expect(counts()).toEqual(ours);
  });

  test("lets each use and remove what the other installed", async () => {
    const { sandbox, store, spack } = await sharedStore();
    const plugin = makeNode("plugin", { l: [zlib] });
    sandbox.write({ "plugin.json": JSON.stringify(specToJson(plugin)) });
    await spack("install", "--fake", "--no-cache", "./plugin.json");
    const { stdout, stderr } = await sandbox.attempt(["load", "--sh", "plugin"]);
    expect(stdout, stderr).toContain(`export PLUGIN=${store.prefixOf(plugin)};`);
    await spack("uninstall", "-y", "app");
    await sandbox.tspack("gc", "-y");
    expect(await spack("find", "--format", "{name}")).toBe("plugin\nzlib");
    await sandbox.tspack("uninstall", "-y", "--dependents", "zlib");
    expect(await spack("find", "-m", "--format", "{name}")).toBe("");
  });

  test("makes Spack wait for tspack's locks", async () => {
    const { store, attempt } = await sharedStore();
    const lock = await store.lockPrefix(app, "shared");
    const { exitCode, stderr } = await attempt(
      "-c",
      "config:package_lock_timeout:1",
      "uninstall",
      "-y",
      "app",
    );
    lock.release();
    expect({ exitCode, stderr }).toEqual({
      exitCode: 3,
      stderr: expect.stringMatching(/timed out/i),
    });
  });
});
