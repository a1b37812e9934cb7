import { chmodSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { userInfo } from "node:os";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { sha256, tarGzOf } from "../../support/archives.ts";
import { temporaryServer } from "../../support/http-server.ts";
import { isRunning } from "../../support/processes.ts";
import { hasTools } from "../../support/requirements.ts";
import { Sandbox, tspackPath } from "../../support/sandbox.ts";
import { SLURM_TOOLS, SlurmCluster } from "../../support/slurm.ts";
import {
  addRecipes,
  eventually,
  installedNames,
  installedText,
  linesOf,
  prefixOf,
  scripted,
  site,
  SITE_FILES,
  waitFor,
} from "../install/site.ts";

const INSTALL = ["install", "--executor", "slurm"];
const needs = (...specs: string[]) => ({ dependencies: specs.map((spec) => ({ spec })) });
/** It notes its process in the file NAME.started, and ends once the file "go" exists. */
const gated = (name: string, fields = {}) =>
  scripted(
    `touch "$1/$SLURM_JOB_ID"; echo at work; echo $$ >> "$HOME/${name}.started"; ${waitFor("go")}`,
    fields,
  );
const quick = (fields = {}) => scripted('touch "$1/file"', fields);
const started = (sandbox: Sandbox, name: string) =>
  eventually(() => linesOf(sandbox, `${name}.started`).length > 0);
const jobFolders = (sandbox: Sandbox) =>
  readdirSync(`${sandbox.instance}/opt/spack/.spack-db/tspack-slurm-${userInfo().username}`).filter(
    (name) => name !== "lock",
  );

test("says what is wrong without Slurm, without locks, or with --detach alone", async () => {
  const sandbox = site({ app: quick() }, { "instance/opt/spack/.keep": "" });
  chmodSync(`${sandbox.instance}/opt/spack`, 0o2775);
  const noSlurm = await sandbox.spawn(process.execPath, [tspackPath, ...INSTALL, "app"], {
    env: { PATH: sandbox.root },
  });
  expect(noSlurm).toMatchObject({ exitCode: 1, stderr: expect.stringContaining("needs squeue") });
  // The first command in a group's store must not lock the others out of its database.
  expect(statSync(`${sandbox.instance}/opt/spack/.spack-db`).mode & 0o7777).toBe(0o2775);
  expect((await sandbox.attempt(["-L", ...INSTALL, "app"])).stderr).toContain("without file locks");
  expect(await sandbox.attempt(["install", "--detach", "app"])).toMatchObject({ exitCode: 2 });
  expect(await installedNames(sandbox)).toEqual([]);
});

describe.runIf(hasTools(...SLURM_TOOLS))("on a Slurm cluster", () => {
  let cluster: SlurmCluster;
  let overdue: Sandbox;
  let overdueInstall: ReturnType<Sandbox["attempt"]>;

  function onCluster(sandbox: Sandbox, slurm: object = {}): Sandbox {
    Object.assign(sandbox.env, cluster.env, {
      PATH: `${sandbox.path("bin")}:${cluster.binDirectory}:${sandbox.env.PATH}`,
    });
    sandbox.write({
      ".spack/config.yaml": JSON.stringify({ config: { slurm: { poll_seconds: 1, ...slurm } } }),
    });
    return sandbox;
  }
  const states = async ({ root }: Sandbox) =>
    (await cluster.jobs(root)).map(({ name, state }) => `${name} ${state}`);
  const jobOf = async ({ root }: Sandbox, name: string) =>
    (await cluster.jobs(root)).findLast((job) => job.name === name)!.id;
  const reaches = (sandbox: Sandbox, ...expected: string[]) =>
    expect.poll(() => states(sandbox), { timeout: 60_000, interval: 100 }).toEqual(expected);

  beforeAll(async () => {
    cluster = new SlurmCluster();
    await cluster.start();
    // Slurm looks for overdue jobs twice a minute, so this one runs beside the other tests.
    overdue = onCluster(new Sandbox(), { partition: "first", time: "10" });
    overdue.write(SITE_FILES);
    addRecipes(overdue, { slow: gated("slow") });
    overdueInstall = overdue.attempt([...INSTALL, "slow"]);
    await vi.waitUntil(() => linesOf(overdue, "slow.started").length > 0, { timeout: 60_000 });
    await cluster.run(
      "scontrol",
      "update",
      `JobId=${await jobOf(overdue, "slow")}`,
      "EndTime=now+1",
    );
  });
  afterAll(async () => {
    await cluster.stop();
    overdue?.remove();
  });

  test("a job does not build a recipe that was edited while it was queued", async () => {
    const sandbox = onCluster(site({ app: quick() }), { options: ["--hold"] });
    await sandbox.tspack(...INSTALL, "--detach", "app");
    addRecipes(sandbox, { app: scripted('touch "$1/other"') });
    await cluster.run("scontrol", "release", await jobOf(sandbox, "app"));
    await reaches(sandbox, "app FAILED");
    expect(await installedNames(sandbox)).toEqual([]);
  });

  test("submits the graph with each package's resources, detaches, and builds offline", async () => {
    const archive = tarGzOf({ "base/text": "from upstream" });
    const { url, server, requests } = await temporaryServer((_, response) => response.end(archive));
    const source = {
      url: `${url}/base-1.0.tar.gz`,
      versions: [{ version: "1.0", sha256: sha256(archive) }],
    };
    const note =
      'echo "$SLURMD_NODENAME $SLURM_JOB_ACCOUNT $SLURM_CPUS_PER_TASK $MAKEFLAGS" > "$1/job"';
    const sandbox = onCluster(
      site({
        base: scripted(`cp text "$1"; ${note}`, source),
        left: scripted(note, needs("base")),
        right: scripted(note, needs("base")),
        app: gated("app", needs("left", "right")),
      }),
      {
        partition: "first",
        account: "physics",
        time: "1:30:00",
        packages: { "right@1": { partition: "second", cpus: 3 }, base: { options: ["--hold"] } },
      },
    );
    // Neither a filter of the user's nor an odd folder may hide the jobs.
    Object.assign(sandbox.env, {
      SQUEUE_PARTITION: "all",
      TSPACK_HOME: sandbox.path("100%j!"),
    });
    expect(await sandbox.tspack(...INSTALL, "--detach", "app")).toContain("Left 4 jobs to Slurm");
    expect(requests).toHaveLength(1);
    server.close();
    rmSync(`${sandbox.env.TSPACK_HOME}/var/spack/cache`, { recursive: true });
    const [base, left, right, app] = await Promise.all(
      ["base", "left", "right", "app"].map((name) => jobOf(sandbox, name)),
    );
    const [awaited, limit] = (await cluster.run("squeue", "-h", "-j", app, "-o", "%E %l")).split(
      " ",
    );
    expect(awaited.match(/afterok:\d+/g)?.sort()).toEqual(
      [`afterok:${left}`, `afterok:${right}`].sort(),
    );
    expect(limit).toBe("1:30:00");

    await cluster.run("scontrol", "release", base);
    await started(sandbox, "app");
    const again = sandbox.attempt([...INSTALL, "-v", "app"]);
    let shown = "";
    again.stdout.on("data", (text) => (shown += text));
    await eventually(() => shown.includes("at work"));
    sandbox.write({ go: "" });
    expect(await again).toMatchObject({ exitCode: 0, stderr: "" });
    expect(shown).toContain(`running as job ${app} on n1`);
    expect(shown).toMatch(/\[\+\] \w{7} app@1.0/);
    expect(await cluster.jobs(sandbox.root)).toHaveLength(4);
    expect(await installedText(sandbox, "base", "text")).toBe("from upstream");
    expect(await installedText(sandbox, "right", "job")).toMatch(/^n2 physics 3 .*-j3/);
    expect(await installedText(sandbox, "left", "job")).toMatch(/^n1 physics .*-j1/);
    expect(await installedNames(sandbox, "--explicit")).toEqual(["app"]);
  });

  test("in an environment it keeps to the queue's limit, runs hooks and makes the view", async () => {
    const count = `mkdir "$1/bin"; touch "$1/bin/$SLURM_JOB_ID"
LD_LIBRARY_PATH=${cluster.env.LD_LIBRARY_PATH} squeue -h -o %Z | grep -c "$HOME" >> "$HOME/counts"`;
    const sandbox = onCluster(
      site(
        { a: scripted(count), b: scripted(count), c: scripted(count) },
        {
          "env/spack.yaml": `spack:
  specs: [a, b, c]
  view: ./view
  config: {install_tree: {root: ./store}}
  hooks: {on_install_success: ["false"]}`,
        },
      ),
      { max_queued: 1 },
    );
    const { exitCode, stdout, stderr } = await sandbox.attempt(["-e", "env", ...INSTALL]);
    expect(exitCode, stderr).toBe(0);
    expect(stdout).toContain("waiting for room in the queue");
    expect(stderr).toContain("Warning: The on_install_success hook failed for b.");
    expect(linesOf(sandbox, "counts")).toEqual(["1", "1", "1"]);
    expect(readdirSync(sandbox.path("env/view/bin"))).toHaveLength(3);
    expect(stdout).toContain(sandbox.path("env/store"));
  });

  test("a failed build shows its log and costs only its dependents", async () => {
    const sandbox = onCluster(
      site({
        bad: scripted('[ -e "$HOME/mended" ] || { echo "a.c:1: error: no luck"; exit 3; }'),
        app: quick(needs("bad")),
        other: quick(),
      }),
    );
    const { exitCode, stderr } = await sandbox.attempt([...INSTALL, "app", "other"]);
    expect(exitCode).toBe(1);
    expect(stderr).toMatch(/bad@1.0: Slurm job \d+ on n\d failed \(FAILED\)\. .*status 3/);
    expect(stderr).toContain("Failed to install bad. Left out because of that: app.");
    expect(readFileSync(/whole log is in (.*)/.exec(stderr)![1], "utf8")).toContain(
      "error: no luck",
    );
    expect((await states(sandbox)).sort()).toEqual([
      "app CANCELLED",
      "bad FAILED",
      "other COMPLETED",
    ]);

    // A failure that nobody watched is told by the next run.
    expect((await sandbox.attempt([...INSTALL, "--detach", "bad"])).stderr).toBe("");
    await eventually(async () => (await states(sandbox)).at(-1) === "bad FAILED");
    sandbox.write({ mended: "" });
    const again = await sandbox.attempt([...INSTALL, "bad"]);
    expect(again.stderr).toMatch(/bad is submitted again\. Earlier, Slurm job \d+ on n\d failed/);
    expect(await installedNames(sandbox)).toEqual(["bad", "other"]);
    expect(jobFolders(sandbox)).toEqual([expect.stringMatching(/^app-/)]);
  });

  test("a cancelled job is a failure, though its exit code is 0", async () => {
    const sandbox = onCluster(
      site({ slow: gated("slow"), held: quick(), app: quick(needs("slow")) }),
      {
        packages: { held: { options: ["--hold"] } },
      },
    );
    const install = sandbox.attempt([...INSTALL, "app", "held"]);
    await started(sandbox, "slow");
    await eventually(async () => (await states(sandbox)).length === 3);
    await cluster.run("scancel", await jobOf(sandbox, "slow"), await jobOf(sandbox, "held"));
    const { exitCode, stderr } = await install;
    expect(exitCode).toBe(1);
    expect(stderr).toMatch(/slow@1.0: Slurm job \d+ on n\d was cancelled \(CANCELLED\)/);
    expect(stderr).toMatch(/held@1.0: Slurm job \d+ was cancelled \(CANCELLED\)/);
    expect(await installedNames(sandbox)).toEqual([]);
  });

  test("a hang-up or a kill leaves the jobs, two commands share them, and Ctrl-C cancels them", async () => {
    const sandbox = onCluster(site({ slow: gated("slow"), app: quick(needs("slow")) }));
    const [dropped, killed] = [0, 1].map(() => sandbox.attempt([...INSTALL, "app"]));
    const watching = (install: typeof dropped) => {
      let shown = "";
      install.stdout.on("data", (text) => (shown += text));
      return eventually(() => shown.includes("app@1.0 queued") && shown.includes("install on n"));
    };
    await Promise.all([watching(dropped), watching(killed)]);
    dropped.kill("SIGHUP");
    killed.kill("SIGKILL");
    expect((await dropped).stdout).toContain("Left 2 jobs to Slurm");
    await killed;

    const install = sandbox.attempt([...INSTALL, "app"]);
    await watching(install);
    await started(sandbox, "slow");
    expect(await states(sandbox)).toEqual(["slow RUNNING", "app PENDING"]);
    install.kill("SIGINT");
    expect(await install).toMatchObject({ exitCode: 130, stderr: "==> Error: Interrupted." });
    expect(await states(sandbox)).toEqual(["slow CANCELLED", "app CANCELLED"]);
    expect(linesOf(sandbox, "slow.started").map(Number).map(isRunning)).toEqual([false]);
    expect(await installedNames(sandbox)).toEqual([]);
  });

  test("a binary is unpacked here, or in a job if it must wait for a build", async () => {
    const sandbox = onCluster(
      site({
        leaf: quick(),
        base: quick(),
        app: scripted('echo "$1" > "$1/home"', needs("base", "leaf")),
      }),
    );
    await sandbox.tspack("install", "app");
    await sandbox.tspack("buildcache", "push", "-u", "--only", "package", "local", "app", "leaf");
    sandbox.env.TSPACK_HOME = sandbox.path("other");
    const output = await sandbox.tspack(...INSTALL, "--no-check-signature", "app");
    expect(output).toMatch(/app@1.0 extracting on n\d/);
    expect(await states(sandbox)).toEqual(["base COMPLETED", "app COMPLETED"]);
    expect(await installedText(sandbox, "app", "home")).toBe(`${await prefixOf(sandbox, "app")}\n`);
  });

  test("a refusal is explained, unless it is the site's limit, which is sat out", async () => {
    // Limits need Slurm's accounting database, so this stands in for one, once.
    const limited = `#!/bin/sh
mkdir "$HOME/refused" 2>/dev/null || exec ${cluster.binDirectory}/sbatch "$@"
echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1`;
    const sandbox = onCluster(site({ app: quick(), lost: quick() }, { "bin/sbatch": limited }), {
      packages: { lost: { partition: "nowhere" } },
    });
    const { exitCode, stderr } = await sandbox.attempt([...INSTALL, "app", "lost"]);
    expect(exitCode).toBe(1);
    expect(stderr).toContain("Slurm takes no more jobs for now");
    expect(stderr).toMatch(/lost@1.0: Slurm refused the job.\n.*invalid partition[^]*config:slurm/);
    expect(await installedNames(sandbox)).toEqual(["app"]);
  });

  test("a controller that is silent for a while, and forgets ended jobs, changes no result", async () => {
    const forgetful = `#!/bin/sh
[ ! -e "$HOME/silent" ] || { touch "$HOME/go"; rm "$HOME/silent"; echo "Unable to contact" >&2; exit 1; }
${cluster.binDirectory}/squeue "$@" --states=pending,running,completing`;
    const bad = scripted(`touch "$HOME/silent"; ${waitFor("go")}; exit 3`);
    const sandbox = onCluster(site({ good: gated("good"), bad }, { "bin/squeue": forgetful }));
    const { exitCode, stderr } = await sandbox.attempt([...INSTALL, "good", "bad"]);
    expect(exitCode).toBe(1);
    expect(stderr).toContain("Slurm does not answer, so tspack will ask again. Unable to contact");
    expect(stderr).toMatch(/bad@1.0: Slurm job \d+ failed\. .*status 3/);
    expect(await installedNames(sandbox)).toEqual(["good"]);
  });

  // It leaves the second node down.
  test("a node that dies mid-build installs nothing, and the next run clears what it left", async () => {
    const sandbox = onCluster(site({ slow: gated("slow"), app: quick(needs("slow")) }), {
      partition: "second",
    });
    const install = sandbox.attempt([...INSTALL, "app"]);
    await started(sandbox, "slow");
    await reaches(sandbox, "slow RUNNING", "app PENDING");
    await cluster.killNode("n2", Number(linesOf(sandbox, "slow.started")[0]));
    const { exitCode, stderr } = await install;
    expect(exitCode).toBe(1);
    expect(stderr).toMatch(/slow@1.0: Slurm job \d+ (on n2 )?lost its node \(NODE_FAIL\)/);
    expect(stderr).toContain("at work");
    expect(await installedNames(sandbox)).toEqual([]);

    sandbox.write({ go: "" });
    await sandbox.tspack("-c", "config:slurm:partition:all", ...INSTALL, "app");
    expect(readdirSync(await prefixOf(sandbox, "slow"))).toEqual([
      ".spack",
      await jobOf(sandbox, "slow"),
    ]);
    expect(await installedNames(sandbox)).toEqual(["app", "slow"]);
    expect(jobFolders(sandbox)).toEqual([]);
  });

  test("a job that runs out of time names the setting to raise", async () => {
    const { exitCode, stderr } = await overdueInstall;
    expect(exitCode).toBe(1);
    expect(stderr).toMatch(
      /slow@1.0: Slurm job \d+ on n1 timed out \(TIMEOUT\)[^]*config:slurm:time/,
    );
    expect(await installedNames(overdue)).toEqual([]);
  });
});
