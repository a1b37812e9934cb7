import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, utimesSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { hasTools } from "../support/requirements.ts";
import type { Sandbox } from "../support/sandbox.ts";
import { firstRunSandbox, temporarySandbox } from "../support/temporary.ts";

const jobs = (count: number) => `config:\n  build_jobs: ${count}\n`;
const jobsIn = async (sandbox: Sandbox, ...options: string[]) =>
  parse(await sandbox.tspack(...options, "config", "get", "config")).config.build_jobs;

test("-c lies above -C, and the last -C wins, whatever the order typed", async () => {
  const sandbox = temporarySandbox({
    ".spack/config.yaml": jobs(1),
    "env/spack.yaml": "spack:\n  config:\n    build_jobs: 2\n",
    "over/config.yaml": jobs(5),
  });
  expect(await jobsIn(sandbox, "-C", "env", "-C", "over")).toBe(5);
  expect(await jobsIn(sandbox, "-C", "over", "-C", "env")).toBe(2);
  expect(await jobsIn(sandbox, "-c", "config:build_jobs:7", "-C", "over")).toBe(7);
  expect(await sandbox.tspack("-C", "over", "config", "scopes")).toMatch(/^cmd_scope_0\nuser\n/);
});

test("a setting is added, blamed and removed, and the file is then as it was", async () => {
  const before = "# mine\r\npackages:\r\n    all:\r\n        target: [x86_64]   # portable\r\n";
  const sandbox = temporarySandbox({ ".spack/packages.yaml": before });
  const file = sandbox.path(".spack/packages.yaml");
  await sandbox.tspack("config", "add", "packages:all:providers:mpi:[mvapich]");
  const blame = await sandbox.tspack("config", "blame", "packages");
  expect(blame).toMatch(
    /\.spack\/packages.yaml:6 +- mvapich\n.*defaults\/packages.yaml:\d+ +- openmpi/,
  );
  await sandbox.tspack("config", "remove", "packages:all:providers");
  expect(readFileSync(file, "utf8")).toBe(before);
});

test("additions made at the same time all arrive", async () => {
  const sandbox = temporarySandbox();
  const names = ["a", "b", "c", "d"];
  await Promise.all(
    names.map((name) => sandbox.tspack("config", "add", `mirrors:${name}:file:///${name}`)),
  );
  const { mirrors } = JSON.parse(
    await sandbox.tspack("config", "--scope", "user", "get", "--json", "mirrors"),
  );
  expect(Object.keys(mirrors).sort()).toEqual(names);
});

test("a broken file is named with its line, and can still be opened and mended", async () => {
  const sandbox = temporarySandbox({ ".spack/config.yaml": "config:\n  build_jobs: many\n" });
  const { exitCode, stderr } = await sandbox.attempt(["config", "get", "config"]);
  expect([exitCode, stderr]).toEqual([
    1,
    `==> Error: ${sandbox.path(".spack/config.yaml")}:2: config:build_jobs must be a whole number from 1 up, not "many".\nCorrect the value, or remove it.`,
  ]);
  await sandbox.attempt(["config", "edit", "config"], { env: { EDITOR: "sed -i s/many/3/" } });
  expect(await jobsIn(sandbox)).toBe(3);
});

test("update asks first, and revert undoes it", async () => {
  const before = "config:\n  install_tree: /t\n";
  const sandbox = temporarySandbox({ ".spack/config.yaml": before });
  const text = () => readFileSync(sandbox.path(".spack/config.yaml"), "utf8");
  expect((await sandbox.attempt(["config", "update", "config"])).stderr).toContain("Add -y");
  await sandbox.tspack("config", "update", "-y", "config");
  expect(text()).toBe("config:\n  install_tree:\n    root: /t\n");
  await sandbox.tspack("config", "revert", "-y", "config");
  expect(text()).toBe(before);
});

test("an included URL is checked, and fetched once", async () => {
  let requests = 0;
  const server = createServer((_request, response) => response.end((requests++, jobs(6))));
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/site.yaml`;
  const including = (sha256: string) => ({
    ".spack/include.yaml": `include:\n- path: ${url}\n  sha256: ${sha256}\n`,
  });

  const sandbox = temporarySandbox(including("0".repeat(64)));
  const { exitCode, stderr } = await sandbox.attempt(["config", "get", "config"]);
  expect([exitCode, stderr]).toEqual([
    1,
    expect.stringMatching(/include.yaml:2: .* has the sha256/),
  ]);
  expect(readdirSync(sandbox.path(".spack/includes", "0".repeat(64)))).toEqual([]);

  sandbox.write(including(createHash("sha256").update(jobs(6)).digest("hex")));
  expect([await jobsIn(sandbox), await jobsIn(sandbox), requests]).toEqual([6, 6, 2]);
});

test.runIf(hasTools("git"))(
  "an included branch is checked out, and later brought up to date",
  async () => {
    const sandbox = temporarySandbox({
      ".spack/include.yaml": "include:\n- git: ../site\n  branch: main\n  paths: [etc]\n",
    });
    const commit = (count: number) => {
      sandbox.write({ "site/etc/config.yaml": jobs(count) });
      const script =
        "git init -qb main && git add . && git -c user.name=test -c user.email=test@localhost commit -qm test";
      return sandbox.spawn("sh", ["-c", script], { cwd: sandbox.path("site") });
    };
    await commit(3);
    expect(await jobsIn(sandbox)).toBe(3);
    await commit(4);
    const [checkout] = readdirSync(sandbox.path(".spack/includes"));
    utimesSync(sandbox.path(".spack/includes", checkout), 0, 0);
    expect(await jobsIn(sandbox)).toBe(4);
    await commit(5);
    await sandbox.tspack("env", "create", "any");
    expect(await jobsIn(sandbox)).toBe(5);
  },
);

describe.runIf(hasTools("gcc", "make"))("detection", () => {
  test("a compiler is found once, described and removed", async () => {
    const sandbox = firstRunSandbox();
    const version = (await sandbox.spawn("gcc", ["-dumpfullversion"])).stdout;
    expect(await sandbox.tspack("compiler", "find")).toContain(`gcc@${version}`);
    expect(await sandbox.tspack("compiler", "find")).toContain("Found no new compilers");
    expect(await sandbox.tspack("compiler", "info", `gcc@${version}`)).toMatch(
      / cc: \/usr\/bin\/.*gcc/,
    );
    await sandbox.tspack("compiler", "remove", "-a", "gcc");
    expect(await sandbox.tspack("compilers")).not.toContain("gcc");
  });

  test("compilers.yaml is listed, and an ambiguous removal changes nothing", async () => {
    const entry = (version: number) =>
      `- compiler:\n    spec: gcc@${version}.1\n    paths: {cc: /p${version}/bin/gcc}\n`;
    const sandbox = firstRunSandbox({
      ".spack/compilers.yaml": `compilers:\n${entry(10)}${entry(9)}`,
    });
    const { exitCode, stderr } = await sandbox.attempt(["compiler", "remove", "gcc"]);
    expect([exitCode, stderr]).toEqual([1, expect.stringContaining("Several compilers match")]);
    expect(await sandbox.tspack("compiler", "list")).toBe("gcc@9.1\ngcc@10.1");
    expect(existsSync(sandbox.path(".spack/packages.yaml"))).toBe(false);
  });

  test("external find records what is in a given prefix", async () => {
    const sandbox = firstRunSandbox({
      "my tools/bin/cmake": "#!/bin/sh\necho cmake version 3.10\n",
    });
    await sandbox.tspack("external", "find", "--not-buildable", "-p", "my tools", "cmake", "gmake");
    expect(parse(readFileSync(sandbox.path(".spack/packages.yaml"), "utf8"))).toEqual({
      packages: {
        cmake: {
          externals: [{ spec: "cmake@3.10", prefix: sandbox.path("my tools") }],
          buildable: false,
        },
      },
    });
  });
});
