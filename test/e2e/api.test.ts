import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { packageRoot } from "../../src/system/package-root.ts";
import { recipe } from "../python/support.ts";
import { recipeText } from "../support/recipes.ts";
import type { Sandbox } from "../support/sandbox.ts";
import { addRepository } from "../support/site-repository.ts";
import { temporarySandbox } from "../support/temporary.ts";

function site(): Sandbox {
  const sandbox = temporarySandbox({ ".spack/mirrors.yaml": "mirrors:: {}" });
  addRepository(sandbox, {
    lib: `versions: [{ version: "2.0" }, { version: "1.0" }], description: "A library"`,
    app: `dependencies: ["lib"], setupRunEnvironment: (env) => env.set("APP_MODE", "fast")`,
  });
  const running = (script: string) =>
    recipeText(
      `versions: [{ version: "1.0" }], directory: ".", install: ({ run }) => run("sh", ["-c", "${script}"])`,
      "generic",
    );
  sandbox.write({
    "recipes/packages/broken/package.ts": running("exit 1"),
    "recipes/packages/endless/package.ts": running("echo started; exec sleep 600"),
  });
  mkdirSync(sandbox.path("node_modules"));
  symlinkSync(packageRoot, sandbox.path("node_modules/tspack"));
  return sandbox;
}

/** Runs `body` in a program of its own, which must print nothing but the value that it returns. */
async function program(sandbox: Sandbox, body: string) {
  sandbox.write({
    "program.mjs": `import { openTspack, TspackError } from "tspack";
      const failure = (call) => call.then(() => "succeeded", (error) => error);
      console.log(JSON.stringify(await (async () => { ${body} })()));`,
  });
  const { exitCode, stdout, stderr } = await sandbox.spawn(process.execPath, ["program.mjs"]);
  expect({ exitCode, stderr }).toEqual({ exitCode: 0, stderr: "" });
  return JSON.parse(stdout);
}

const json = async (sandbox: Sandbox, ...args: string[]) =>
  JSON.parse(await sandbox.tspack(...args, "--json"));

test("a program installs, finds, loads and removes, and gets what --json prints", async () => {
  const sandbox = site();
  const got = await program(
    sandbox,
    `const events = [];
    const tspack = await openTspack({ onEvent: (event) => events.push(event) });
    const { roots } = await tspack.concretize("app ^lib@1.0");
    const { packages } = await tspack.install({ specs: ["app ^lib@1.0"], jobs: 2 });
    return {
      roots,
      packages,
      finished: events.filter(({ kind }) => kind === "finished").map((one) => one.package.name),
      again: await tspack.install({ specs: ["app"] }),
      found: await tspack.find(),
      none: await tspack.find("broken"),
      recipe: await tspack.recipe("lib"),
      variables: await tspack.runEnvironment("app"),
      config: await tspack.config("repos"),
    };`,
  );
  expect(got.roots).toEqual([await json(sandbox, "spec", "app", "^lib@1.0")]);
  expect(got.finished).toEqual(["lib", "app"]);
  expect(got.packages.map(({ prefix }) => existsSync(prefix))).toEqual([true, true]);
  expect(got.again).toEqual(await json(sandbox, "install", "app"));
  expect(got.again.packages).toMatchObject([{ name: "app", status: "found" }]);
  expect(got.found).toEqual(await json(sandbox, "find"));
  expect(got.none).toEqual([]);
  expect(got.recipe).toEqual(await json(sandbox, "info", "lib"));
  expect(got.variables).toMatchObject({ APP_MODE: "fast", HOME: sandbox.root });
  expect(got.config).toEqual(await json(sandbox, "config", "get", "repos"));

  const removal = await program(
    sandbox,
    `const tspack = await openTspack();
    const { code } = await failure(tspack.uninstall("lib"));
    const { packages } = await tspack.uninstall("lib", { dependents: true });
    return [code, packages.map(({ name }) => name).sort(), await tspack.find()];`,
  );
  expect(removal).toEqual(["STILL_NEEDED", ["app", "lib"], []]);
});

test("two instances in one process keep to their own environments and stores", async () => {
  const sandbox = site();
  sandbox.write({
    "one/spack.yaml": "spack: {specs: [lib@1.0]}",
    "two/spack.yaml": "spack: {specs: [lib@2.0]}",
  });
  const got = await program(
    sandbox,
    `const state = () => JSON.stringify([process.env, process.cwd(), process.eventNames().map(String)]);
    const before = state();
    const both = await Promise.all(["one", "two"].map(async (name) => {
      const variables = { ...process.env, TSPACK_HOME: process.cwd() + "/home-" + name };
      const tspack = await openTspack({ environment: ".", workingDirectory: name, variables });
      const { packages } = await tspack.install();
      return packages.map(({ version, prefix }) => [version, /home-\\w+/.exec(prefix)[0]]);
    }));
    return { both, isUntouched: state() === before };`,
  );
  expect(got).toEqual({ both: [[["1.0", "home-one"]], [["2.0", "home-two"]]], isUntouched: true });
  for (const name of ["one", "two"])
    expect(existsSync(sandbox.path(name, "spack.lock"))).toBe(true);
});

test("a signal stops a build, and the store then takes another install", async () => {
  const got = await program(
    site(),
    `const controller = new AbortController();
    const onEvent = ({ kind, output }) =>
      kind === "output" && String(output).includes("started") && controller.abort("enough");
    const tspack = await openTspack({ onEvent });
    const reason = await failure(tspack.install({ specs: ["endless"], signal: controller.signal }));
    await tspack.install({ specs: ["lib"] });
    return [reason, (await tspack.find()).map(({ name }) => name)];`,
  );
  expect(got).toEqual(["enough", ["lib"]]);
});

test("a misspelt option is refused", async () => {
  const body = `const tspack = await openTspack();
    const calls = [openTspack({ enviroment: "e" }), tspack.install({ spec: ["lib"] })];
    return (await Promise.all(calls.map(failure))).map(({ message, hint }) => [message, hint]);`;
  expect(await program(site(), body)).toEqual([
    ['openTspack has no option "enviroment".', "Did you mean environment?"],
    ['install has no option "spec".', "Did you mean specs?"],
  ]);
});

test("a listener that rejects ends the call, and not the program", async () => {
  const body = `const tspack = await openTspack({ onEvent: async () => { throw new Error("full"); } });
    return (await failure(tspack.install({ specs: "endless" }))).message;`;
  expect(await program(site(), body)).toBe("full");
});

test("a value of the wrong kind is refused before anything is done", async () => {
  const body = `const tspack = await openTspack();
    await tspack.install({ specs: "app" });
    const calls = [
      openTspack({ config: "config:build_jobs:4" }),
      tspack.uninstall("lib", { force: "false" }),
      tspack.install({ specs: "app", useBuildCache: "olny" }),
      tspack.install("app"),
      tspack.concretize({ specs: ["app"] }),
      tspack.find([1]),
    ];
    const errors = await Promise.all(calls.map(failure));
    return [...errors.map(({ code, message }) => code + " " + message), (await tspack.find()).length];`;
  expect(await program(site(), body)).toEqual([
    "USAGE config must be a list of texts.",
    "USAGE force must be true or false.",
    "USAGE useBuildCache must be one of auto, only, never.",
    "USAGE The options of install must be an object.",
    "USAGE specs must be a text or a list of them.",
    "USAGE specs must be a text or a list of them.",
    2,
  ]);
});

test.runIf(existsSync("/proc/self/fd"))("a call leaves no file or pipe open", async () => {
  const sandbox = site();
  await sandbox.tspack("install", "app");
  await sandbox.tspack("buildcache", "push", "--unsigned", "--update-index", "./cache", "app");
  sandbox.write({
    ".spack/mirrors.yaml": `mirrors:: {cache: {url: ${sandbox.path("cache")}, signed: false}}`,
    "project/spack.yaml": "spack: {specs: [app]}",
    "recipes/packages/snake/package.py": recipe(
      "Snake",
      `
      has_code = False
      version("1")
      def install(self, spec, prefix):
          touch(prefix.file)`,
    ),
  });
  const body = `const { readdirSync } = await import("node:fs");
    const tspack = await openTspack();
    const project = await openTspack({ environment: "./project" });
    const counts = [];
    for (let round = 0; round < 3; round++) {
      await tspack.uninstall("lib", { dependents: true, force: true });
      await tspack.concretize("app");
      await tspack.install({ specs: "app" });
      await tspack.install({ specs: "snake", overwrite: true });
      await tspack.recipe("app");
      await tspack.runEnvironment("app");
      await project.install({ force: true });
      await failure(tspack.install({ specs: "broken" }));
      await failure(tspack.concretize("lib@9"));
      counts.push(readdirSync("/proc/self/fd").length);
    }
    return counts;`;
  const [, second, third] = await program(sandbox, body);
  expect(third).toBe(second);
});

test("each promised code is that of a TspackError", async () => {
  const sandbox = site();
  sandbox.write({
    "typo/spack.yaml": "spack:\n  spec: [lib]",
    "unlocked/spack.yaml": "spack: {specs: [lib]}",
  });
  const got = await program(
    sandbox,
    `const tspack = await openTspack();
    const installIn = async (environment, options) => (await openTspack({ environment })).install(options);
    await tspack.install({ specs: ["lib@1.0"] });
    await tspack.install({ specs: ["lib@2.0"] });
    const errors = [
      await failure(tspack.install({ specs: ["lib"], jobs: 0 })),
      await failure(tspack.find("lib@@")),
      await failure(tspack.recipe("nothing")),
      await failure(tspack.concretize("lib@9")),
      await failure(tspack.concretize("lib+wings")),
      await failure(tspack.concretize("lib ^app")),
      await failure(installIn("./typo")),
      await failure(openTspack({ environment: "nowhere" })),
      await failure(installIn("./unlocked", { locked: true })),
      await failure(tspack.install({ specs: ["broken"] })),
      await failure(tspack.uninstall("app")),
      await failure(tspack.runEnvironment("lib")),
    ];
    return { codes: errors.map((error) => error instanceof TspackError && error.code), source: errors[6].source };`,
  );
  expect(got).toEqual({
    codes: [
      ...["USAGE", "SPEC_SYNTAX", "UNKNOWN_PACKAGE", "UNKNOWN_VERSION", "UNKNOWN_VARIANT"],
      ...["UNSATISFIABLE", "INVALID_CONFIG", "NO_ENVIRONMENT", "LOCKFILE_OUTDATED"],
      ...["INSTALL_FAILED", "NOT_INSTALLED", "AMBIGUOUS_SPEC"],
    ],
    source: { file: sandbox.path("typo/spack.yaml"), line: 2 },
  });
});
