import { execa } from "execa";
import { chmodSync, existsSync } from "node:fs";
import { join } from "node:path";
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
