import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { pythonRepository } from "../support/python-recipes.ts";
import { recipeText } from "../support/recipes.ts";
import { hasTools } from "../support/requirements.ts";
import type { Sandbox } from "../support/sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";

const RECORD = ".spack/tspack-run-environment.json";
const NO_PYTHON = { SPACK_PYTHON: "/absent" };

const withHook = (...lines: string[]): string => `
    def install(self, spec, prefix):
        mkdirp(prefix.bin)
        with open(prefix.join("vars.sh"), "w") as script:
            script.write(f"export VENDOR_ROOT={prefix} WHOSE=$HOME")
    def setup_run_environment(self, env):
        import os, subprocess
${lines.map((line) => `        ${line}`).join("\n")}`;

function site(bodies: Record<string, string>): Sandbox {
  const sandbox = temporarySandbox();
  sandbox.write({
    ...pythonRepository("repo", bodies),
    ".spack/repos.yaml": `repos: {tests: ${sandbox.path("repo/spack_repo/tests")}}`,
    "e/spack.yaml": `spack: {specs: [${Object.keys(bodies)}], view: true}`,
  });
  return sandbox;
}

/** The value of `name` after the shell code of `command`, and any warning. */
async function valueAfter(sandbox: Sandbox, command: string, name: string, env = {}) {
  const { stdout, stderr } = await sandbox.attempt([...command.split(" "), "--sh"], { env });
  const shell = await sandbox.spawn("sh", ["-c", `${stdout}\necho "$${name}"`], { env });
  return shell.stdout + stderr;
}

describe.runIf(hasTools("python3"))("run hooks", () => {
  it("see the session of whoever loads, and leave the installer's out of the record", async () => {
    const sandbox = site({
      reads: withHook(`env.set("READ", os.environ["WHO"])`),
      runs: withHook(`env.set("RAN", subprocess.getoutput("echo $WHO"))`),
      opens: withHook(`env.set("OPENED", open("/proc/self/environ").read().count("bob"))`),
    });
    await sandbox.attempt(["-e", "e", "install"], { env: { WHO: "alice" } });
    const bob = { WHO: "bob" };
    expect(await valueAfter(sandbox, "load reads", "READ", bob)).toBe("bob");
    expect(await valueAfter(sandbox, "load runs", "RAN", bob)).toBe("bob");
    expect(await valueAfter(sandbox, "load opens", "OPENED", bob)).toBe("1");
    expect(await valueAfter(sandbox, "env activate ./e", "READ", bob)).toBe("bob");
    const found = await sandbox.spawn("grep", ["-rl", "alice", "instance", "e"]);
    expect(found.stdout).toBe("");
  });

  it("need no Python while they are plain and unchanged, and follow a mended recipe", async () => {
    const hook = (mode: string) => ({
      tool: withHook(`if os.path.isdir(self.prefix.bin): env.set("MODE", "${mode}")`),
    });
    const sandbox = site(hook("old"));
    await sandbox.tspack("-e", "e", "install");
    // The same text with new times, as after a fresh clone.
    sandbox.write(pythonRepository("repo", hook("old")));
    for (const command of ["load tool", "env activate ./e"])
      expect(await valueAfter(sandbox, command, "MODE", NO_PYTHON)).toBe("old");

    sandbox.write(pythonRepository("repo", hook("new")));
    for (const env of [{}, NO_PYTHON]) {
      for (const command of ["env activate ./e", "load tool"])
        expect(await valueAfter(sandbox, command, "MODE", env)).toBe("new");
    }
    rmSync(sandbox.path("repo/spack_repo/tests/packages/tool"), { recursive: true });
    expect(await valueAfter(sandbox, "load tool", "MODE")).toBe("new");
  });

  it("give a module all that a script sets, though the writer's shell had it", async () => {
    const sourcing = `EnvironmentModifications.from_sourcing_file(self.prefix.join("vars.sh"))`;
    const sandbox = site({ vendor: withHook(`env.extend(${sourcing})`) });
    await sandbox.tspack("install", "vendor");
    const prefix = await sandbox.tspack("location", "-i", "vendor");
    await sandbox.attempt(["module", "tcl", "refresh", "-y"], { env: { VENDOR_ROOT: prefix } });
    const path = await sandbox.tspack("module", "tcl", "find", "--full-path", "vendor");
    expect(readFileSync(path, "utf8")).toContain(`setenv VENDOR_ROOT {${prefix}}`);
  });

  it("are not taken from a record that names no inputs, unless the recipe is gone", async () => {
    const sandbox = site({ tool: withHook(`env.set("LOGS", os.environ["WHO"])`) });
    await sandbox.tspack("install", "tool");
    const prefix = await sandbox.tspack("location", "-i", "tool");
    const own = [{ action: "set", name: "LOGS", value: "alice" }];
    writeFileSync(`${prefix}/${RECORD}`, JSON.stringify({ prefix, own, fromDependencies: {} }));
    const withoutRecipe = "-c repos::{} load tool";
    expect(await valueAfter(sandbox, withoutRecipe, "LOGS")).toMatchInlineSnapshot(
      `"alice==> Warning: The run hooks of tool could not run, so only what is on record applies. No repository in use has the recipe of tool."`,
    );
    expect(await valueAfter(sandbox, "load tool", "LOGS", { WHO: "bob" })).toBe("bob");
  });

  it("of a package.ts follow the same rule", async () => {
    const sandbox = site({});
    sandbox.write({
      "repo/spack_repo/tests/packages/typed/package.ts": recipeText(
        `versions: [{ version: "1" }],
        setupRunEnvironment: (env) => env.set("READ", process.env.WHO ?? "")`,
        "bundle",
      ),
    });
    await sandbox.attempt(["install", "typed"], { env: { WHO: "alice" } });
    expect(await valueAfter(sandbox, "load typed", "READ", { WHO: "bob" })).toBe("bob");
  });
});
