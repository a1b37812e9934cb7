import { existsSync, readdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { pausedAt } from "../../support/pause.ts";
import { isRunning } from "../../support/processes.ts";
import {
  eventually,
  installedNames,
  installedText,
  linesOf,
  prefixOf,
  scripted,
  site,
  waitFor,
} from "./site.ts";

const sleeper = scripted(`touch "$1/$(cat "$HOME/round")"
[ -e "$HOME/hurry" ] || { sleep 200 & printf '%s\\n' $$ $! > "$HOME/ids.new"; mv "$HOME/ids.new" "$HOME/ids"; wait; }`);

test.each([
  ["SIGINT", 130],
  ["SIGTERM", 143],
  ["SIGKILL", undefined],
] as const)("a build ended by %s leaves no record and no process", async (signal, status) => {
  const sandbox = site(
    { slow: sleeper },
    { round: "first", ".spack/hooks.yaml": "hooks:\n  on_install_cancel: [[touch, cancelled]]\n" },
  );
  const install = sandbox.attempt(["install", "slow"]);
  await eventually(() => existsSync(sandbox.path("ids")));
  install.kill(signal);
  expect((await install).exitCode).toBe(status);
  expect(existsSync(sandbox.path("cancelled"))).toBe(status !== undefined);
  await eventually(() => !linesOf(sandbox, "ids").map(Number).some(isRunning));
  expect(await installedNames(sandbox)).toEqual([]);

  sandbox.write({ round: "second", hurry: "" });
  await sandbox.tspack("install", "slow");
  expect(readdirSync(await prefixOf(sandbox, "slow"))).toEqual([".spack", "second"]);
});

test("--overwrite keeps the old installation until the new one is whole", async () => {
  const sandbox = site(
    { app: scripted('cp "$HOME/text" "$1"; [ ! -e "$HOME/fail" ]') },
    { text: "old" },
  );
  await sandbox.tspack("install", "app");
  sandbox.write({ text: "new", fail: "" });
  expect((await sandbox.attempt(["install", "--overwrite", "app"])).exitCode).toBe(1);
  expect(await installedText(sandbox, "app", "text")).toBe("old");
  rmSync(sandbox.path("fail"));

  for (const point of ["install:built", "install:finished"]) {
    await (await pausedAt(sandbox, point, ["install", "--overwrite", "app"])).kill();
    await sandbox.tspack("install", "app");
    expect(await installedText(sandbox, "app", "text")).toBe("old");
  }
  await sandbox.tspack("install", "--overwrite", "-y", "app");
  expect(await installedText(sandbox, "app", "text")).toBe("new");
  expect(readdirSync(dirname(await prefixOf(sandbox, "app")))).toHaveLength(1);
});

test("eight installs of overlapping graphs in an empty store build each package once", async () => {
  const needs = { a: [], b: [], cd: ["a"], d: ["a", "b"], e: ["d", "cd"], f: ["b", "cd"] };
  const recipes = Object.entries(needs).map(([name, dependencies]) => [
    name,
    scripted(`echo ${name} >> "$HOME/built"; sleep 0.2`, { dependencies }),
  ]);
  const sandbox = site(Object.fromEntries(recipes));
  const requests = ["e", "f", "e f", "f e", "d", "cd b", "b cd", "e"];
  await Promise.all(requests.map((specs) => sandbox.tspack("install", "-j2", ...specs.split(" "))));
  expect(linesOf(sandbox, "built").sort()).toEqual(Object.keys(needs));
  expect(await installedNames(sandbox, "-X")).toEqual(["a"]);
});

test("a process says what it waits for and takes over from one that dies; gc spares what they use", async () => {
  const sandbox = site({
    app: scripted(`echo app >> "$HOME/built"; ${waitFor("go")}`, { dependencies: ["liba"] }),
    liba: scripted("true"),
  });
  const first = sandbox.attempt(["install", "app"]);
  await eventually(() => linesOf(sandbox, "built").length === 1);
  await sandbox.attempt(["gc", "-y"]);
  expect(await installedNames(sandbox)).toEqual(["liba"]);

  const second = sandbox.attempt(["install", "app"]);
  let said = "";
  second.stderr.on("data", (text) => (said += text));
  await eventually(() => /Waiting for another process .* app\//.test(said));
  first.kill("SIGKILL");
  await eventually(() => linesOf(sandbox, "built").length === 2);
  sandbox.write({ go: "" });
  expect((await second).exitCode).toBe(0);
  expect(await installedNames(sandbox)).toEqual(["app", "liba"]);
});
