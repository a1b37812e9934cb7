/* Races that are forced one at a time, and kills whose outcome only another command shows. */
import { existsSync, readdirSync } from "node:fs";
import { dirname } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { onFullDisk } from "../../support/faulty-disk.ts";
import { pausedAt } from "../../support/pause.ts";
import { isRunning } from "../../support/processes.ts";
import { hasTools } from "../../support/requirements.ts";
import type { Sandbox } from "../../support/sandbox.ts";
import { expectSoundStore } from "../../support/store-checks.ts";
import {
  eventually,
  installedNames,
  installedText,
  linesOf,
  prefixOf,
  scripted,
  site,
  waitFor,
} from "../install/site.ts";

/** Starts a command, and returns once it has said that it waits for `name`. */
async function waitingFor(sandbox: Sandbox, name: string, args: string[]) {
  const running = sandbox.attempt(args);
  let said = "";
  running.stderr.on("data", (text) => (said += text));
  await eventually(() => new RegExp(`Waiting for another process .* ${name}/`).test(said));
  return { running };
}

test("a build that waited for a killed --overwrite gets the old installation, not the half", async () => {
  const sandbox = site({
    liba: scripted(
      'mkdir "$1/bin"; printf "#!/bin/sh\\necho whole" > "$1/bin/a"; chmod +x "$1/bin/a"',
    ),
    app: scripted('a > "$1/seen"', { dependencies: ["liba"] }),
  });
  await sandbox.tspack("install", "liba");
  const overwrite = await pausedAt(sandbox, "prefix:created", ["install", "--overwrite", "liba"]);
  const { running } = await waitingFor(sandbox, "liba", ["install", "app"]);
  await overwrite.kill();
  expect(await running).toMatchObject({ exitCode: 0 });
  expect(await installedText(sandbox, "app", "seen")).toBe("whole\n");
});

test("the build of a killed --overwrite cannot write into the installation that is put back", async () => {
  const scribble = `[ -e "$HOME/again" ] || exit 0
trap "" TERM; echo $$ $PPID > "$HOME/ids"; while :; do touch "$1/scribble" || :; sleep 0.01; done`;
  const sandbox = site({ app: scripted(scribble) });
  await sandbox.tspack("install", "app");
  sandbox.write({ again: "" });
  const overwrite = sandbox.attempt(["install", "--overwrite", "app"]);
  await eventually(() => linesOf(sandbox, "ids").length === 1);
  const [build, tspack] = linesOf(sandbox, "ids")[0].split(" ");
  // As on a machine too busy to run the watchdog in time.
  const watchdog = await sandbox.spawn("pgrep", ["-P", tspack, "-f", "watchdog"]);
  const stopped = watchdog.stdout.split("\n").map(Number);
  expect(watchdog.exitCode).toBe(0);
  for (const id of stopped) process.kill(id, "SIGSTOP");
  onTestFinished(() => stopped.forEach((id) => process.kill(id, "SIGCONT")));
  overwrite.kill("SIGKILL");
  await overwrite;
  const prefix = await prefixOf(sandbox, "app");
  expect(isRunning(Number(build))).toBe(false);
  expect(readdirSync(prefix)).toEqual([".spack"]);
});

test("a recovery that is itself killed loses nothing", async () => {
  const sandbox = site({ app: scripted('cp "$HOME/text" "$1"') }, { text: "old" });
  await sandbox.tspack("install", "app");
  sandbox.write({ text: "new" });
  await (await pausedAt(sandbox, "commit:synced", ["install", "--overwrite", "app"])).kill();
  for (const point of ["prefix:discarded", "prefix:restored"])
    await (await pausedAt(sandbox, point, ["gc", "-y"])).kill();
  await sandbox.tspack("gc", "-y");
  expect(await installedText(sandbox, "app", "text")).toBe("old");
  expect(readdirSync(dirname(await prefixOf(sandbox, "app")))).toHaveLength(1);
});

test("a developer's edit is not lost when its rebuild is killed just after the record", async () => {
  const recipe = scripted('cp text "$1"', { url: "file:///absent.tar.gz" });
  const sandbox = site({ app: recipe }, { "work/text": "old" });
  const args = ["install", "app", `dev_path=${sandbox.path("work")}`];
  await sandbox.tspack(...args);
  sandbox.write({ "work/text": "new" });
  await (await pausedAt(sandbox, "database:after-write", args)).kill();
  await sandbox.tspack(...args);
  expect(await installedText(sandbox, "app", "text")).toBe("new");
});

test("two runs that each replace what the other uses both finish", async () => {
  const gated = (dependency: string) =>
    scripted(`[ ! -e "$HOME/hold" ] || { touch "$HOME/held"; ${waitFor("go")}; }`, {
      dependencies: [dependency],
    });
  const plain = scripted("true");
  const sandbox = site({
    x: gated("y"),
    y: plain,
    p: gated("q"),
    q: scripted("true", { dependencies: ["gate"] }),
    gate: gated("base"),
    base: plain,
  });
  await sandbox.tspack("install", "x", "p");
  sandbox.write({ hold: "" });
  // The first uses y and, once gate is built, replaces q. The second uses q and replaces y.
  const first = sandbox.attempt(["install", "--overwrite", "gate", "q", "x"]);
  await eventually(() => existsSync(sandbox.path("held")));
  const second = await waitingFor(sandbox, "\\w+", ["install", "--overwrite", "p", "y"]);
  sandbox.write({ go: "" });
  expect(await first).toMatchObject({ exitCode: 0 });
  expect(await second.running).toMatchObject({ exitCode: 0 });
});

test("an install of what gc is just removing does not report it as there", async () => {
  const sandbox = site({
    app: scripted("true", { dependencies: ["liba"] }),
    liba: scripted("true"),
  });
  await sandbox.tspack("install", "--only", "dependencies", "app");
  const gc = await pausedAt(sandbox, "database:before-write", ["gc", "-y"]);
  const install = sandbox.attempt(["install", "liba"]);
  await new Promise((resolve) => install.stderr.once("data", resolve));
  await gc.resume();
  expect(await install).toMatchObject({ exitCode: 0 });
  expect(await installedNames(sandbox, "-x")).toEqual(["liba"]);
});

test("Ctrl-C ends the hook of an uninstall with its children, and keeps the package", async () => {
  const sandbox = site(
    { app: scripted("true") },
    {
      ".spack/hooks.yaml": "hooks:\n  pre_uninstall: [./slow]\n",
      ".spack/slow": `#!/bin/sh\nsleep 200 & printf '%s\\n' $$ $! > "$HOME/ids"; wait`,
    },
  );
  await sandbox.tspack("install", "app");
  const uninstall = sandbox.attempt(["uninstall", "-y", "app"]);
  await eventually(() => linesOf(sandbox, "ids").length === 2);
  uninstall.kill("SIGINT");
  expect((await uninstall).exitCode).toBe(130);
  expect(linesOf(sandbox, "ids").map(Number).filter(isRunning)).toEqual([]);
  expect(await installedNames(sandbox)).toEqual(["app"]);
});

test.runIf(hasTools("unshare", "mount")).each(["uninstall -y liba", "gc -y"])(
  "`%s` frees a disk that has no room at all",
  async (command) => {
    const sandbox = site({
      app: scripted("true", { dependencies: ["liba"] }),
      liba: scripted("true"),
    });
    await sandbox.tspack("install", "--only", "dependencies", "app");
    const result = await onFullDisk(sandbox, sandbox.instance, 0, command.split(" "));
    expect(result).toMatchObject({ exitCode: 0, stderr: "" });
    expect(await installedNames(sandbox)).toEqual([]);
  },
);

test.each(["prefix:created", "install:finished", "commit:synced"])(
  "a build killed at %s is not installed, even after reindex",
  async (point) => {
    const sandbox = site({ app: scripted('cp "$HOME/text" "$1"') }, { text: "killed" });
    await (await pausedAt(sandbox, point, ["install", "app"])).kill();
    await sandbox.tspack("reindex");
    expect(await installedNames(sandbox)).toEqual([]);
    sandbox.write({ text: "whole" });
    await sandbox.tspack("install", "app");
    expect(await installedText(sandbox, "app", "text")).toBe("whole");
  },
);

test("eight installs on an empty store and cold caches, some from binaries, all succeed", async () => {
  const logged = (name: string, dependencies: string[] = []) =>
    scripted(`echo ${name} >> "$HOME/built"; touch "$1/file"`, { dependencies });
  const recipes = {
    liba: logged("liba"),
    libb: logged("libb", ["liba"]),
    app: logged("app", ["libb"]),
  };
  const builder = site(recipes);
  await builder.tspack("install", "libb");
  await builder.tspack("buildcache", "push", "--unsigned", "--update-index", "./cache", "libb");
  const mirror = JSON.stringify({ url: builder.path("cache"), signed: false });
  const sandbox = site(recipes, { ".spack/mirrors.yaml": `mirrors:: {shared: ${mirror}}` });
  const requests = ["app", "libb", "liba", "app", "libb liba", "app", "libb", "liba app"];
  const outputs = await Promise.all(
    requests.map((specs) => sandbox.tspack("install", ...specs.split(" "))),
  );
  expect(linesOf(sandbox, "built")).toEqual(["app"]);
  const installed = outputs.join("\n").match(/\S+(?=@1.0 \S+ \(\d+s\)$)/gm);
  expect(installed?.sort()).toEqual(["app", "liba", "libb"]);
  await expectSoundStore(`${sandbox.instance}/opt/spack`);
});

test.runIf(hasTools("setsid")).each(["SIGINT", "SIGKILL"] as const)(
  "%s also ends a daemon that the build has started",
  async (signal) => {
    const daemon = `(setsid sh -c 'echo $$ > "$HOME/ids"; exec sleep 200' &); sleep 200`;
    const sandbox = site({ app: scripted(daemon) });
    const install = sandbox.attempt(["install", "app"]);
    await eventually(() => linesOf(sandbox, "ids").length === 1);
    install.kill(signal);
    await install;
    await eventually(() => !isRunning(Number(linesOf(sandbox, "ids")[0])));
  },
);
