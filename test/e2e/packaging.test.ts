import { execa } from "execa";
import { chmodSync, existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, test } from "vitest";
import { packageRoot } from "../../src/system/package-root.ts";
import { hasTools, preparedPath } from "../support/requirements.ts";
import type { Sandbox } from "../support/sandbox.ts";
import { firstRunSandbox } from "../support/temporary.ts";

const NOBODY = 65534;

/** Left by test/setup-npm-cache.sh. */
const cacheMarker = preparedPath("npm-cache-filled");

function npm(args: string[], cwd: string) {
  const env = {
    npm_config_offline: "true",
    npm_config_audit: "false",
    npm_config_fund: "false",
    npm_config_update_notifier: "false",
  };
  return execa("npm", args, { cwd, env });
}

/** Runs the README's first command as a user who cannot write to the installation. */
async function runMainJob(sandbox: Sandbox, folder: string, program: string): Promise<string> {
  await execa("chmod", ["-R", "a+rX,a-w", folder]);
  for (const path of [sandbox.root, sandbox.env.TMPDIR]) chmodSync(path, 0o777);
  const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  const env = { PATH: sandbox.env.PATH, HOME: sandbox.root, TMPDIR: sandbox.env.TMPDIR };
  const { stdout } = await execa(program, ["run", "demo-orbit", "--", "orbit"], {
    ...user,
    env,
    extendEnv: false,
    cwd: sandbox.root,
  });
  return stdout;
}

describe.runIf(hasTools(cacheMarker, "npm", "gcc", "g++", "make"))("the npm package", () => {
  test("installs from its tarball, runs the main job, and exports the library", async () => {
    const sandbox = firstRunSandbox();
    // Packing must not rebuild the files that other tests are running.
    const { stdout: tarball } = await npm(
      ["pack", "--silent", "--ignore-scripts", "--pack-destination", sandbox.root],
      packageRoot,
    );
    const prefix = sandbox.path("global");
    await npm(
      ["install", "--global", "--prefix", prefix, sandbox.path(tarball.split("\n").at(-1)!)],
      sandbox.root,
    );
    expect(existsSync(join(prefix, "bin/spack"))).toBe(false);
    expect(await runMainJob(sandbox, prefix, join(prefix, "bin/tspack"))).toMatch(/orbit/i);
    const script =
      'import { parseSpecs } from "tspack"; console.log(String(parseSpecs("zlib +pic @1.3")[0]));';
    const { stdout } = await execa(process.execPath, ["--input-type=module", "-e", script], {
      cwd: join(prefix, "lib"),
    });
    expect(stdout).toBe("zlib@1.3+pic");
  });

  test.runIf(hasTools("git") && existsSync(join(packageRoot, ".git")))(
    "installs from a git URL",
    async () => {
      const sandbox = firstRunSandbox();
      const prefix = sandbox.path("global");
      await npm(
        ["install", "--global", "--prefix", prefix, `git+file://${packageRoot}`],
        sandbox.root,
      );
      expect(await runMainJob(sandbox, prefix, join(prefix, "bin/tspack"))).toMatch(/orbit/i);
      expect(existsSync(join(prefix, "lib/node_modules/tspack/dist/types/recipe/api.d.ts"))).toBe(
        true,
      );
    },
  );
});

/** A PATH with all of this machine's programs but Node. */
function pathWithoutNode(sandbox: Sandbox): string {
  const folder = sandbox.path("programs");
  mkdirSync(folder);
  for (const name of readdirSync("/usr/bin").filter((one) => !/^node/.test(one)))
    symlinkSync(join("/usr/bin", name), join(folder, name));
  return folder;
}

test.runIf(hasTools("npm", "tar", "gcc", "g++", "make"))(
  "the standalone archive runs anywhere, without Node",
  async () => {
    const sandbox = firstRunSandbox();
    // Not through npm, which would rebuild the files that other tests are running.
    const script = ["scripts/run-ts.js", "scripts/standalone.ts", sandbox.path("out")];
    const { stdout: archive } = await execa(process.execPath, script, { cwd: packageRoot });
    const folder = sandbox.path("a folder");
    mkdirSync(folder);
    await execa("tar", ["-xf", archive, "-C", folder]);
    const root = join(folder, basename(archive, ".tar.gz"));
    symlinkSync(join(root, "bin/tspack"), sandbox.path("link"));
    sandbox.env.PATH = pathWithoutNode(sandbox);
    expect(await runMainJob(sandbox, folder, sandbox.path("link"))).toMatch(/orbit/i);

    const session = '. "$0/share/spack/setup-env.sh"; tspack load demo-orbit; command -v orbit';
    const env = { PATH: sandbox.env.PATH, HOME: sandbox.root };
    const { stdout } = await execa("bash", ["-ec", session, root], { env, extendEnv: false });
    expect(stdout).toMatch(/demo-orbit.*\/bin\/orbit$/);
  },
);
