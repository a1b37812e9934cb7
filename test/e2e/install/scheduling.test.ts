import { existsSync, readdirSync, readFileSync } from "node:fs";
import { userInfo } from "node:os";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import {
  installedNames,
  installedText,
  linesOf,
  prefixOf,
  scripted,
  site,
  waitFor,
} from "./site.ts";

const traced = (name: string, fields: object = {}) =>
  scripted(`echo ${name} >> "$HOME/built"; echo made ${name}; echo ok > "$1/file"`, fields);

const broken = scripted(
  'seq 100; echo "a.c:3:1: error: no such type"; seq 200 300; touch "$1/part"; exit 2',
);

test("installs dependencies first, with provenance, and only once", async () => {
  const sandbox = site({ app: traced("app", { dependencies: ["liba"] }), liba: traced("liba") });
  const { stdout } = await sandbox.attempt(["install", "app"], { env: { CI_JOB_TOKEN: "hush" } });
  const prefix = await prefixOf(sandbox, "app");
  expect(stdout).toMatch(new RegExp(`^\\[\\+\\] \\w{7} app@1.0 ${prefix} \\(\\d+s\\)$`, "m"));
  expect(stdout).not.toContain("made app");
  expect(stdout).not.toContain("\u001b");
  const read = (name: string) => readFileSync(join(prefix, ".spack", name));
  expect(JSON.parse(`${read("spec.json")}`).spec.nodes[0].name).toBe("app");
  expect(`${gunzipSync(read("spack-build-out.txt.gz"))}`).toContain("made app");
  expect(`${read("spack-build-env.txt")}`).toContain("CMAKE_PREFIX_PATH");
  expect(`${read("spack-build-env.txt")}`).not.toContain("hush");
  expect(`${read("repos/site/packages/app/package.ts")}`).toContain("made app");
  expect(JSON.parse(`${read("install_manifest.json")}`)[`${prefix}/file`]).toMatchObject({
    hash: "SKUUT7KBQRHBXOGGQEWN5IICOCH54I5E",
    size: 3,
  });
  expect(await installedNames(sandbox, "-x")).toEqual(["app"]);

  expect(await sandbox.tspack("install", "app", "liba")).toContain("already installed");
  expect(linesOf(sandbox, "built")).toEqual(["liba", "app"]);
  expect(await installedNames(sandbox, "-x")).toEqual(["app", "liba"]);
});

test("a failure shows its error lines, skips its dependents and spares the rest", async () => {
  const sandbox = site({
    app: traced("app", { dependencies: ["bad", "good"] }),
    bad: broken,
    good: traced("good"),
  });
  const { exitCode, stderr } = await sandbox.attempt([
    "install",
    "-j1",
    "--log-file",
    "r.xml",
    "app",
  ]);
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/^> +\d+ {2}a.c:3:1: error: no such type$/m);
  expect(stderr).not.toMatch(/ {2}(50|250)$|^\s+at /m);
  expect(stderr).toContain("Failed to install bad. Left out because of that: app.");
  const [, log] = /The whole log is in (.*)/.exec(stderr)!;
  expect(readFileSync(log, "utf8")).toContain("\n250\n");
  expect(await installedNames(sandbox)).toEqual(["good"]);
  expect(readdirSync(dirname(await prefixOf(sandbox, "good")))).toHaveLength(1);

  const report = readFileSync(sandbox.path("r.xml"), "utf8");
  expect(report).toMatch(
    /<testsuite name="app_\w{7}" tests="3" failures="1" errors="0" skipped="1"/,
  );
  expect(report).toMatch(
    /classname="bad"[^]*<failure[^]*no such type[^]*classname="good"[^]*made good/,
  );
});

test("--fail-fast stops the builds that are running", async () => {
  const sandbox = site({
    slow: scripted(`touch "$HOME/started"; ${waitFor("never")}`),
    bad: scripted(`${waitFor("started")}; exit 1`),
  });
  const { exitCode, stdout } = await sandbox.attempt([
    "install",
    "-j2",
    "--fail-fast",
    "slow",
    "bad",
  ]);
  expect([exitCode, stdout]).toEqual([1, expect.stringContaining("slow@1.0 cancelled")]);
  expect(await installedNames(sandbox)).toEqual([]);
});

test("independent packages build at once, up to -p", async () => {
  const meeting = (own: string, other: string) =>
    scripted(`touch "$HOME/${own}"; ${waitFor(other)}`);
  const alone = scripted('mkdir "$HOME/turn"; sleep 0.3; rmdir "$HOME/turn"');
  const sandbox = site({ a: meeting("a", "b"), b: meeting("b", "a"), p: alone, q: alone });
  await sandbox.tspack("install", "-j2", "a", "b");
  await sandbox.tspack("install", "-j4", "-p1", "p", "q");
  expect(await installedNames(sandbox)).toEqual(["a", "b", "p", "q"]);
});

test("the makes of all builds share -j", async () => {
  const makefile =
    "all: 1 2 3 4 5 6\\n1 2 3 4 5 6:\\n\\t@echo + >> ~/jobs; sleep 0.4; echo - >> ~/jobs\\n";
  const recipe = scripted(`printf '${makefile}' > Makefile; make`);
  const sandbox = site({ a: recipe, b: recipe });
  await sandbox.tspack("install", "-j3", "a", "b");
  let running = 0;
  expect(
    Math.max(...linesOf(sandbox, "jobs").map((mark) => (running += mark === "+" ? 1 : -1))),
  ).toBe(3);
});

test("--only, --until, --keep-stage, --fake, --test and -v", async () => {
  const check = (name: string) =>
    `check: ({ run }) => run("sh", ["-c", "echo ${name} >> ~/checked"]),`;
  const sandbox = site({
    app: scripted("echo made app", { dependencies: ["liba"] }, check("app")),
    liba: scripted("true", {}, check("liba")),
    top: scripted("true", { dependencies: ["mid"] }, check("top")),
    mid: scripted("true", {}, check("mid")),
    bad: broken,
    staged: `import { makefilePackage } from "tspack/recipe";
      export default makefilePackage({ hasCode: false, versions: [{ version: "1" }],
        build: ({ run }) => run("touch", ["object"]), install: ({ run }) => run("false") });`,
  });
  const refused = await sandbox.attempt(["install", "--only", "package", "app"]);
  expect(refused.stderr).toContain("not installed: liba@1.0");
  await sandbox.tspack("install", "--only", "dependencies", "--test=all", "app");
  expect(await installedNames(sandbox, "-X")).toEqual(["liba"]);
  expect(await sandbox.tspack("install", "--only=package", "-v", "--keep-stage", "app")).toMatch(
    /^made app$/m,
  );
  await sandbox.tspack("install", "--test", "root", "top");
  expect(linesOf(sandbox, "checked")).toEqual(["liba", "top"]);

  await sandbox.tspack("install", "--fake", "bad");
  expect(await installedText(sandbox, "bad", "bin/bad")).toBe("");

  expect((await sandbox.attempt(["install", "-u", "nope", "staged"])).stderr).toContain(
    'no phase "nope"',
  );
  const [, log] = /staged@1 stopped as asked: (.*)/.exec(
    await sandbox.tspack("install", "-u", "build", "staged"),
  )!;
  expect(existsSync(join(dirname(log), "spack-src/object"))).toBe(true);
  expect(await installedNames(sandbox)).not.toContain("staged");
  const stages = readdirSync(dirname(dirname(log))).map((name) => name.split("-")[2]);
  expect(stages.filter(Boolean).sort()).toEqual(["app", "staged"]);
});

test("a folder of the user's that has the stage's name is left alone", async () => {
  const config = "config:\n  build_stage: [../work/$user]\n  stage_name: '{name}'\n";
  const notes = `work/${userInfo().username}/app/notes`;
  const sandbox = site({ app: traced("app") }, { ".spack/config.yaml": config, [notes]: "mine" });
  expect((await sandbox.attempt(["install", "app"])).stderr).toContain("no build put there");
  expect(linesOf(sandbox, notes)).toEqual(["mine"]);
});

test("hooks see each step, and an early one can refuse", async () => {
  const names = [
    "pre_install",
    "post_install",
    "on_install_start",
    "on_install_success",
    "on_install_failure",
    "on_phase_success",
    "on_phase_error",
  ];
  const sandbox = site(
    { good: traced("good"), bad: broken, banned: traced("banned") },
    {
      ".spack/hooks.yaml": `hooks:\n${names.map((name) => `  ${name}: [./note]\n`).join("")}`,
      ".spack/note": `#!/bin/sh
grep -q "$TSPACK_HASH" && echo $TSPACK_PACKAGE $TSPACK_HOOK $TSPACK_PHASE >> "$HOME/hooks"
[ $TSPACK_PACKAGE.$TSPACK_HOOK != banned.pre_install ] || { echo against policy; exit 1; }`,
    },
  );
  const { stderr } = await sandbox.attempt(["install", "good", "bad", "banned"]);
  const seen = (name: string) =>
    linesOf(sandbox, "hooks").flatMap((line) =>
      line.startsWith(`${name} `) ? line.slice(name.length + 1) : [],
    );
  const start = ["on_install_start", "pre_install"];
  expect(seen("good")).toEqual([
    ...start,
    "on_phase_success install",
    "post_install",
    "on_install_success",
  ]);
  expect(seen("bad")).toEqual([...start, "on_phase_error install", "on_install_failure"]);
  expect(seen("banned")).toEqual([...start, "on_install_failure"]);
  expect(stderr).toContain("against policy");
  expect(await installedNames(sandbox)).toEqual(["good"]);
});

test("a package with dev_path builds in its folder, and again with its dependents when that changes", async () => {
  const sandbox = site(
    {
      app: traced("app", { dependencies: ["liba"] }),
      liba: scripted('cp text "$1"; touch object', { url: "file:///absent.tar.gz" }),
    },
    { "work/text": "first" },
  );
  const install = () =>
    sandbox.tspack("install", "app", "^liba", `dev_path=${sandbox.path("work")}`);
  await install();
  expect(readdirSync(sandbox.path("work"))).toEqual([
    expect.stringMatching(/^build-/),
    "object",
    "text",
  ]);
  expect(await install()).toContain("already installed");
  sandbox.write({ "work/text": "second" });
  await install();
  expect(await installedText(sandbox, "liba", "text")).toBe("second");
  expect(linesOf(sandbox, "built")).toEqual(["app", "app"]);
});
