/* `spack python`, the program `spack`, and the folder that stands for SPACK_ROOT. */
import { chmodSync, cpSync, readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { packageRoot } from "../../src/system/package-root.ts";
import { hasTools } from "../support/requirements.ts";
import { Sandbox } from "../support/sandbox.ts";

const SETUP = `. ${packageRoot}/share/spack/setup-env.sh`;
const sandbox = new Sandbox();
afterAll(() => sandbox.remove());

async function shell(script: string): Promise<string> {
  const { stdout, stderr, exitCode } = await sandbox.spawn("bash", ["-ec", script]);
  expect(exitCode, stderr).toBe(0);
  return stdout.replaceAll(sandbox.root, "~");
}

test("the children of a shell find spack, which gives Spack's version first", async () => {
  const script = `${SETUP}; spack -V; sh -c 'spack --version'; echo -V | xargs spack; tspack -V`;
  expect(await shell(script)).toMatch(/^(1\.3\.0 \(tspack ([\d.]+)\)\n){3}\2$/);
});

test("a root and a copy of it each have their own config", async () => {
  await sandbox.tspack("spack-root", "a root");
  await sandbox.tspack("spack-root", "a root");
  cpSync(sandbox.path("a root"), sandbox.path("copy"), { recursive: true });
  const script = `
    "a root/bin/spack" mirror add --scope=defaults site file:///site >/dev/null
    "a root/bin/spack" config --scope defaults get mirrors | grep -c 'site:\\|spack-public:'
    . copy/share/spack/setup-env.sh
    sh -c 'spack location -r; spack mirror list | grep -c site || :'`;
  expect(await shell(script)).toBe("2\n~/copy\n0");
});

test("a checkout of Spack is not overwritten", async () => {
  sandbox.write({ "checkout/bin/spack": "theirs" });
  const { stderr } = await sandbox.attempt(["spack-root", "checkout"]);
  expect(stderr).toContain("bin/spack exists, and tspack did not write it.");
  expect(readFileSync(sandbox.path("checkout/bin/spack"), "utf8")).toBe("theirs");
});

test("a question takes its answer from a pipe", async () => {
  await sandbox.tspack("env", "create", "brief");
  const answer = (input: string) => sandbox.attempt(["env", "remove", "brief"], { input });
  expect((await answer("brief\n")).stderr).toContain("Add -y to go ahead.");
  await answer("n\n");
  expect(await sandbox.tspack("env", "list")).toContain("brief");
  expect((await answer("y\n")).exitCode).toBe(0);
  expect(await sandbox.tspack("env", "list")).not.toContain("brief");
});

describe.runIf(hasTools("python3"))("spack python", () => {
  beforeAll(async () => {
    sandbox.write({
      "repo/spack_repo/site/repo.yaml": "repo: {namespace: site, api: v2.0}",
      "repo/spack_repo/site/packages/low/package.py": [
        "from spack.package import *",
        "class Low(PackageBase):",
        '    homepage = "https://example.com/low"',
        "    has_code = False",
        '    version("1.0")',
        '    provides("floor")',
      ].join("\n"),
      "env/spack.yaml": "spack: {specs: [demo-leapfrog], view: false}",
    });
    await sandbox.tspack("repo", "add", "repo/spack_repo/site");
    await sandbox.tspack("-e", "env", "install", "--fake");
  });

  test("reads specs, the store, the environment, config and recipes", async () => {
    sandbox.write({
      "helper.py": "WORD = 'beside'",
      "report.py": `#!/usr/bin/env spack-python
import multiprocessing, sys, helper
import spack.cmd, spack.config, spack.environment as ev, spack.repo, spack.store
from spack.concretize import concretize_one
from spack.main import SpackCommand
from spack.spec import Spec

print(sys.argv[1:], input(), helper.WORD)
db = spack.store.STORE.db
spec = concretize_one(Spec("demo-leapfrog"))
print(spec.concrete, spec.installed, "demo-gravity" in spec, spec in db.query("^demo-gravity"))
print([each.name for each in db.query(explicit=True)], db.get_record(spec).path == spec.prefix)
spack.cmd.display_specs(db.query("demo-gravity"), groups=False, format="{name}")
env = ev.active_environment()
print(env.user_specs, env.concrete_roots() == [spec])
SpackCommand("config")("add", "config:build_jobs:3")
print(spack.config.get("config:build_jobs"), spack.config.get("config:none", "default"))
path = spack.repo.PATH
print(path.get_pkg_class("low").homepage, path.providers_for("floor"), path.exists("none"))
def fits(number): return Spec(f"a@{number}").satisfies("@:49")
with multiprocessing.get_context("fork").Pool(3) as pool:
    print(pool.map(fits, range(100), 1) == [True] * 50 + [False] * 50)
`,
    });
    chmodSync(sandbox.path("report.py"), 0o755);
    expect(await shell(`${SETUP}; spack env activate ./env; echo typed | ./report.py -h --json`))
      .toMatchInlineSnapshot(`
      "['-h', '--json'] typed beside
      True True True True
      ['demo-leapfrog'] True
      demo-gravity
      [demo-leapfrog] True
      3 default
      https://example.com/low [low] False
      True"
    `);
  });

  test("what tspack lacks fails with its name, where it is used", async () => {
    const code = "import spack.solver.asp\nprint('imported')\nspack.solver.asp.Solver()";
    const { stdout, stderr, exitCode } = await sandbox.attempt(["python", "-c", code]);
    expect({ stdout, exitCode }).toEqual({ stdout: "imported", exitCode: 1 });
    expect(stderr).toMatch(/^Traceback.*\n.*"<string>", line 3.*spack\.solver\.asp\.Solver$/s);
  });

  test("the prompt goes on after an error, and gives the status of exit", async () => {
    const input = "from spack.spec import Spec\nSpec('a').version\nSpec('a').versions\nexit(4)\n";
    const { stdout, stderr, exitCode } = await sandbox.attempt(["python"], { input });
    expect(stderr).toContain("SpecError");
    expect({ stdout, exitCode }).toEqual({ stdout: ">>> >>> >>> [:]\n>>> ", exitCode: 4 });
  });
});
