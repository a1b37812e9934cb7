import { describe, expect, test } from "vitest";
import { walkTree } from "../../src/build/install-manifest.ts";
import { spackIn } from "../support/peer.ts";
import { hasCheckout, hasTools } from "../support/requirements.ts";
import type { Sandbox } from "../support/sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";
import { installedNames, installedText, prefixOf } from "./install/site.ts";

const REPOSITORY = "recipes/spack_repo/site";
const recipe = (name: string, body: string) => ({
  [`${REPOSITORY}/packages/${name.toLowerCase()}/package.py`]: `from spack.package import *

class ${name}(Package):
    has_code = False
    version("1.0")
${body}`,
});

const newUser = () =>
  temporarySandbox({
    [`${REPOSITORY}/repo.yaml`]: "repo: {namespace: site, api: v2.2}",
    ".spack/repos.yaml": `repos:: {site: ../${REPOSITORY}}`,
    ".spack/mirrors.yaml": "mirrors:: {}",
    ...recipe(
      "Liba",
      `    def install(self, spec, prefix):
        touch(prefix.file)
    def setup_run_environment(self, env):
        env.set("LIBA", self.prefix)`,
    ),
    ...recipe(
      "App",
      `    depends_on("liba", type=("link", "run"))
    def install(self, spec, prefix):
        with open(prefix.seen, "w") as file:
            file.write(spec["liba"].prefix)`,
    ),
  });

const stampsOf = (root: string) =>
  [...walkTree(root)].map(([path, { mtimeMs, ctimeMs }]) => [path, mtimeMs, ctimeMs]);

/** `site` has liba installed. */
async function buildOn(site: Sandbox): Promise<void> {
  const root = `${site.instance}/opt/spack`;
  const liba = await prefixOf(site, "liba");
  const stamps = stampsOf(root);
  const user = newUser();
  user.write({ ".spack/upstreams.yaml": `upstreams:\n  site: {install_tree: ${root}}\n` });

  await user.tspack("install", "app");
  expect(await installedText(user, "app", "seen")).toBe(liba);
  expect(await installedNames(user, "--install-tree", "local")).toEqual(["app"]);
  expect(await user.tspack("load", "--sh", "app")).toContain(`export LIBA=${liba};`);
  expect(await user.tspack("install", "liba")).toContain("already installed");
  for (const command of ["install --overwrite liba", "uninstall -y -f liba"]) {
    expect(await user.attempt(command.split(" "))).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("upstream"),
    });
  }
  await user.tspack("uninstall", "-y", "--all");
  await user.tspack("gc", "-y", "-E");
  expect(await installedNames(user)).toEqual(["liba"]);
  expect(stampsOf(root)).toEqual(stamps);
}

describe.runIf(hasTools("python3"))("an upstream is built on, loaded and never touched", () => {
  test("when tspack made it", async () => {
    const site = newUser();
    await site.tspack("install", "liba");
    await buildOn(site);
  });

  test.runIf(hasCheckout("SPACK_PEER"))("when Spack made it", async () => {
    const site = newUser();
    site.write({ "liba.json": await site.tspack("spec", "--json", "liba") });
    const made = await spackIn(site, ["install", "./liba.json"], { site: site.path(REPOSITORY) });
    expect(made.exitCode, made.stderr).toBe(0);
    await buildOn(site);
  });
});
