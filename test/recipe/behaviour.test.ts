import { mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { ConcreteSpec, type ConcreteFields } from "../../src/spec/concrete-spec.ts";
import { Version } from "../../src/spec/version.ts";
import { RecipeFixture, recipeText } from "../support/recipes.ts";
import { writeFiles } from "../support/scratch.ts";

const variables = { PATH: "/usr/bin:/bin" };

function node(name: string, version = "1.0", fields: Partial<ConcreteFields> = {}) {
  const host = { platform: "linux", os: "debian12", target: "x86_64" };
  return ConcreteSpec.create({
    name,
    namespace: "site",
    version: Version.parse(version),
    ...host,
    ...fields,
  });
}

const linking = (spec: ConcreteSpec, ...virtuals: string[]) => ({
  edges: [{ spec, types: ["link" as const], virtuals }],
});

/** The behaviour of `root`, set up to be built in the fixture's folder. */
async function building(fixture: RecipeFixture, root: ConcreteSpec, runTests = false) {
  const sourceDirectory = join(fixture.root, "source");
  const prefixOf = ({ name }: ConcreteSpec) => join(fixture.root, "store", name);
  mkdirSync(sourceDirectory, { recursive: true });
  let log = "";
  const session = (await fixture.open()).openSession({
    roots: [root],
    prefixOf,
    variables,
    build: {
      stageDirectory: fixture.root,
      sourceDirectory,
      jobs: 3,
      runTests,
      log: (output) => (log += Buffer.from(output).toString()),
    },
  });
  const behaviour = await session.behaviourOf(root);
  async function build() {
    for (const phase of ["patch", ...(await behaviour.phases())])
      await behaviour.runPhase(phase, variables);
    return log;
  }
  return { behaviour, session, build, prefix: prefixOf(root) };
}

describe("sources", () => {
  const recipe = recipeText(
    `url: ["https://a/{version}.tgz", "https://b/{version}.tgz"], git: "https://git/a",
     versions: [{ version: "1.0", sha256: "${"a".repeat(64)}" }, { version: "main", branch: "main" }],
     resources: [{ name: "data", url: "https://a/data.zip", when: "@1" }]`,
    "makefile",
  );
  const sourcesOf = async (version: string) =>
    (
      await building(new RecipeFixture({ "site/a": recipe }), node("a", version))
    ).behaviour.sources();

  it("follow the version", async () => {
    expect(await sourcesOf("1.0")).toMatchObject({
      main: {
        urls: ["https://a/1.0.tgz", "https://b/1.0.tgz"],
        checksum: { digest: "a".repeat(64) },
      },
      resources: [{ name: "data" }],
    });
    expect(await sourcesOf("main")).toMatchObject({
      main: { kind: "git", branch: "main" },
      resources: [],
    });
    expect((await sourcesOf("git.topic=2")).main).toMatchObject({ kind: "git", tag: "topic" });
    expect((await sourcesOf("9.9")).main).toMatchObject({ kind: "url", checksum: undefined });
  });

  it("include the patches that a dependent asks for", async () => {
    const fixture = new RecipeFixture({
      "site/lib": recipeText(`patches: [{ file: "own.patch", level: 0 }]`),
      "site/lib/own.patch": "own",
      "site/app": recipeText(`dependencies: [{ spec: "lib", patches: ["for-lib.patch"] }]`),
      "site/app/for-lib.patch": "other",
    });
    const repos = await fixture.open();
    const declared = [
      repos.metadata("lib")!.patches[0],
      repos.metadata("app")!.dependencies[0].patches![0],
    ];
    const { behaviour } = await building(
      fixture,
      node("lib", "1.0", { patches: declared.map(({ sha256 }) => sha256) }),
    );
    expect((await behaviour.sources()).patches).toMatchObject([
      { origin: { path: fixture.path("site/lib/own.patch") }, level: 0 },
      { origin: { path: fixture.path("site/app/for-lib.patch") }, level: 1 },
    ]);
  });

  it("are never taken from a namesake in another repository", async () => {
    const { behaviour } = await building(
      new RecipeFixture({ "site/a": recipe }),
      node("a", "1.0", { namespace: "builtin" }),
    );
    await expect(behaviour.sources()).rejects.toThrow(
      "No repository in use has the recipe builtin.a.",
    );
  });
});

describe("a build", () => {
  const makefile =
    "all:\n\t@echo built $(WORD) $$CARRIED\ncheck:\n\t@echo checked\ninstall:\n\t@echo installed\n";

  it.each([false, true])("runs its steps in order, with tests: %s", async (runTests) => {
    const body = `patch: ({ replaceInFile }) => replaceInFile("Makefile", /built/, "made"),
      edit({ env }) { env.CARRIED = "over"; },
      makeArgs: ({ spec }) => ["WORD=" + spec.version],
      before: { install: ({ run }) => run("echo", ["before"]) },
      after: { install: ({ copyToPrefix }) => copyToPrefix("Make*", "share") }`;
    const fixture = new RecipeFixture({ "site/a": recipeText(body, "makefile") });
    writeFiles(fixture.root, { "source/Makefile": makefile });
    const { build, prefix } = await building(fixture, node("a"), runTests);
    const log = await build();
    expect(log).toContain("==> make -j3 WORD=1.0 install\n");
    expect(log.split("\n").filter((line) => /^\w/.test(line))).toEqual([
      "made 1.0 over",
      ...(runTests ? ["checked"] : []),
      "before",
      "installed",
    ]);
    expect(readFileSync(join(prefix, "share/Makefile"), "utf8")).toContain("made");
    expect(process.env.CARRIED).toBeUndefined();
  });

  it.each([
    [`await run("false");`, /status 1: false/],
    [`spec.nothing.here;`, /undefined/],
    [`dependency("zlib");`, /does not depend on zlib/],
    [`copyToPrefix("*.h", "include");`, /Nothing in .* matches \*\.h/],
  ])("names the line that failed: %s", async (statement, message) => {
    const body = `async install({ run, spec, dependency, copyToPrefix }) {\n${statement}\n}`;
    const fixture = new RecipeFixture({ "site/a": recipeText(body, "generic") });
    await expect((await building(fixture, node("a"))).build()).rejects.toMatchObject({
      message: expect.stringMatching(message),
      source: { file: fixture.path("site/a"), line: 4 },
    });
  });

  it("fails if a command is left running", async () => {
    const fixture = new RecipeFixture({
      "site/a": recipeText(`install({ run }) { run("false"); }`, "generic"),
    });
    await expect((await building(fixture, node("a"))).build()).rejects.toThrow(/still running/);
  });

  it("passes to configure the flags that the handler sends to the build system", async () => {
    const body = `flagHandler: (name, flags) => (name === "cflags" ? { buildSystem: [...flags, "-g"] } : undefined)`;
    const fixture = new RecipeFixture({ "site/a": recipeText(body, "autotools") });
    writeFiles(fixture.root, { "source/configure": "#!/bin/sh\n", "source/Makefile": makefile });
    const { behaviour, build } = await building(
      fixture,
      node("a", "1.0", { flags: { cflags: ["-O1"] } }),
    );
    expect(await build()).toMatch(/configure --prefix=\S+ 'CFLAGS=-O1 -g'\n/);
    expect(await behaviour.routeFlags("ldflags", ["-s"])).toEqual({
      injected: ["-s"],
      environment: [],
      buildSystem: [],
    });
  });

  it("asks a provider for the libraries of a virtual, with parameters", async () => {
    const fixture = new RecipeFixture({
      "site/impl": recipeText(
        `libs: ({ prefix, virtual, parameters }) => tspack.findLibraries("lib" + virtual, prefix, { shared: !parameters.includes("static") })`,
      ),
      "site/app": recipeText(
        `async install({ dependency, log }) {
          log((await dependency("blas").libs("static")).files.join());
          log((await dependency("blas").libs()).linkFlags.join(" "));
          log((await dependency("blas").headers()).includeFlags.join(" "));
        }`,
        "generic",
      ),
    });
    const prefix = join(fixture.root, "store/impl");
    writeFiles(prefix, {
      "lib64/libblas.so": "",
      "lib64/libblas.a": "",
      "include/sub/cblas.h": "",
    });
    const { build } = await building(fixture, node("app", "1.0", linking(node("impl"), "blas")));
    expect(await build()).toBe(
      `==> ${prefix}/lib64/libblas.a\n==> -L${prefix}/lib64 -lblas\n==> -I${prefix}/include\n`,
    );
  });

  it("finds the libraries of a dependency whose recipe is gone", async () => {
    const fixture = new RecipeFixture({ "site/app": recipeText() });
    writeFiles(fixture.root, { "store/old-one/lib/libold_one.so": "" });
    const gone = node("old-one");
    const { session } = await building(fixture, node("app", "1.0", linking(gone)));
    expect(await (await session.behaviourOf(gone)).libs()).toEqual([
      join(fixture.root, "store/old-one/lib/libold_one.so"),
    ]);
  });
});

it("keeps the four environment hooks apart", async () => {
  const body = `setupBuildEnvironment: (env) => env.set("HOOK", "build"),
    setupRunEnvironment: (env) => env.set("HOOK", "run"),
    setupDependentBuildEnvironment: (env, { dependent }) => env.set("HOOK", "build " + dependent.spec.name),
    setupDependentRunEnvironment: (env, { dependent }) => env.set("HOOK", "run " + dependent.spec.name)`;
  const { behaviour } = await building(
    new RecipeFixture({ "site/a": recipeText(body) }),
    node("a"),
  );
  const dependent = node("app");
  const hooks = [
    { kind: "build" },
    { kind: "run" },
    { kind: "dependentBuild", dependent },
    { kind: "dependentRun", dependent },
  ] as const;
  expect(await Promise.all(hooks.map((hook) => behaviour.environment(hook)))).toEqual(
    ["build", "run", "build app", "run app"].map((value) => [
      { action: "set", name: "HOOK", value },
    ]),
  );
});
