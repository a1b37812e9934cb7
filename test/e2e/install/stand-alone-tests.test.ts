import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hasTools } from "../../support/requirements.ts";
import { scripted, site } from "./site.ts";

test("stand-alone tests run in the test environment, and their results are kept", async () => {
  const tool = (name: string) =>
    `mkdir "$1/bin"; echo 'echo ${name} ran' > "$1/bin/${name}"; chmod +x "$1/bin/${name}"`;
  const dependencies = [
    { spec: "helper", type: "run" },
    { spec: "builder", type: "build" },
  ];
  const sandbox = site({
    helper: scripted(tool("helper")),
    builder: scripted(tool("builder")),
    app: scripted(
      tool("app"),
      { dependencies },
      'tests: { runs: ({ run }) => run("sh", ["-ec", "app; helper; ! command -v builder"]) },',
    ),
    flaky: scripted(
      "true",
      {},
      'tests: { bad: ({ run }) => run("false"), hangs: ({ run }) => run("sleep", ["200"]) },',
    ),
  });
  await sandbox.tspack("install", "app", "flaky");
  expect(await sandbox.tspack("test", "list")).toMatch(/^\w{7} app@1.0\n\w{7} flaky@1.0$/);
  sandbox.write({ "empty/spack.yaml": "spack: {}" });
  expect(await sandbox.tspack("-e", "empty", "test", "list")).toBe("");
  expect(await sandbox.tspack("test", "run", "--alias", "good", "app")).toContain(
    "= 1 passed of 1 spec =",
  );
  expect(await sandbox.tspack("test-env", "app", "--", "sh", "-c", "helper")).toBe("helper ran");

  const all = await sandbox.attempt([
    "test",
    "run",
    "--alias=all",
    "--timeout=2",
    "--log-file=r.xml",
  ]);
  expect([all.exitCode, all.stdout]).toEqual([
    1,
    expect.stringContaining("1 passed, 2 no_tests, 1 failed of 4"),
  ]);
  expect(readFileSync(sandbox.path("r.xml"), "utf8")).toMatch(
    /<failure message="bad: .*\ntimed out after 2 s/,
  );
  expect(await sandbox.tspack("test", "results", "-l", "good")).toMatch(
    /app-1.0-\w{7} PASSED[^]*app ran\nhelper ran/,
  );
  expect((await sandbox.tspack("test", "results", "-f", "all")).match(/ \w+-1.0/g)).toEqual([
    " flaky-1.0",
  ]);
  expect(
    (await sandbox.tspack("test", "results", "all", "--", "helper")).match(/ \w+-1.0/g),
  ).toEqual([" helper-1.0"]);

  await sandbox.tspack("test", "remove", "-y", "all");
  expect(await sandbox.tspack("test", "find")).toBe("good");
  expect((await sandbox.attempt(["test", "results", "god"])).stderr).toContain(
    "Did you mean good?",
  );
});

describe.runIf(hasTools("python3"))("a package.py", () => {
  test("has its test_ methods run, and may skip them", async () => {
    const recipe = (name: string, body: string) => `from spack.package import *
class ${name}(Package):
    has_code = False
    version("1.0")
    def install(self, spec, prefix):
        touch(prefix.made)
    def test_it(self):
        """what it checks"""
        ${body}
`;
    const sandbox = site({
      good: recipe("Good", 'which("ls")(self.prefix.made)'),
      shy: recipe("Shy", 'raise SkipTest("not here")'),
      bad: recipe("Bad", 'assert False, "wrong answer"'),
    });
    await sandbox.tspack("install", "good", "shy", "bad");
    const { stdout, stderr } = await sandbox.attempt(["test", "run"]);
    expect(stdout).toMatch(/bad-\S+ FAILED\n.*good-\S+ PASSED\n.*shy-\S+ SKIPPED/);
    expect(stderr).toContain("wrong answer");
  });
});
