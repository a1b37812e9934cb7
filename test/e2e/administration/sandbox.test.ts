import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { describe, expect, test, vi } from "vitest";
import { recipe } from "../../python/support.ts";
import { listenLocally } from "../../support/http-server.ts";
import { hasTools } from "../../support/requirements.ts";
import { installedNames, installedText, scripted, site } from "../install/site.ts";

const confined = (settings: object = {}) => ({
  ".spack/config.yaml": `config: {sandbox: ${JSON.stringify({ enable: true, ...settings })}}`,
  "outside/secret": "kept",
});

const python = (name: string, statements: string) =>
  recipe(
    name,
    `
    has_code = False
    version("1.0")
    def setup_build_environment(self, env):
        self.remembered = "from the hook"
    def install(self, spec, prefix):
        import os
        home = os.environ["HOME"]
        ${statements}`,
  );

const typescript = (statements: string) => `import * as fs from "node:fs";
import { genericPackage } from "tspack/recipe";
export default genericPackage({
  hasCode: false,
  versions: [{ version: "1.0" }],
  async install({ prefix, env }) { ${statements} },
});`;

describe.runIf(hasTools("bwrap", "python3", "cc", "make"))("a confined build", () => {
  test("cannot write outside, from a command or from recipe code in either language", async () => {
    const sandbox = site(
      {
        base: scripted('echo base > "$1/file"'),
        shell: scripted('echo spoilt > "$HOME/outside/secret"'),
        native: typescript('fs.writeFileSync(`${env.HOME}/outside/secret`, "spoilt");'),
        snake: python("Snake", 'open(home + "/outside/secret", "w")'),
        neighbour: scripted('echo spoilt > "$(echo "$1"/../base-*)/file"', {
          dependencies: [{ spec: "base" }],
        }),
      },
      confined(),
    );
    const { exitCode, stderr } = await sandbox.attempt([
      "install",
      "shell",
      "native",
      "snake",
      "neighbour",
    ]);
    expect(exitCode).toBe(1);
    expect(stderr.match(/config:sandbox:allow_write/g)).toHaveLength(4);
    expect(stderr).toMatch(/native\/package\.ts:6/);
    expect(readFileSync(sandbox.path("outside/secret"), "utf8")).toBe("kept");
    expect(await installedNames(sandbox)).toEqual(["base"]);
    expect(await installedText(sandbox, "base", "file")).toBe("base\n");
  });

  test("writes to its stage, its prefix, a /tmp of its own and what is allowed", async () => {
    const sandbox = site(
      {
        shell: scripted(
          'cat "$HOME/outside/secret" > staged; cp staged "$(mktemp)"; cp staged "$1"; cp staged "$HOME/cache"',
        ),
        native: typescript(
          'console.log("{chatter"); fs.writeFileSync(`${prefix}/file`, "native"); setInterval(() => {}, 99);',
        ),
        snake: python("Snake", 'open(prefix.file, "w").write(self.remembered + self.added)'),
      },
      {
        ...confined({ allow_write: ["~/cache", "/no/such/folder"] }),
        "cache/old": "",
        ".spack/packages.yaml": "packages: {snake: {package_attributes: {added: ' and config'}}}",
      },
    );
    expect(await sandbox.tspack("install", "-v", "shell", "native", "snake")).toContain("{chatter");
    expect(await installedText(sandbox, "snake", "file")).toBe("from the hook and config");
    expect(readFileSync(sandbox.path("cache/staged"), "utf8")).toBe("kept");
  });

  test("reads only the system, its dependencies and allow_read once that is set", async () => {
    const sandbox = site(
      {
        snake: python(
          "Snake",
          'open(prefix.file, "w").write(str([os.path.exists(home + name) for name in ("/outside/secret", "/shown/file")]))',
        ),
      },
      { ...confined({ allow_read: ["~/shown"], allow_network: false }), "shown/file": "" },
    );
    // Clusters often reach the store through a link.
    mkdirSync(sandbox.path("elsewhere"));
    symlinkSync(sandbox.path("elsewhere"), sandbox.instance);
    await sandbox.tspack("install", "snake", "demo-gravity");
    expect(await installedText(sandbox, "snake", "file")).toBe("[False, True]");
  });

  test.each([true, false])("reaches a server if allow_network is %s", async (allowed) => {
    const port = await listenLocally(createServer());
    const caller = scripted(
      `bash -c ': < /dev/tcp/127.0.0.1/${port}' && said=true || said=false; echo $said > "$1/file"`,
    );
    const sandbox = site({ caller }, confined({ allow_network: allowed }));
    await sandbox.tspack("install", "caller");
    expect(await installedText(sandbox, "caller", "file")).toBe(`${allowed}\n`);
  });

  test.each(["SIGINT", "SIGKILL"] as const)("ends with tspack on %s", async (signal) => {
    const slow = scripted(
      'exec 9> "$HOME/cache/lock"; flock 9; touch "$HOME/cache/started"; sleep 300',
    );
    const sandbox = site({ slow }, { ...confined({ allow_write: ["~/cache"] }), "cache/lock": "" });
    const running = sandbox.attempt(["install", "slow"]);
    await vi.waitUntil(() => existsSync(sandbox.path("cache/started")), { timeout: 60_000 });
    running.kill(signal);
    expect((await running).exitCode).toBe(signal === "SIGINT" ? 130 : undefined);
    expect((await sandbox.spawn("flock", ["-w", "60", "cache/lock", "true"])).exitCode).toBe(0);
  });
});

test.each([
  ["absent", {}, "bwrap is not on PATH"],
  [
    "refused by the kernel",
    { "bin/bwrap": "#!/bin/sh\necho 'bwrap: No permissions' >&2; exit 1" },
    "No permissions",
  ],
])("a sandbox that is %s is an error, and nothing is built", async (_, files, message) => {
  const sandbox = site({ app: scripted('touch "$HOME/ran"') }, { ...confined(), ...files });
  mkdirSync(sandbox.path("bin"), { recursive: true });
  symlinkSync(process.execPath, sandbox.path("bin/node"));
  const { exitCode, stderr } = await sandbox.attempt(["install", "app"], {
    env: { PATH: sandbox.path("bin") },
  });
  expect(exitCode).toBe(1);
  expect(stderr).toContain(message);
  expect(stderr).toContain("config:sandbox:enable");
  expect(existsSync(sandbox.path("ran"))).toBe(false);
});
