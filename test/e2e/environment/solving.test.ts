import { existsSync, readdirSync, readlinkSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { pausedAt } from "../../support/pause.ts";
import { addRecipes, installedNames, linesOf, scripted, site } from "../install/site.ts";
import { needs, program, Project, versions } from "./project.ts";

const RECIPES = {
  base: program("base", versions("1")),
  liba: program("liba", { ...versions("2", "1"), ...needs("base") }),
  libb: program("libb", versions("1")),
  app: program("app", {
    ...versions("1"),
    variants: { fast: { default: false } },
    ...needs("liba", "libb"),
  }),
  mpia: program("mpia", { provides: [{ spec: "mpi" }] }),
};

const project = (manifest: string) => new Project(site(RECIPES), manifest);

test("solving and installing leave the manifest as it is, and lock the same bytes each time", async () => {
  const manifest =
    "spack:\n  specs:\n  - matrix:\n    # the libraries\n    - - liba\n      - libb\n\n  # last\n  - app\n";
  const one = project(manifest);
  await one.run("concretize");
  const text = one.read("spack.lock");
  await one.run("install");
  await one.run("concretize", "-f");
  expect([one.read("spack.yaml"), one.read("spack.lock")]).toEqual([manifest, text]);
  const other = project(manifest);
  await other.run("concretize");
  expect(other.read("spack.lock")).toBe(text);
});

test("each root of a matrix ends up in the lockfile, or in an error that cites its line", async () => {
  const manifest = (name: string) =>
    `spack:\n  specs:\n  - matrix:\n    - [${name}]\n    - [^mpia]\n`;
  const one = project(manifest("mpia"));
  await one.run("concretize");
  expect(one.lock.roots).toMatchObject([{ spec: "mpia ^mpia" }]);
  for (const root of ["libb", "$undefined"]) {
    const { exitCode, stderr } = await new Project(one.sandbox, manifest(root)).attempt("install");
    expect({ exitCode, stderr }).toEqual({
      exitCode: 1,
      stderr: expect.stringContaining("spack.yaml:4"),
    });
  }
});

test("a new root keeps what is concrete, and a failure changes neither file", async () => {
  const one = project("spack:\n  specs: [liba@1]\n");
  await one.run("concretize");
  addRecipes(one.sandbox, { base: program("base", versions("2", "1")) });
  await one.run("add", "app");
  await one.run("concretize");
  expect(one.locked).toEqual(["app@1", "base@1", "liba@1", "libb@1"]);

  const files = () => [one.read("spack.yaml"), one.read("spack.lock")];
  const before = files();
  expect((await one.attempt("install", "--add", "base@2")).stderr).toContain("concretize --force");
  const paused = await pausedAt(one.sandbox, "environment:before-lockfile", [
    "-e",
    one.path(),
    "concretize",
    "-f",
  ]);
  await paused.kill();
  expect(files()).toEqual(before);
  expect(await one.run("concretize", "-f")).toContain(
    "~ base 1 -> 2\n  ~ liba 1 (because of base)",
  );
});

test.each([true, false])(
  "--upgrade moves only that package and what it forces, with unify %s",
  async (unify) => {
    const one = project(`spack:\n  specs: [app, libb]\n  concretizer: {unify: ${unify}}\n`);
    await one.run("concretize");
    const libb = one.hashOf("libb");
    addRecipes(one.sandbox, {
      base: program("base", versions("2", "1")),
      libb: program("libb", versions("2", "1")),
      app: program("app", {
        ...versions("2", "1"),
        variants: { fast: { default: true } },
        ...needs("liba", "libb"),
      }),
      liba: program("liba", { ...versions("3", "2", "1"), ...needs("base") }),
    });
    expect(await one.run("concretize", "--upgrade", "liba")).toContain(
      "~ app 1 (because of liba)\n  ~ liba 2 -> 3",
    );
    expect(one.locked).toEqual(["app@1", "base@1", "liba@3", "libb@1"]);

    addRecipes(one.sandbox, {
      liba: program("liba", {
        ...versions("4", "3"),
        ...needs("base", { spec: "base@2:", when: "@4" }),
      }),
    });
    await one.run("concretize", "--upgrade", "liba");
    expect([one.locked, one.hashOf("libb")]).toEqual([
      ["app@1", "base@2", "liba@4", "libb@1"],
      libb,
    ]);
    expect(await one.run("concretize", "--upgrade", "liba")).toBe(
      "==> No better version of liba fits.",
    );
  },
);

test("installing from a lockfile never solves, and --locked insists that it matches", async () => {
  const one = project("spack:\n  specs: [liba]\n");
  expect((await one.attempt("install", "--locked")).stderr).toContain("liba is not locked");
  await one.run("concretize");
  await one.run("config", "add", "packages:liba:version:['99']");
  await one.run("install", "--locked");
  await one.run("add", "libb");
  await one.run("install", "--only-concrete");
  expect(await installedNames(one.sandbox)).toEqual(["base", "liba"]);
  await one.run("remove", "liba");
  expect((await one.attempt("install", "--locked")).stderr).toContain(
    "libb is not locked\n  liba is locked, but no longer asked for",
  );
});

test("groups have their own config, reuse what they need, and may be left to gc", async () => {
  const one = project(`spack:
  view: false
  specs:
  - {group: top, needs: [old], specs: [app]}
  - group: old
    explicit: false
    specs: [liba, mpia]
    override: {packages: {liba: {require: "@1"}}}
`);
  await one.run("install", "--fresh");
  expect(one.locked).toEqual(["app@1", "base@1", "liba@1", "libb@1", "mpia@1.0"]);
  expect([one.lock._meta["lockfile-version"], one.lock.roots[2].group]).toEqual([7, "top"]);
  expect(await one.run("config", "get", "--group", "old", "packages")).toContain("@1");
  expect(await one.run("gc", "-y")).toMatch(/Restricting.*\n.*uninstalled mpia\S*$/);
});

test("a compiler from a needed group brings the wrapper, as an installed one does", async () => {
  const sandbox = site({
    sitecc: program("sitecc", { ...versions("1"), tags: ["compiler"], provides: [{ spec: "c" }] }),
    app: program("app", { ...versions("1"), dependencies: [{ spec: "c", type: "build" }] }),
  });
  const one = new Project(
    sandbox,
    `spack:
  specs:
  - {group: compiler, specs: [sitecc]}
  - {group: apps, needs: [compiler], specs: ["app %c=sitecc"]}
`,
  );
  await one.run("concretize");
  expect(await one.run("spec")).toMatch(/app@1.*\n.*\^compiler-wrapper/);
});

test("when_possible shares what it can, and an included lockfile is reused and followed", async () => {
  const lower = project(
    "spack:\n  view: false\n  specs: [liba@1, liba@2]\n  concretizer: {unify: when_possible}\n",
  );
  await lower.run("concretize");
  expect(lower.locked).toEqual(["base@1", "liba@1", "liba@2"]);
  await lower.run("remove", "-f", "liba@2");

  const upper = new Project(
    lower.sandbox,
    "spack:\n  specs: [app]\n  include: [../project/spack.lock]\n",
    "upper",
  );
  await upper.run("install");
  expect(upper.hashOf("liba")).toBe(lower.hashOf("liba"));
  expect(await upper.run("find", "-r")).toContain("Included specs\n[+] liba@1");
  await lower.run("install", "--add", "mpia");
  expect((await upper.attempt("install", "--locked")).stderr).toContain(
    "an included lockfile has changed",
  );
  await upper.run("install");
  expect(existsSync(upper.path(".spack-env/view/bin/mpia"))).toBe(true);
});

test("change, deconcretize and spec work on the locked graph", async () => {
  const one = project("spack:\n  specs: [app, libb]\n");
  expect(await one.run("spec", "--format", "{name}")).toBe("app\nlibb");
  await one.run("concretize");
  await one.run("change", "--concrete", "app+fast");
  expect(await one.run("find", "-c", "--format", "{name}", "+fast")).toContain("app");
  expect(await one.run("concretize")).toBe("==> No new specs to concretize.");
  expect((await one.attempt("deconcretize", "-y", "libb")).stderr).toContain("matches multiple");
  await one.run("deconcretize", "-y", "base");
  expect([one.locked, one.read("spack.yaml")]).toEqual([
    ["libb@1"],
    "spack:\n  specs: [app+fast, libb]\n",
  ]);
});

test("a developed package is fetched, and rebuilt with its dependents when it changes", async () => {
  const sandbox = site(
    {
      tool: scripted("mkdir $1/share; cp note $1/share; echo tool >> ~/built", {
        directory: "sources",
      }),
      user: scripted("echo user >> ~/built", needs("tool")),
    },
    { "repo/packages/tool/sources/note": "first" },
  );
  const one = new Project(sandbox, "spack:\n  specs: [user]\n");
  await one.run("concretize");
  const released = one.read("spack.lock");
  await one.run("develop", "tool");
  await one.run("install");
  await one.run("install");
  sandbox.write({ "project/tool/note": "second" });
  await one.run("install");
  expect(linesOf(sandbox, "built")).toEqual(["tool", "user", "tool", "user"]);
  expect(one.read(".spack-env/view/share/note")).toBe("second");
  const [link] = readdirSync(one.path("tool")).filter((name) => name !== "note");
  expect(link).toMatch(new RegExp(`^build-linux-.*-${one.hashOf("tool").slice(0, 7)}$`));
  expect(readlinkSync(one.path("tool", link))).toBe(await one.run("location", "-s", "tool"));
  rmSync(one.path("tool", link));
  for (const format of ["None", "'{name}-stage'"])
    await one.run("-c", `config:develop_stage_link:${format}`, "install", "--overwrite", "tool");
  expect(readdirSync(one.path("tool")).sort()).toEqual(["note", "tool-stage"]);

  const developed = one.read("spack.lock");
  rmSync(one.path("spack.lock"));
  await one.run("concretize");
  expect(one.read("spack.lock")).toBe(developed);
  await one.run("undevelop", "tool");
  expect([one.read("spack.lock"), one.read("spack.yaml")]).toEqual([
    released,
    "spack:\n  specs: [user]\n",
  ]);

  await sandbox.tspack("dev-build", "-d", "project/tool", "--before", "install", "tool@7");
  expect(await installedNames(sandbox, "tool@7")).toEqual([]);
  await sandbox.tspack("dev-build", "-d", "project/tool", "tool@7");
  expect(await installedNames(sandbox, "tool@7")).toEqual(["tool"]);
});

test("make installs an environment from its depfile", async () => {
  const one = new Project(site(RECIPES), "spack:\n  specs: [app]\n", "a project");
  await one.run("concretize");
  await one.run("env", "depfile", "-o", "Makefile");
  const { exitCode, stderr } = await one.sandbox.spawn("make", ["-j2"]);
  expect({ exitCode, stderr }).toMatchObject({ exitCode: 0 });
  expect(await installedNames(one.sandbox, "-x")).toEqual(["app"]);
  expect(existsSync(one.path(".spack-env/view/bin/base"))).toBe(true);
  expect((await one.sandbox.spawn("make", [])).stdout).toContain("Nothing to be done");
});

test("a hash names a package that was installed outside the environment", async () => {
  const sandbox = site({
    lib: program("lib", versions("2", "1")),
    app: program("app", needs("lib")),
  });
  await sandbox.tspack("install", "lib@1");
  const hash = await sandbox.tspack("find", "--format", "{hash:7}", "lib");
  const one = new Project(sandbox, `spack:\n  specs: [app ^/${hash}]\n`);
  await one.run("concretize", "--fresh");
  expect(one.locked).toEqual(["app@1.0", "lib@1"]);
});
