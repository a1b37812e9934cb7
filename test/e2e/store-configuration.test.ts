import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { walkTree } from "../../src/build/install-manifest.ts";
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

/** A store whose index claims `version`, and a check that none of its files has changed since. */
async function storeOfVersion(version: number) {
  const sandbox = site(recipes);
  const { root } = await stock(sandbox, [makeNode("user", { b: [zlib] })]);
  const index = `${root}/.spack-db/index.json`;
  writeFileSync(
    index,
    readFileSync(index, "utf8").replace('"version":"8"', `"version":"${version}"`),
  );
  const stamps = () => [...walkTree(root)].map(([path, { mtimeMs }]) => [path, mtimeMs]);
  const before = stamps();
  async function expectRefused(commands: string[]) {
    for (const command of commands) {
      expect(await sandbox.attempt(command.split(" ")), command).toMatchObject({
        exitCode: 1,
        stderr: expect.stringContaining(`has version ${version}`),
      });
    }
    expect(stamps()).toEqual(before);
  }
  return { sandbox, expectRefused };
}

const WRITING = ["install app", "uninstall -y user", "gc -y"];

test("a newer database is refused untouched", async () => {
  await (await storeOfVersion(9)).expectRefused(["find", ...WRITING]);
});

test("an older database is read, and left as it is", async () => {
  const { sandbox, expectRefused } = await storeOfVersion(7);
  expect(await sandbox.tspack("find", "--no-groups", "zlib")).toBe("zlib@1.0");
  await expectRefused(WRITING);
});

/** Answers every request for a lock as NFS does without its lock daemon. */
const NO_LOCKS = `#define _GNU_SOURCE
#include <errno.h>
#include <linux/fcntl.h>
#include <sys/syscall.h>
long syscall(long, ...);
int fcntl(int file, int command, void *argument) {
  if (command != F_OFD_SETLK && command != F_SETLK) return syscall(SYS_fcntl, file, command, argument);
  errno = ENOLCK;
  return -1;
}
int fcntl64(int file, int command, void *argument) { return fcntl(file, command, argument); }`;

test.runIf(hasTools("cc"))("locks: false works on a file system that has no locks", async () => {
  const sandbox = site(recipes, {
    "no-locks.c": NO_LOCKS,
    "project/spack.yaml": "spack:\n  modules: {default: {enable: [tcl]}}\n",
  });
  execFileSync("cc", ["-shared", "-fPIC", "-o", "no-locks.so", "no-locks.c"], {
    cwd: sandbox.root,
  });
  sandbox.env.LD_PRELOAD = sandbox.path("no-locks.so");
  expect(await sandbox.attempt(["install", "app"])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("Set config:locks to false"),
  });
  await sandbox.tspack("config", "add", "config:locks:false");
  await sandbox.tspack("-e", "project", "install", "--add", "app");
  await sandbox.tspack("install", "--overwrite", "app");
  await sandbox.tspack("run", "app", "--", "true");
  expect(await sandbox.tspack("gc", "-y", "-E")).toContain("uninstalled app");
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
