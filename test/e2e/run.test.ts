import { once } from "node:events";
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { addRepository } from "../support/site-repository.ts";
import { temporarySandbox } from "../support/temporary.ts";
import { installedNames, prefixOf, scripted, site } from "./install/site.ts";

const script = `mkdir "$1/bin"; printf '#!/bin/sh\\necho "$GREETING" "$@"; cat' > "$1/bin/hello"; chmod +x "$1/bin/hello"`;
const hook = 'setupRunEnvironment(env) { env.set("GREETING", "good day"); },';
const newSite = () => site({ hello: scripted(script, {}, hook) });

test("run installs once, and leaves standard output to the command", async () => {
  const sandbox = newSite();
  const run = () =>
    sandbox.attempt(["run", "hello", "--", "hello", "--all", "a  b"], { input: "typed" });
  const expected = { exitCode: 0, stdout: "good day --all a  b\ntyped" };
  expect(await run()).toMatchObject({ ...expected, stderr: expect.stringContaining("hello") });
  expect(await installedNames(sandbox)).toEqual(["hello"]);
  expect(await run()).toMatchObject({ ...expected, stderr: "" });

  const unknown = await sandbox.attempt(["run", "hello", "--", "helo"]);
  expect(unknown).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/Cannot run helo.*\n.*have: hello/),
  });
  expect((await sandbox.attempt(["run", "hello"])).exitCode).toBe(2);

  const sleeping = sandbox.attempt(["run", "hello", "--", "sh", "-c", "echo; exec sleep 60"]);
  await once(sleeping.stdout, "data");
  sleeping.kill("SIGTERM");
  expect((await sleeping).exitCode).toBe(143);
});

test("location finds the prefix, the recipe and a stage that was kept", async () => {
  const sandbox = newSite();
  expect(await sandbox.attempt(["location", "hello"])).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("tspack stage"),
  });
  await sandbox.tspack("install", "--keep-stage", "hello");
  const location = (...args: string[]) => sandbox.tspack("location", ...args);
  expect(await location("-i", "hello")).toBe(await prefixOf(sandbox, "hello"));
  const [recipe, stage] = [await location("-p", "hello"), await location("-s", "hello")];
  expect([`${recipe}/package.ts`, `${stage}/spack-build-out.txt`].filter(existsSync)).toHaveLength(
    2,
  );
  expect(recipe).toBe(`${await location("--repo")}/packages/hello`);
  expect(stage.startsWith(await location("-S"))).toBe(true);
  expect(await location("hello")).toBe(`${stage}/spack-src`);
});

test("in an environment it installs the locked package, not a new solve", async () => {
  const own = temporarySandbox({ "env/spack.yaml": "spack: {specs: [lib@1], view: false}" });
  addRepository(own, { lib: `versions: [{ version: "2" }, { version: "1" }]` });
  await own.tspack("-e", "env", "concretize");
  await own.tspack("-e", "env", "run", "lib", "--", "true");
  expect(await own.tspack("find", "--no-groups")).toBe("lib@1");
});
