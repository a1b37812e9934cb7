import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { quote } from "../../src/shell/quote.ts";
import type { Store } from "../../src/store/store.ts";
import { packageRoot } from "../../src/system/package-root.ts";
import { externalAt, makeNode } from "../support/installed.ts";
import { hasTools } from "../support/requirements.ts";
import { Sandbox } from "../support/sandbox.ts";
import { parseEnvironment, REAL_SHELLS } from "../support/shells.ts";
import { stock } from "../support/stocked-sandbox.ts";

const AWKWARD = `two  words 'single' "double" $HOME \`id\` !! \\ * ~ ;\nsecond line`;
const sandbox = new Sandbox();
const site = makeNode("site", {}, externalAt(sandbox.path("site")));
const lib = makeNode("lib");
const app = makeNode("app", { l: [lib], r: [site] });
const installation = sandbox.path("npm prefix/tspack");
const PATH = `${sandbox.path("my tools/bin")}:${sandbox.env.PATH}:${sandbox.path("site/bin")}`;
let store: Store;

beforeAll(async () => {
  sandbox.write({ "site/bin/site": "", "spy/node": "#!/bin/sh\necho node was started\n" });
  store = await stock(sandbox, [app], { "app run": (env) => env.set("APP_NOTE", AWKWARD) });
  mkdirSync(installation, { recursive: true });
  for (const part of ["bin", "package.json", "share/spack"]) {
    cpSync(join(packageRoot, part), join(installation, part), { recursive: true });
  }
  for (const part of ["dist", "etc", "repos"])
    symlinkSync(join(packageRoot, part), join(installation, part));
});
afterAll(() => sandbox.remove());

describe.each(REAL_SHELLS.filter(({ program }) => hasTools(program)))(
  "$program",
  ({ program, flags, syntax }) => {
    const setUp = `${syntax === "sh" ? "." : "source"} ${quote(`${installation}/share/spack/setup-env.${syntax}`, syntax)}`;
    const status = syntax === "sh" ? "$?" : "$status";

    function script(lines: string[], env = {}) {
      sandbox.write({ [`script.${program}`]: `${[setUp, ...lines].join("\n")}\n` });
      return sandbox.spawn(program, [...flags, `script.${program}`, "load"], {
        env: { PATH, ...env },
      });
    }

    test("sourcing starts no Node process, and twice is as once", async () => {
      const spied = `${sandbox.path("spy")}:/usr/bin:/bin`;
      const { stdout, stderr } = await script([setUp, "printenv PATH"], { PATH: spied });
      expect({ stdout, stderr }).toEqual({
        stdout: `${installation}/share/spack/bin:${installation}/bin:${spied}`,
        stderr: "",
      });
    });

    test("load brings any value, and unload restores the environment exactly", async () => {
      const snapshot = ["env -0", "printf '\\1'"];
      const lines = [
        ...snapshot,
        "spack -c config:locks:true load 'app@1: ^lib'",
        ...snapshot,
        "tspack unload app",
        ...snapshot,
      ];
      const { stdout, stderr } = await script(lines);
      const [before, loaded, after] = stdout.split("\u0001").map(parseEnvironment);
      expect(stderr).toBe("");
      expect(loaded.APP_NOTE).toBe(AWKWARD);
      expect(loaded.PATH.split(":").slice(0, 2)).toEqual(
        [app, lib].map((node) => `${store.prefixOf(node)}/bin`),
      );
      expect(loaded.PATH).toContain("my tools/bin");
      expect(after).toEqual(before);
    });

    test("commands keep their output, status and redirections", async () => {
      const { stdout, stderr } = await script([
        "spack load app && app",
        "spack find --loaded --format '{name} $x' > listed",
        "cat listed",
        "spack load --list | tr a-z A-Z | tail -n 1",
        "spack load --sh lib | grep -c SPACK_LOADED_HASHES",
        "spack load app@9",
        `echo ${status}`,
        "spack find --no-such-option",
        `echo ${status}`,
        "spack cd -i lib",
        "pwd",
      ]);
      expect(stdout.split("\n")).toEqual([
        "app 1.0",
        "app $x",
        "APP@1.0",
        "1",
        "1",
        "2",
        store.prefixOf(lib),
      ]);
      expect(stderr).toContain("app@9 matches no installed packages");
    });

    test("the functions outlive the removal of Node from PATH", async () => {
      const emptied = {
        sh: "PATH=/nowhere",
        csh: "setenv PATH /nowhere",
        fish: "set PATH /nowhere",
      }[syntax];
      expect((await script([emptied, "spack load lib", "lib"])).stdout).toBe("lib 1.0");
    });
  },
);

test.runIf(hasTools("bash", "dash")).each(["bash", "dash"])("%s may be strict", async (program) => {
  const lines =
    "set -eu; . ./setup-env.sh; spack load app; app; spack load app@9; echo not reached";
  const cwd = join(installation, "share/spack");
  expect(await sandbox.spawn(program, ["-c", lines], { cwd })).toMatchObject({
    stdout: "app 1.0",
    exitCode: 1,
  });
});

test("without shell support, load says where it is", async () => {
  const { exitCode, stdout, stderr } = await sandbox.attempt(["load", "app"]);
  expect({ exitCode, stdout }).toEqual({ exitCode: 1, stdout: "" });
  expect(stderr).toContain(join(packageRoot, "share/spack/setup-env.sh"));
});
