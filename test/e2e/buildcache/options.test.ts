import { mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { pausedAt } from "../../support/pause.ts";
import type { Sandbox } from "../../support/sandbox.ts";
import { Project } from "../environment/project.ts";
import { eventually, installedNames, scripted, site } from "../install/site.ts";

const EMPTY = scripted("true");
const pushed = (sandbox: Sandbox, cache: string) =>
  readdirSync(sandbox.path(cache, "v3/manifests/spec")).sort();

test("a push takes groups, what is private only when told, and adds to a partial index", async () => {
  const closed = scripted("true", { redistribute: { binary: false } });
  const sandbox = site({ first: EMPTY, second: EMPTY, closed });
  const project = new Project(
    sandbox,
    "spack: {view: false, specs: [first, {group: more, specs: [second, closed]}]}",
  );
  const push = (...args: string[]) => project.attempt("buildcache", "push", "-u", ...args);
  await project.run("install");
  expect((await push("--group", "most", "./cache")).stderr).toContain("groups are: default, more");
  expect((await push("--group", "more", "./cache")).stderr).toMatch(/only --private.*closed@1/);
  expect(pushed(sandbox, "cache")).toEqual(["second"]);
  await push("--group", "more", "--group", "default", "--private", "./cache");
  expect(pushed(sandbox, "cache")).toEqual(["closed", "first", "second"]);

  for (const name of ["first", "second"])
    await new Project(sandbox, `spack: {specs: [${name}]}`, name).run("concretize");
  const index = (...args: string[]) =>
    sandbox.attempt(["buildcache", "update-index", "--name", "part", "./cache", ...args]);
  expect((await index("./first")).stdout).toContain("lists 1 spec.");
  expect((await index("./second")).stderr).toContain("--append");
  await index("--append", "./second");
  sandbox.write({ ".spack/mirrors.yaml": "mirrors:: {part: {url: ../cache, view: part}}" });
  expect(await sandbox.tspack("buildcache", "list")).toMatch(/\nfirst@1\.0\nsecond@1\.0$/);
  expect((await index("--force", "./second")).stdout).toContain("lists 1 spec.");
});

test("a mirror's filter may name a virtual package", async () => {
  const sandbox = site({ first: EMPTY, wire: scripted("true", { provides: ["net"] }) });
  const project = new Project(sandbox, "spack: {view: false, specs: [first, wire]}");
  const useMirror = (url: string) => {
    const cache = { url, signed: false, exclude_binary: ["net"] };
    sandbox.write({ ".spack/mirrors.yaml": `mirrors:: ${JSON.stringify({ cache })}` });
  };
  await project.run("install");
  await project.run("buildcache", "push", "-u", "--update-index", "./all");
  useMirror("../some");
  await project.run("buildcache", "push", "cache");
  expect(pushed(sandbox, "some")).toEqual(["first"]);

  useMirror("../all");
  expect(await sandbox.tspack("buildcache", "list")).toMatch(/-\nfirst@1\.0$/);
  rmSync(`${sandbox.instance}/opt`, { recursive: true });
  await project.attempt("install", "--cache-only");
  expect(await installedNames(sandbox)).toEqual(["first"]);
});

test("a push goes on after a failure, unless it is to fail fast", async () => {
  const sandbox = site({ first: EMPTY, second: EMPTY });
  const project = new Project(sandbox, "spack: {view: false, specs: [first, second]}");
  await project.run("install");
  const push = (...args: string[]) => project.attempt("buildcache", "push", "-u", "-j1", ...args);
  const prefix = await project.run("location", "-i", "first");
  rmSync(prefix, { recursive: true });
  for (const cache of ["all", "fast"])
    mkdirSync(sandbox.path(cache, "v3/manifests/spec"), { recursive: true });
  for (const run of [await push("./all"), await push("--fail-fast", "./fast")])
    expect([run.exitCode, run.stderr]).toEqual([1, expect.stringMatching(/1 spec:\n +first@1/)]);
  expect([pushed(sandbox, "all"), pushed(sandbox, "fast")]).toEqual([["second"], []]);
});

test("a push that a prune overlaps can be installed", async () => {
  const sandbox = site({ first: EMPTY }, { ".spack/mirrors.yaml": "mirrors:: {cache: ../cache}" });
  await sandbox.tspack("install", "first");
  const push = ["buildcache", "push", "-u", "cache", "first"];
  const pushing = await pausedAt(sandbox, "buildcache:before-manifest", push);
  const pruning = await pausedAt(sandbox, "buildcache:before-prune", [
    "buildcache",
    "prune",
    "cache",
  ]);
  const resumed = pushing.resume();
  await eventually(() => readdirSync(sandbox.path("cache/v3")).includes("manifests"));
  expect((await pruning.resume()).stdout).toContain("Pruned 2 objects");
  expect((await resumed).exitCode).toBe(0);
  await sandbox.tspack("install", "--overwrite", "--cache-only", "--no-check-signature", "first");
});

test("a cache is copied from a list, compared with its index and described as JSON", async () => {
  const sandbox = site({ first: EMPTY, second: scripted("true", { dependencies: ["first"] }) });
  const cache = (...args: string[]) => sandbox.tspack("buildcache", ...args);
  const json = async (...args: string[]) => JSON.parse(await sandbox.tspack(...args, "--json"));
  await sandbox.tspack("install", "second");
  await cache("save-specfile", "--root-spec", "second", "-s", "first", "--specfile-dir", "specs");
  const { hash } = JSON.parse(readFileSync(sandbox.path("specs/first.json"), "utf8")).spec.nodes[0];
  await sandbox.tspack("gpg", "create", "Builder", "builder@example.org");
  await cache("push", "./cache", "second");
  const [key] = await json("gpg", "list");
  expect(key.users).toEqual([expect.stringContaining("builder@example.org")]);
  expect(await json("buildcache", "keys", "./cache")).toMatchObject([
    { fingerprint: key.fingerprint },
  ]);

  const [src, dest] = ["cache", "copy"].map(
    (name) =>
      `file://${sandbox.path(name)}/v3/manifests/spec/first/first-1.0-${hash}.spec.manifest.json`,
  );
  sandbox.write({
    "lists/one.json": JSON.stringify({ [hash]: { src, dest } }),
    "bad.json": "[{}]",
  });
  expect(
    (await sandbox.attempt(["buildcache", "sync", "--manifest-glob", "bad.json"])).stderr,
  ).toMatch(/bad.json.*no list of copies/s);
  await cache("sync", "--manifest-glob", "lists/*.json");
  expect(await cache("check-index", "./copy", "--verify", "manifests", "blobs")).toMatch(
    /does not exist.*Unindexed specs: 1.*Missing specs: 0.*Missing blobs: 0/s,
  );
  await cache("update-index", "./copy");
  await sandbox.tspack("mirror", "add", "copy", sandbox.path("copy"));
  expect(await json("mirror", "list")).toContainEqual(
    expect.objectContaining({ name: "copy", binary: true }),
  );
  expect(await json("buildcache", "list")).toMatchObject([{ name: "first", hash }]);
  const findings = () => json("buildcache", "check-index", "--verify", "all", "copy");
  const [checksum] = readFileSync(new URL(dest), "utf8").match(/[\da-f]{64}/)!;
  rmSync(sandbox.path("copy/blobs/sha256", checksum.slice(0, 2), checksum));
  expect(Object.keys((await findings()).blobs.missing)).toEqual([hash]);
  rmSync(new URL(dest));
  expect(await findings()).toMatchObject({
    exists: true,
    manifests: { missing: [hash], unindexed: [] },
  });
});

test("gpg init trusts the keys that the instance ships with", async () => {
  const sandbox = site({});
  await sandbox.tspack("gpg", "init");
  mkdirSync(`${sandbox.instance}/var/spack/gpg/site`, { recursive: true });
  const file = `${sandbox.instance}/var/spack/gpg/site/builder.key`;
  await sandbox.tspack("gpg", "create", "Builder", "builder@example.org", "--export", file);
  await sandbox.tspack("gpg", "untrust", "--signing", "builder");
  const { stderr } = await sandbox.attempt(["gpg", "init", "--from", "absent"]);
  expect(stderr).toMatch(/^==> Error: There is no folder .*absent/);
  expect(await sandbox.tspack("gpg", "list")).toBe("");
  await sandbox.tspack("gpg", "init");
  expect(await sandbox.tspack("gpg", "list")).toContain("builder@example.org");
});
