import { existsSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { pausedAt } from "../../support/pause.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { eventually, installedNames, site } from "../install/site.ts";
import { needs, program, Project } from "./project.ts";

const RECIPES = {
  liba: program("liba"),
  libb: program("libb"),
  app: program("app", needs("liba")),
};

test("editing commands change only their own lines", async () => {
  const manifest = (tools: string, specs: string) =>
    `spack: # mine\n  definitions:\n  - tools: [${tools}]\n\n  specs:\n  - $tools  # shared\n${specs}  view: false\n`;
  const one = new Project(site(RECIPES), manifest("liba, libb", "  - app\n"));
  await one.run("remove", "app");
  expect(one.read("spack.yaml")).toBe(manifest("liba, libb", ""));
  expect((await one.attempt("remove", "liba")).stderr).toContain("--list-name tools");
  expect((await one.attempt("add", "lbia")).stderr).toContain("liba");
  await one.run("remove", "-l", "tools", "liba");
  await one.run("add", "-l", "tools", "liba@1");
  await one.run("change", "-l", "tools", "liba@2");
  await Promise.all(["app@1", "app@1"].map((spec) => one.run("add", spec)));
  expect(one.read("spack.yaml")).toBe(manifest("libb, liba@2", "  - app@1\n"));
});

test("of several adds at once, none is lost", async () => {
  const one = new Project(site(RECIPES), "spack:\n  specs: []\n");
  await Promise.all(Object.keys(RECIPES).map((name) => one.run("add", name)));
  expect(await one.run("find", "-r")).toContain("(3 root specs)");
});

test("edits of the config wait for an edit of the specs, and none is lost", async () => {
  const one = new Project(site(RECIPES), "spack:\n  specs: [liba]\n");
  const removing = ["-e", "project", "remove", "liba"];
  const first = await pausedAt(one.sandbox, "file:before-replace:spack.yaml", removing);
  const others = ["config add config:build_jobs:3", "mirror add near /near"].map((line) =>
    one.attempt(...line.split(" ")),
  );
  const waiting = new Set();
  for (const other of others) other.stderr.on("data", () => waiting.add(other));
  await eventually(() => others.every((other) => waiting.has(other) || other.exitCode !== null));
  await Promise.all([first.resume(), ...others]);
  for (const text of ["specs: []", "build_jobs: 3", "near: /near"])
    expect(one.read("spack.yaml")).toContain(text);
});

test("a copied manifest still finds its includes and sources", async () => {
  const sandbox = temporarySandbox({
    "proj/spack.yaml":
      "spack:\n  include: [conf/site.yaml, ../outside.yaml]\n  develop:\n    app: {spec: app@1, path: src}\n",
    "proj/conf/site.yaml": "config: {build_jobs: 3}",
    "outside.yaml": "config: {connect_timeout: 77}",
    "broken/spack.yaml": "spack:\n  include: [absent.yaml]\n",
  });
  const { stderr } = await sandbox.attempt(["env", "create", "demo", "proj/spack.yaml"]);
  expect(stderr).toContain('"../outside.yaml" lies outside');
  expect(existsSync(`${await sandbox.tspack("location", "-e", "demo")}/conf/site.yaml`)).toBe(true);
  const merged = await sandbox.tspack("-e", "demo", "config", "get");
  for (const text of ["build_jobs: 3", "connect_timeout: 77", `path: ${sandbox.path("proj/src")}`])
    expect(merged).toContain(text);

  expect((await sandbox.attempt(["env", "create", "bad", "broken/spack.yaml"])).stderr).toContain(
    "broken/spack.yaml:2",
  );
  await sandbox.tspack("env", "create", "copy", "demo");
  expect(await sandbox.tspack("env", "list")).toBe("    copy\n    demo");
  const asJson = async (name: string) =>
    JSON.parse(await sandbox.tspack("-e", "demo", "env", name, "--json"));
  expect(await asJson("list")).toMatchObject([
    { name: "copy", active: false },
    { ...(await asJson("status")), active: true },
  ]);
  expect(await sandbox.tspack("-C", "copy", "config", "get", "config")).toContain("build_jobs: 3");
});

test("the environment lies below -C, whatever the order of the options", async () => {
  const sandbox = temporarySandbox({
    "e/spack.yaml": "spack:\n  config: {build_jobs: 2}\n",
    "over/config.yaml": "config: {build_jobs: 5}",
  });
  const jobs = async (...args: string[]) =>
    JSON.parse(await sandbox.tspack(...args, "config", "get", "--json", "config")).config
      .build_jobs;
  expect(
    await Promise.all([
      jobs("-e", "e", "-C", "over"),
      jobs("-C", "over", "-D", "e"),
      jobs("-e", "e"),
    ]),
  ).toEqual([5, 5, 2]);
  const env = { SPACK_ENV: sandbox.path("gone") };
  expect((await sandbox.attempt(["find"], { env })).stderr).toContain("env deactivate");
  expect((await sandbox.attempt(["-E", "env", "status"], { env })).stdout).toBe(
    "==> No active environment",
  );
});

test("a tracked environment protects its packages, and keeps its files when removed", async () => {
  const one = new Project(site(RECIPES), "spack:\n  specs: [liba]\n");
  const { sandbox } = one;
  await sandbox.tspack("install", "app");
  await one.run("concretize");
  await sandbox.tspack("env", "track", "project");
  await sandbox.tspack("env", "rename", "project", "renamed");
  await sandbox.tspack("uninstall", "-y", "app");
  expect((await sandbox.attempt(["uninstall", "-y", "liba"])).stderr).toContain("used by renamed");
  await sandbox.tspack("install", "libb");
  expect(await sandbox.tspack("gc", "-y")).toContain("no unused specs");
  expect((await one.attempt("location", "-i", "libb")).stderr).toContain("installed outside it");
  await sandbox.tspack("gc", "-y", "-E");
  expect(await installedNames(sandbox)).toEqual(["liba"]);

  await sandbox.tspack("env", "create", "--include-concrete", "renamed", "upper");
  expect((await sandbox.attempt(["env", "rm", "-y", "renamed"])).stderr).toContain(
    "used by environment 'upper'",
  );
  expect((await sandbox.attempt(["env", "mv", "renamed", "moved"])).stderr).toContain(
    "Environment 'upper' includes renamed",
  );
  await sandbox.tspack("env", "rm", "-y", "moved", "upper");
  await one.run("uninstall", "-y", "--remove", "liba");
  expect([one.read("spack.yaml"), await installedNames(sandbox)]).toEqual([
    "spack:\n  specs: []\n",
    [],
  ]);
  expect(existsSync(one.path(".spack-env/view/bin/liba"))).toBe(false);
});

test("older forms get one warning, and `env update` rewrites them", async () => {
  const old =
    "env:\n  spces: []\n  concretization: together # all\n  include_concrete: [../lower]\n";
  const one = new Project(
    temporarySandbox({ "lower/spack.lock": '{"_meta": {"lockfile-version": 6}, "roots": []}' }),
    old,
  );
  const { stderr } = await one.attempt("env", "status");
  expect(stderr.split("\n")).toEqual([
    expect.stringMatching(/spack.yaml:2: Unknown key spces.*mean specs/),
    expect.stringMatching(/Older forms.*env update/),
  ]);
  await one.sandbox.tspack("env", "update", "-y", "project");
  expect(one.read("spack.yaml")).toMatch(/^spack:\n[^]*unify: true[^]*\.\.\/lower\/spack.lock/);
  await one.sandbox.tspack("env", "revert", "-y", "project");
  expect(one.read("spack.yaml")).toBe(old);
});

test("a view is never put over what tspack did not make", async () => {
  const one = new Project(
    site(RECIPES, { "keep/note.txt": "mine" }),
    "spack:\n  specs: [liba]\n  view: ../v\n",
  );
  await one.sandbox.spawn("ln", ["-s", "keep", "v"]);
  expect((await one.attempt("install")).stderr).toContain(
    "a link to keep, which tspack did not make",
  );
  await one.run("env", "view", "enable", "other");
  expect(realpathSync(`${await one.run("location", "-v")}/bin/liba`)).toContain("/opt/spack/");
  await one.run("env", "view", "disable");
  expect([
    existsSync(one.sandbox.path("other")),
    readFileSync(one.sandbox.path("v/note.txt"), "utf8"),
  ]).toEqual([false, "mine"]);
});

test("a rename replaces another environment only when it can succeed", async () => {
  const sandbox = temporarySandbox({
    "a/spack.yaml": "spack: {}",
    "a/inner/spack.yaml": "spack: {}",
    "b/spack.yaml": "spack: {}",
    "b/old": "",
  });
  const rename = (to: string) => sandbox.attempt(["env", "rename", "-df", "a", to]);
  expect((await rename("a/inner")).stderr).toContain("into itself");
  expect((await rename("b")).exitCode).toBe(0);
  const paths = ["a", "b/old", "b/inner/spack.yaml"];
  expect(paths.map((path) => existsSync(sandbox.path(path)))).toEqual([false, false, true]);
});

test("--force spares the home folder, and an environment that is reached by a link", async () => {
  const one = new Project(site(RECIPES, { "spack.yaml": "spack: {}" }), "spack: {}", "src/env");
  const { sandbox } = one;
  symlinkSync(one.path(), sandbox.path("link"));
  const refusal = async (line: string) => (await sandbox.attempt(line.split(" "))).stderr;
  expect(await refusal(`-e link develop -f -p ${sandbox.path("src")} liba@1`)).toContain(
    "would delete the environment",
  );
  const other = temporarySandbox({ "spack.yaml": "spack: {}" });
  expect(await refusal(`env rename -df ${other.path()} .`)).toContain("would delete your home");
  expect(one.read("spack.yaml")).toBe("spack: {}");
});

test("activation can make an environment, and untrack forgets only a tracked one", async () => {
  const sandbox = temporarySandbox({ "kept/spack.yaml": "spack: {}" });
  const code = await sandbox.tspack("env", "activate", "--sh", "--create", "-V", "fresh");
  expect(code).toMatch(/SPACK_ENV=.*\/fresh/);
  await sandbox.tspack("env", "track", "kept");
  const { stderr } = await sandbox.attempt(["env", "untrack", "-y", "fresh"]);
  expect(stderr).toContain("not a tracked environment");
  expect(await sandbox.tspack("env", "untrack", "-y", "kept")).toContain("Its files remain");
  expect(existsSync(sandbox.path("kept/spack.yaml"))).toBe(true);
});

test("find lists a missing package once, and a depfile keeps a -C that names an environment", async () => {
  const one = new Project(site(RECIPES), "spack:\n  specs: [app]\n  view: false\n");
  await one.run("install", "--fake");
  await one.run("uninstall", "-yf", "liba");
  expect(await one.run("find", "-cm", "--format", "{name}")).toBe("[+]  app\n[-]  liba");
  await one.sandbox.tspack("env", "create", "shared");
  expect(await one.run("-C", "shared", "env", "depfile")).toContain("/environments/shared");
});
