import { once } from "node:events";
import { readdirSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { installNodes, makeNode } from "../support/installed.ts";
import { pausedAt } from "../support/pause.ts";
import { tspackPath } from "../support/sandbox.ts";
import { stock } from "../support/stocked-sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";

const zlib = makeNode("zlib");
const cmake = makeNode("cmake", { l: [makeNode("curl")] });
const png = makeNode("png", { l: [zlib] });
const app = makeNode("app", { b: [cmake], r: [png] });

async function setUp(roots = [app]) {
  const sandbox = temporarySandbox();
  const store = await stock(sandbox, roots);
  /** The installed names, after checking that each has its files. */
  const installed = () => {
    store.refresh();
    const records = store.records();
    for (const { path, name } of records) expect(readdirSync(`${path}/bin`)).toEqual([name]);
    return records
      .map(({ name }) => name)
      .sort()
      .join(" ");
  };
  return { sandbox, store, installed };
}

test("uninstall refuses what is needed, unless told what to do about it", async () => {
  const { sandbox, installed } = await setUp();
  const refused = await sandbox.attempt(["uninstall", "-y", "zlib"]);
  expect(refused).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/app@1.0[^]*png@1.0[^]*--dependents/),
  });
  await sandbox.tspack("uninstall", "-y", "cmake");
  await sandbox.tspack("uninstall", "-yf", "png");
  expect(installed()).toBe("app curl zlib");
  expect(await sandbox.tspack("uninstall", "-y", "--dependents", "zlib")).toMatch(
    /uninstalled app.*\n.*uninstalled zlib/,
  );
  expect(installed()).toBe("curl");
});

test("uninstall needs agreement, and --all for several matches", async () => {
  const { sandbox, installed } = await setUp([zlib, makeNode("zlib@2"), cmake]);
  expect(await sandbox.attempt(["uninstall", "cmake"])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("-y"),
  });
  expect(await sandbox.attempt(["uninstall", "-y", "cmake", "zlib"])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("--all"),
  });
  expect((await sandbox.attempt(["uninstall", "-y"])).exitCode).toBe(2);
  expect(installed()).toBe("cmake curl zlib zlib");
  await sandbox.tspack("uninstall", "-ay", "zlib");
  expect(installed()).toBe("cmake curl");
  await sandbox.tspack("uninstall", "-ay");
  expect(installed()).toBe("");
});

test("a failing pre_uninstall hook keeps the package", async () => {
  const { sandbox, installed } = await setUp([zlib]);
  sandbox.write({ ".spack/hooks.yaml": "hooks:\n  pre_uninstall: [/bin/false]\n" });
  expect(await sandbox.attempt(["uninstall", "-y", "zlib"])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("pre_uninstall hook failed"),
  });
  expect(installed()).toBe("zlib");
});

test("gc keeps what explicit packages need", async () => {
  const { sandbox, installed } = await setUp();
  expect(await sandbox.tspack("gc", "-y", "-b")).toContain("no unused specs");
  await sandbox.tspack("gc", "-y", "cmake");
  expect(installed()).toBe("app curl png zlib");
  await sandbox.tspack("gc", "-y");
  expect(installed()).toBe("app png zlib");
});

test("gc passes over a package that a build is using, and what that needs", async () => {
  const { sandbox, store, installed } = await setUp();
  const lock = await store.lockPrefix(cmake, "shared");
  expect(await sandbox.tspack("gc", "-y")).toMatch(/Kept cmake.*\n.*Kept curl/);
  lock.release();
  expect(installed()).toBe("app cmake curl png zlib");
});

test("uninstall waits for a build, says so, and then spares what the build needs", async () => {
  const { sandbox, store, installed } = await setUp([zlib]);
  const lock = await store.lockPrefix(zlib, "shared");
  const running = sandbox.attempt(["uninstall", "-y", "zlib"]);
  expect(String(await once(running.stderr, "data"))).toMatch(/Waiting .* zlib\//);
  await installNodes(store, [png]);
  lock.release();
  expect(await running).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("now needed by png"),
  });
  expect(installed()).toBe("png zlib");
});

test("a dependent recorded at the last moment still saves a package", async () => {
  const { sandbox, store, installed } = await setUp([zlib]);
  const paused = await pausedAt(sandbox, "uninstall:before-remove", ["uninstall", "-y", "zlib"]);
  await installNodes(store, [png]);
  expect((await paused.resume()).exitCode).toBe(1);
  expect(installed()).toBe("png zlib");
});

test("readers do not wait for a writer", async () => {
  const { sandbox } = await setUp([zlib]);
  const paused = await pausedAt(sandbox, "database:before-write", ["uninstall", "-y", "zlib"]);
  expect(await sandbox.tspack("find", "--format", "{name}")).toBe("zlib");
  expect(await sandbox.tspack("load", "--sh", "zlib")).toContain(zlib.hash);
  expect((await paused.resume()).exitCode).toBe(0);
});

test("run keeps its package from being collected, and passes on the command's status", async () => {
  const { sandbox, installed } = await setUp();
  const inner = `cmake; "$0" gc -y >/dev/null; exit 7`;
  const result = await sandbox.attempt(["run", "cmake", "--", "sh", "-c", inner, tspackPath]);
  expect(result).toMatchObject({ exitCode: 7, stdout: "cmake 1.0" });
  expect(installed()).toBe("app cmake curl png zlib");
});

test("a package whose prefix was deleted by hand cannot be loaded", async () => {
  const { sandbox, store } = await setUp([zlib]);
  rmSync(store.prefixOf(zlib), { recursive: true });
  expect(await sandbox.attempt(["load", "--sh", "zlib"])).toMatchObject({
    exitCode: 1,
    stdout: "",
    stderr: expect.stringContaining(`is gone: ${store.prefixOf(zlib)}`),
  });
});
