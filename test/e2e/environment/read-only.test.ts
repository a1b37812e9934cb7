import { expect, test } from "vitest";
import { packageRoot } from "../../../src/system/package-root.ts";
import { hasTools } from "../../support/requirements.ts";
import { tspackPath, type Sandbox } from "../../support/sandbox.ts";
import { site } from "../install/site.ts";
import { program, Project } from "./project.ts";

/** Root may write anywhere. It becomes nobody, or if nobody cannot read tspack, gives up that right. */
async function withoutRoot(sandbox: Sandbox): Promise<string[]> {
  if (process.getuid?.() !== 0) return [];
  const nobody = ["--reuid=65534", "--regid=65534", "--clear-groups"];
  const { exitCode } = await sandbox.spawn("setpriv", [...nobody, tspackPath, "--version"]);
  return exitCode === 0 ? nobody : ["--bounding-set=-all", "--inh-caps=-all"];
}

test.runIf(hasTools("setpriv", "bash"))(
  "a read-only environment can be used but not changed",
  async () => {
    const hook = `setupRunEnvironment(env, { prefix }) { env.set("APP_HOME", prefix); },`;
    const sandbox = site({ app: program("app", {}, hook), lib: program("lib") });
    const one = new Project(sandbox, "spack:\n  specs: [app]\n");
    await one.run("install");
    // This one has no view that has recorded what to set.
    await sandbox.spawn("sh", ["-c", "mkdir foreign; cp project/spack.* foreign"]);
    await sandbox.spawn("chmod", ["-R", "a+rX,a-w", "."]);
    const user = await withoutRoot(sandbox);
    const shell = (script: string) =>
      sandbox.spawn("setpriv", [
        ...user,
        "bash",
        "-ec",
        `. ${packageRoot}/share/spack/setup-env.sh; ${script}`,
      ]);

    expect((await shell("touch project/new")).stderr).toContain("Permission denied");
    expect(
      await shell(`before=$PATH; spack env activate project; app; test -d "$APP_HOME"
      spack find --format {name}; spack install > /dev/null; spack env deactivate; test "$PATH" = "$before"
      spack env activate foreign; test -n "$APP_HOME"`),
    ).toMatchObject({ stdout: "app\napp", stderr: "", exitCode: 0 });
    const { exitCode, stderr } = await shell("spack -e project add lib");
    expect([exitCode, stderr]).toEqual([
      1,
      expect.stringMatching(/^==> Error: .*permission.*project|project.*permission/is),
    ]);
    expect(stderr).not.toMatch(/\n +at /);
  },
);
