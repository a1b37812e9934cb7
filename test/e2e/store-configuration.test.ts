import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Store } from "../../src/store/store.ts";
import { installNodes, makeNode } from "../support/installed.ts";
import { hasTools } from "../support/requirements.ts";
import { tspackPath } from "../support/sandbox.ts";
import { stock } from "../support/stocked-sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";
import { installedText, prefixOf, scripted, site } from "./install/site.ts";

const zlib = makeNode("zlib");
const recipes = { app: scripted('echo built > "$1/text"') };

test("padding, projections and locks: false shape a new store", async () => {
  const config =
    "config:\n  locks: false\n  install_tree:\n    root: $HOME/store\n    padded_length: 200\n    projections: {all: '{name}/{hash:5}'}\n";
  const sandbox = site(recipes, { ".spack/config.yaml": config });
  await sandbox.tspack("install", "app");
  const prefix = await prefixOf(sandbox, "app");
  expect(prefix.startsWith(sandbox.path("store/__spack_path_placeholder__/"))).toBe(true);
  expect(prefix.slice(200)).toMatch(/^\/app\/[a-z2-7]{5}$/);
  expect(await installedText(sandbox, "app", "text")).toContain("built");
});

test("an upstream's packages are found and loaded, and cannot be removed", async () => {
  const sandbox = temporarySandbox({
    ".spack/upstreams.yaml": "upstreams:\n  site: {install_tree: ../site}\n",
  });
  expect((await sandbox.attempt(["find"])).stderr).toContain("is not a store");
  const upstream = new Store({ root: sandbox.path("site") });
  await installNodes(upstream, [zlib]);
  expect(await sandbox.tspack("find", "-I", "--no-groups", "--install-tree", "site")).toBe(
    "[^]  zlib@1.0",
  );
  expect(await sandbox.tspack("find", "--install-tree", "local")).toBe("");
  expect(await sandbox.tspack("run", "zlib", "--", "zlib")).toBe("zlib 1.0");
  expect(await sandbox.attempt(["uninstall", "-y", "zlib"])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("upstream"),
  });
});

test("a newer database is refused untouched", async () => {
  const sandbox = site(recipes);
  const index = `${(await stock(sandbox, [zlib])).root}/.spack-db/index.json`;
  const newer = readFileSync(index, "utf8").replace('"version":"8"', '"version":"9"');
  writeFileSync(index, newer);
  for (const args of [["find"], ["install", "app"], ["gc", "-y"]]) {
    expect(await sandbox.attempt(args)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("has version 9"),
    });
  }
  expect(readFileSync(index, "utf8")).toBe(newer);
});

test.runIf(hasTools("setpriv"))("a read-only store can be used but not changed", async () => {
  const sandbox = temporarySandbox();
  await stock(sandbox, [zlib]);
  execFileSync("chmod", ["-R", "a-w", sandbox.root]);
  // Root heeds permissions only without its capabilities.
  const dropped = process.getuid?.() === 0 ? ["--bounding-set=-all", "--inh-caps=-all"] : [];
  const attempt = (...args: string[]) =>
    sandbox.spawn("setpriv", [...dropped, "--", tspackPath, ...args]);
  expect(await attempt("find", "--no-groups")).toMatchObject({ stdout: "zlib@1.0", stderr: "" });
  expect(await attempt("run", "zlib", "--", "zlib")).toMatchObject({
    stdout: "zlib 1.0",
    stderr: "",
  });
  expect(await attempt("uninstall", "-y", "zlib")).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("permission denied"),
  });
});
