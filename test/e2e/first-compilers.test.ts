import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hasTools } from "../support/requirements.ts";
import { firstRunSandbox } from "../support/temporary.ts";

describe.runIf(hasTools("gcc", "make"))("the first solve", () => {
  test("records the compilers on PATH, once", async () => {
    const sandbox = firstRunSandbox();
    const first = await sandbox.attempt(["spec", "bzip2"]);
    expect(first.stdout).toContain("gcc@");
    expect(first.stderr).toMatch(/Found .*gcc@.*recorded in/);
    expect(readFileSync(sandbox.path(".spack/packages.yaml"), "utf8")).toContain("- spec: gcc@");
    expect((await sandbox.attempt(["spec", "bzip2"])).stderr).toBe("");
  });

  test("uses them even where they cannot be recorded", async () => {
    const sandbox = firstRunSandbox({ "not-a-folder": "" });
    const env = { SPACK_USER_CONFIG_PATH: sandbox.path("not-a-folder") };
    const { stdout, stderr } = await sandbox.attempt(["spec", "bzip2"], { env });
    expect(stdout).toContain("gcc@");
    expect(stderr).toContain("cannot record");
  });

  test("takes a compiler from compilers.yaml, and looks for no other", async () => {
    const compiler = "spec: gcc@=11.1.0, paths: {cc: /usr/bin/gcc, cxx: /usr/bin/g++}";
    const sandbox = firstRunSandbox({
      ".spack/compilers.yaml": `compilers:\n- compiler: {${compiler}}\n`,
    });
    expect(await sandbox.tspack("spec", "bzip2")).toContain("gcc@11.1.0");
    expect(existsSync(sandbox.path(".spack/packages.yaml"))).toBe(false);
  });
});
