import { chmodSync, existsSync, mkdirSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { temporarySandbox } from "../../support/temporary.ts";
import { installedNames, installedText, scripted, site } from "../install/site.ts";

test("a missing tool is reported, built in a store of its own, and then used", async () => {
  const sandbox = site({
    patch: scripted(
      'mkdir "$1/bin"; printf "#!/bin/sh\\necho own" > "$1/bin/patch"; chmod +x "$1/bin/patch"',
    ),
    user: scripted('patch > "$1/said"'),
  });
  const bin = sandbox.path("bin");
  mkdirSync(bin);
  symlinkSync(process.execPath, `${bin}/node`);
  for (const name of ["sh", "mkdir", "chmod"]) symlinkSync(`/bin/${name}`, `${bin}/${name}`);
  for (const name of ["cc", "make"]) symlinkSync("/bin/false", `${bin}/${name}`);
  sandbox.env.PATH = bin;

  const before = await sandbox.attempt(["bootstrap", "status"]);
  expect(before.exitCode).toBe(1);
  expect(before.stdout).toMatch(
    /\[FAIL\] Core tools\n.*\n.*make\n +patch .*MISSING: .*bootstrap now/,
  );

  const listed = await sandbox.attempt(["bootstrap", "status", "--json"]);
  expect([listed.exitCode, JSON.parse(listed.stdout)[2]]).toMatchObject([
    1,
    { name: "patch", path: null },
  ]);

  await sandbox.tspack("bootstrap", "disable");
  expect((await sandbox.attempt(["bootstrap", "now"])).stderr).toMatch(
    /bootstrap.yaml:2.*disabled/s,
  );
  await sandbox.tspack("bootstrap", "enable");
  await sandbox.tspack("bootstrap", "disable", "github-actions-v2");
  expect(await sandbox.tspack("bootstrap", "root")).toBe(sandbox.path(".spack/bootstrap"));
  await sandbox.tspack("bootstrap", "root", "tools");
  expect(await sandbox.tspack("bootstrap", "root")).toBe(sandbox.path("tools"));

  const { stderr, exitCode } = await sandbox.attempt(["bootstrap", "now"]);
  expect([exitCode, stderr]).toEqual([0, expect.stringContaining("No repository can build git")]);
  expect(await sandbox.tspack("bootstrap", "status")).toContain("[PASS] Core tools");
  expect((await sandbox.attempt(["bootstrap", "status", "--optional"])).exitCode).toBe(1);
  expect(await installedNames(sandbox)).toEqual([]);

  await sandbox.tspack("install", "user");
  expect(await installedText(sandbox, "user", "said")).toBe("own\n");
  expect(await sandbox.tspack("load", "--sh", "user")).not.toContain("bootstrap");

  expect(existsSync(sandbox.path("tools/tspack-store"))).toBe(true);
  await sandbox.tspack("bootstrap", "reset", "-y");
  expect(existsSync(sandbox.path("tools/tspack-store"))).toBe(false);
  expect((await sandbox.attempt(["bootstrap", "status"])).exitCode).toBe(1);
});

test("a Python that is too old is named with its version", async () => {
  const sandbox = temporarySandbox({ "old/python3": "#!/bin/sh\necho Python 3.5.2\n" });
  chmodSync(sandbox.path("old/python3"), 0o755);
  const env = { PATH: `${sandbox.path("old")}:${sandbox.env.PATH}` };
  expect(await sandbox.attempt(["bootstrap", "status", "--optional"], { env })).toMatchObject({
    exitCode: 1,
    stdout: expect.stringContaining("old/python3 is 3.5.2, not >=3.6"),
  });
});
