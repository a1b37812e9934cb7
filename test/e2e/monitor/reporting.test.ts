import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { monitored } from "./monitored.ts";
import { eventually, installedNames, scripted, site, waitFor } from "../install/site.ts";

const RECIPES = {
  good: scripted('echo "a.c:3:1: warning: odd $SPACKMON_TOKEN"; touch $1/file'),
  bad: scripted("echo 'b.c:7:2: error: <b>no</b>'; exit 1", { dependencies: ["good"] }),
  top: scripted("touch $1/file", { dependencies: ["bad"] }),
  slow: scripted(`touch $HOME/started; ${waitFor("go")}; touch $1/file`),
};

test("builds, phases, logs, failed solves and analyses are reported", async () => {
  const sandbox = site(RECIPES);
  const { url, run, builds, json, text, token, stop } = await monitored(sandbox);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  const { exitCode, stderr } = await run("install --monitor --monitor-tags a,b top");
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining(`Reported to ${url}`)]);
  expect((await run("install missing@2")).exitCode).toBe(1);
  const { good, bad, top, missing } = await builds();
  expect(good).toMatchObject({
    status: "succeeded",
    warnings: 1,
    tags: ["a", "b"],
    origin: "source",
  });
  expect(good.phases.map(({ name }: { name: string }) => name)).toEqual([
    "stage",
    "setup",
    "install",
  ]);
  expect(await text(`builds/${good.id}/log`)).toContain("warning: odd [secret]");
  expect(bad).toMatchObject({
    status: "failed",
    failedPhase: "install",
    cause: "b.c:7:2: error: <b>no</b>",
  });
  expect((await json(`builds/${bad.id}`)).diagnostics).toMatchObject([
    { source: { file: "b.c", line: 7 } },
  ]);
  expect(await json(`builds/${top.id}`)).toMatchObject({
    status: "skipped",
    error: expect.stringContaining("bad"),
  });
  expect(missing).toMatchObject({ failedPhase: "concretize", spec: "missing@2", hash: null });
  expect((await json(`specs/${top.hash}`)).dependencies).toMatchObject([{ hash: bad.hash }]);

  expect((await run("analyze --monitor run -a install_files good")).exitCode).toBe(0);
  const file = "install_files/spack-analyzer-install-files.json";
  expect(await text(`specs/${good.hash}/analyses/${file}`)).toContain("/file");

  const second = await sandbox.tspack("monitor", "token", "create", "ci");
  await sandbox.tspack("monitor", "token", "revoke", "first");
  expect((await run("install good", second)).exitCode).toBe(0);
  for (const [refused, message] of [
    [token, "refused the token"],
    ["", "needs a token"],
  ])
    expect(await run("install slow", refused)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining(message),
    });
  expect(existsSync(sandbox.path("started"))).toBe(false);
  expect((await stop()).exitCode).toBe(0);
});

test("a monitor that dies harms no build, and gets the rest later", async () => {
  const sandbox = site(RECIPES);
  const first = await monitored(sandbox);
  const install = first.run("install slow");
  await eventually(async () => (await first.builds()).slow?.phases.at(-1)?.name === "install");
  await first.stop("SIGKILL");
  sandbox.write({ go: "" });
  expect(await install).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/monitor upload.*Cannot reach/s),
  });
  expect((await first.run("install good")).stderr).toContain("--monitor-keep-going");
  expect(await installedNames(sandbox)).toEqual(["slow"]);
  expect((await first.run("install --monitor-keep-going good")).exitCode).toBe(0);
  expect((await first.run("install --monitor-save-local bad")).stderr).not.toContain(
    "Cannot reach",
  );
  expect(await installedNames(sandbox)).toEqual(["good", "slow"]);

  const { run, builds, json, token } = await monitored(sandbox);
  expect([token, (await builds()).slow.status]).toEqual(["", "running"]);
  const saved = sandbox.path(".spack/reports/monitor");
  sandbox.write({ ".spack/reports/monitor/specs-cut.json": "{" });
  expect(await run("monitor upload", first.token)).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("specs-cut.json"),
  });
  await run("monitor upload --delete", first.token);
  expect(await builds()).toMatchObject({
    slow: { status: "succeeded" },
    good: { warnings: 1 },
    bad: { errors: 1 },
  });
  expect([(await json("builds")).total, readdirSync(saved)]).toEqual([3, ["specs-cut.json"]]);
});

test("an environment reports its solves, its hooks' failures and Ctrl-C", async () => {
  const sandbox = site(RECIPES, { "env/spack.yaml": "spack:\n  specs: [good@9]\n  view: false\n" });
  const { run, builds } = await monitored(sandbox);
  await run("-e ./env install");
  sandbox.write({
    "env/spack.yaml": "spack:\n  specs: [good]\n  hooks: {post_install: ['false']}\n",
  });
  await run("-e ./env install");
  const install = run("install slow");
  await eventually(() => existsSync(sandbox.path("started")));
  install.kill("SIGINT");
  expect((await install).exitCode).toBe(130);
  expect(Object.values(await builds())).toMatchObject([
    { name: "slow", status: "cancelled" },
    {
      name: "good",
      failedPhase: "post-install",
      cause: expect.stringContaining("post_install hook"),
    },
    { failedPhase: "concretize", cause: expect.stringContaining("good") },
  ]);
});

test("a splice and a matrix are reported", async () => {
  const sandbox = site({
    lib: scripted("touch $1/file", { versions: [{ version: "2" }, { version: "1" }] }),
    app: scripted("touch $1/file", { dependencies: ["lib"] }),
  });
  const { run, builds, json } = await monitored(sandbox);
  await sandbox.tspack("install", "app", "^lib@1");
  await sandbox.tspack("install", "lib@2");
  expect((await run("abi matrix lib")).exitCode).toBe(0);
  expect((await run("splice app --with lib@2")).exitCode).toBe(0);
  const { app } = await builds();
  expect(app).toMatchObject({ status: "succeeded", origin: "splice" });
  expect((await json("deployments?builtWith=lib@1&deployedWith=lib@2")).items).toMatchObject([
    { spec: { hash: app.hash } },
  ]);
  const [{ id, title }] = (await json("matrices")).items;
  expect([title, (await json(`matrices/${id}`)).rows[0].cells.length]).toEqual(["lib in app", 2]);
});
