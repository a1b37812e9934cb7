/* Binaries are unpacked before their dependencies are installed, and recorded after them. */
import { readdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { installedNames, linesOf, prefixOf, scripted, site } from "../install/site.ts";

const RECIPES = {
  low: scripted("echo $1 > $1/low"),
  top: scripted("echo $1 > $1/top; echo old > $1/edited; cd $1; touch $(seq 1000)", {
    dependencies: ["low"],
  }),
};

/** `hook` runs when a prefix is complete, with $top for that of top. */
async function cached(hook: string) {
  const sandbox = site(RECIPES);
  await sandbox.tspack("install", "top");
  const top = await prefixOf(sandbox, "top");
  await sandbox.tspack("mirror", "add", "--unsigned", "cache", sandbox.path("cache"));
  await sandbox.tspack("buildcache", "push", "--unsigned", "cache", "top");
  await sandbox.tspack("uninstall", "-y", "--all");
  const untilUnpacked = "i=0; until [ -e $top/top ]; do [ $((i += 1)) -lt 2400 ]; sleep 0.05; done";
  const script = `top=${top}; ${untilUnpacked}; echo $TSPACK_PACKAGE >> ~/order; ${hook}`;
  sandbox.write({
    ".spack/hooks.yaml": JSON.stringify({ hooks: { post_install: [["sh", "-ec", script]] } }),
  });
  return { sandbox, top };
}

test("a dependent is unpacked while its dependency is unrecorded, and a hook's edit is in its manifest", async () => {
  const edit = "touch -r $top/edited ~/time; echo new > $top/edited; touch -r ~/time $top/edited";
  const { sandbox } = await cached(`[ $TSPACK_PACKAGE = low ] || { ${edit}; }`);
  await sandbox.tspack("install", "--cache-only", "-j1", "top");
  expect(linesOf(sandbox, "order")).toEqual(["low", "top"]);
  await sandbox.tspack("verify", "manifest", "--all");
});

test("if the dependency then fails, the dependent is skipped and nothing of it stays", async () => {
  const { sandbox, top } = await cached("false");
  const { stdout, stderr } = await sandbox.attempt([
    "install",
    "--cache-only",
    "--keep-prefix",
    "top",
  ]);
  expect(stdout + stderr).toContain("The post_install hook failed for low.");
  expect(linesOf(sandbox, "order")).toEqual(["low"]);
  expect(await installedNames(sandbox)).toEqual([]);
  expect(readdirSync(dirname(top))).toEqual([expect.stringMatching(/^low-/)]);

  for (const blob of globSync(sandbox.path("cache/blobs/**"), { absolute: true })) rmSync(blob);
  const missing = await sandbox.attempt(["install", "--cache-only", "top"]);
  expect(missing.stdout + missing.stderr).not.toContain("The binary of top");
});
