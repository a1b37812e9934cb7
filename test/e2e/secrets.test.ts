import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { pythonRepository } from "../support/python-recipes.ts";
import { hasTools } from "../support/requirements.ts";
import type { Sandbox } from "../support/sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";

const env = {
  MIRROR_PW: "hush1",
  UNRELATED: "hush-unrelated",
  SSHPASS: "hush2",
  KEY_TEXT: "hush-first-line\nhush-second-line",
  EXTRA_ARGS: "hush-inherited-part",
};

function site(files: Record<string, string> = {}): Sandbox {
  const sandbox = temporarySandbox();
  const sha256 = createHash("sha256").update("source").digest("hex");
  const tool = `
    has_code = True
    version("2.0", url="file://${sandbox.path("tool.txt")}", sha256="${sha256}", expand=False)
    homepage = "https://me:hush-login@example.com/tool?token=hush-token"
    def setup_build_environment(self, env):
        env.append_flags("EXTRA_ARGS", "-g")
    def install(self, spec, prefix):
        import os
        os.system("env; echo $MIRROR_PW")
        touch(prefix.tool)
        assert "FAIL" not in os.environ, os.environ["UNRELATED"]`;
  sandbox.write({
    ...pythonRepository("repo", { tool }),
    "tool.txt": "source",
    ".spack/repos.yaml": `repos: {tests: ${sandbox.path("repo/spack_repo/tests")}}`,
    ".spack/mirrors.yaml": `mirrors::
      team: {url: ${sandbox.path("cache")}, signed: false, access_pair: {id: me, secret_variable: MIRROR_PW}}`,
    ...files,
  });
  return sandbox;
}

const shell = async (sandbox: Sandbox, script: string): Promise<string> =>
  (await sandbox.spawn("sh", ["-c", script])).stdout;

describe.runIf(hasTools("python3"))("what leaves the machine", () => {
  it("holds nothing of the session, in a report, a prefix or a pushed archive", async () => {
    const sandbox = site();
    const install = (report: string, more = {}) =>
      sandbox.attempt(["install", "--monitor-save-local", "--log-file", report, "tool"], {
        env: { ...env, ...more },
      });
    expect((await install("failed.xml", { FAIL: "1" })).exitCode).toBe(1);
    expect((await install("passed.xml")).exitCode).toBe(0);
    const prefix = await sandbox.tspack("location", "-i", "tool");
    const record = `${prefix}/.spack/spack-build-env.txt`;
    expect(readFileSync(record, "utf8")).toContain(
      'export EXTRA_ARGS=-g"${EXTRA_ARGS:+ $EXTRA_ARGS}";',
    );
    const leaks = (paths: string) =>
      shell(sandbox, `find ${paths} -type f -exec gzip -cdf {} + | grep -ao 'hush[a-z0-9-]*'`);
    expect(await leaks(`${prefix} failed.xml passed.xml .spack/reports`)).toBe("");
    expect(readFileSync(sandbox.path("failed.xml"), "utf8")).toContain("UNRELATED=[$UNRELATED]");

    writeFileSync(record, "TOKEN=hush-recorded-by-spack; export TOKEN\n");
    writeFileSync(`${prefix}/.spack/spack-build-out.txt`, "curl -u me:hush-logged-by-spack\n");
    expect((await sandbox.attempt(["buildcache", "push", "team", "tool"], { env })).exitCode).toBe(
      0,
    );
    expect(await leaks("cache")).toBe("");
  });

  it("keeps a private package's mode in each copy", async () => {
    const sandbox = site({
      "scratch/.keep": "",
      "private/packages.yaml": "packages: {tool: {permissions: {read: group}}}",
      "private/config.yaml": "config: {'build_stage:': [$HOME/scratch]}",
    });
    const run = async (line: string) =>
      expect((await sandbox.attempt(["-C", "private", ...line.split(" ")], { env })).exitCode).toBe(
        0,
      );
    await run("install --keep-stage --log-file report.xml tool");
    await run("buildcache push team tool");
    await run("mirror create -d sources tool");
    await run("module tcl refresh -y");
    const modes = (script: string) => shell(sandbox, `stat -c %a $(${script})`);
    expect(await modes("ls report.xml")).toBe("640");
    expect(await modes("find scratch -name 'spack-stage-tool-*'")).toBe("700");
    expect(await modes("find instance/var/spack/cache sources -type f")).toBe("640\n640");
    expect(await modes("ls -S cache/blobs/sha256/*/* | head -1")).toBe("640");
    expect(await modes("find instance/share/spack/modules -path '*/tool/*'")).toBe("640");
  });
});
