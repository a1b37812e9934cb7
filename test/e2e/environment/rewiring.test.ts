import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hasTools } from "../../support/requirements.ts";
import { addRecipes, linesOf, scripted, site } from "../install/site.ts";
import { needs, Project, versions } from "./project.ts";

/** `$shape` and `$fill` are the prefixes of those dependencies. */
function compiled(name: string, script: string, fields: object): string {
  const prefixes = `for p in $(echo $CMAKE_PREFIX_PATH | tr : ' '); do b=\${p##*/}; case $b in shape-*|fill-*) eval "\${b%%-*}=$p";; esac; done`;
  const uses = `uses() { echo "-I$1/include -L$1/lib -Wl,-rpath,$1/lib"; }`;
  return scripted(
    `${prefixes}; ${uses}; mkdir $1/bin $1/lib $1/include; ${script}; echo ${name} >> $HOME/built`,
    { ...versions("1"), ...fields },
  );
}

const shape = (version: string, sides: string, body: string) =>
  compiled(
    "shape",
    `echo 'int area(int, int); ${sides};' > $1/include/shape.h
    echo 'int area(int w, int h) { return ${body}; } ${sides} { return 4; }' > s.c
    $CC -O2 -fPIC -c s.c; $CC -shared s.o -o $1/lib/libshape.so; ar rc $1/lib/libshape.a s.o`,
    { ...versions(version), ...needs("c") },
  );

const program = (name: string, call: string, library: string, flags: string) =>
  compiled(
    name,
    `printf '#include <${library}.h>\\n#include <stdio.h>\\nint main(void) { printf("%%d", (int)${call}); }' > m.c
    $CC -O2 m.c $(uses $${library}) ${flags} -o $1/bin/${name}`,
    needs("c", library),
  );

const RECIPES = {
  shape: shape("1", "int sides(void)", "w + h"),
  fill: compiled(
    "fill",
    `echo 'int fill(void);' > $1/include/fill.h
    echo 'int area(int, int); int fill(void) { return area(3, 4); }' > f.c
    $CC -O2 -fPIC -shared f.c $(uses $shape) -lshape -o $1/lib/libfill.so`,
    needs("c", "shape"),
  ),
  paint: program("paint", "fill()", "fill", "-lfill"),
  count: program("count", "sides()", "shape", "-lshape"),
  frozen: program("frozen", "area(3, 4)", "shape", "-l:libshape.a"),
  named: program(
    "named",
    "area(3, 4)",
    "shape",
    `-lshape $(echo "char where[] = \\"$shape/share\\";" > w.c; echo w.c)`,
  ),
};

describe.runIf(hasTools("gcc"))("upgrade --rewire", () => {
  async function upgraded(specs: string, version = "2") {
    const project = new Project(site(RECIPES), `spack: {view: view, specs: [${specs}]}\n`);
    const { sandbox } = project;
    await project.run("install");
    addRecipes(sandbox, { shape: shape(version, "double sides(void)", "w * h") });
    const builds = async (...args: string[]) => {
      rmSync(sandbox.path("built"), { force: true });
      await project.run(...args);
      return linesOf(sandbox, "built").sort();
    };
    const outputs = (...names: string[]) =>
      Promise.all(
        names.map(async (name) => (await sandbox.spawn(project.path("view/bin", name), [])).stdout),
      );
    return { project, sandbox, builds, outputs };
  }

  test("rewires what is safe, and builds what uses a changed function or holds static code", async () => {
    const { project, sandbox, builds, outputs } = await upgraded("paint, count, frozen");
    expect(await project.run("upgrade", "--rewire", "--dry-run")).toMatchInlineSnapshot(`
      "==> 5 packages to change:
        ~ count 1 (rewired to shape)
        ~ fill 1 (rewired to shape)
        ~ frozen 1 (rewired to shape)
        ~ paint 1 (rewired to fill)
        ~ shape 1 -> 2
      ==> 1 package to build, and 4 to rewire or, unless that is safe, build"
    `);
    expect(await builds("upgrade", "--rewire", "shape")).toEqual(["count", "frozen", "shape"]);
    expect(await outputs("paint", "count", "frozen")).toEqual(["12", "4", "12"]);
    expect(project.lock.concrete_specs[project.lock.roots[0].hash]).toHaveProperty("build_spec");
    await project.run("install", "--locked");

    addRecipes(sandbox, { shape: shape("3", "double sides(void)", "w - h") });
    await project.run("gc", "-y", "-E", "--keep-states", "0");
    expect(await builds("upgrade", "--rewire")).toEqual(["frozen", "shape"]);
    expect(await outputs("paint", "count")).toEqual(["-1", "4"]);
    expect(await builds("env", "rollback")).toEqual([]);
    expect(await outputs("paint")).toEqual(["12"]);
  });

  test("rewires on top of an included lockfile, whose own packages stay as that has them", async () => {
    const { project: base, sandbox } = await upgraded("fill");
    const top = new Project(
      sandbox,
      "spack: {view: view, include: [../project/spack.lock], specs: [paint]}\n",
      "top",
    );
    await top.run("install");
    for (const [version, body, ...move] of [
      ["3", "w * h", "upgrade", "--rewire"],
      ["4", "w - h", "concretize", "--upgrade", "shape"],
    ]) {
      addRecipes(sandbox, { shape: shape(version, "int sides(void)", body) });
      await base.run(...move);
      await top.run("upgrade", "--rewire");
      expect(top.hashOf("fill")).toBe(base.hashOf("fill"));
    }
    expect((await sandbox.spawn(top.path("view/bin/paint"), [])).stdout).toBe("-1");
    expect(linesOf(sandbox, "built").filter((name) => name === "paint")).toHaveLength(1);
  });

  test("a new release number spares the dependents whose builds did not use it", async () => {
    const library = (minor: string) =>
      scripted(
        `mkdir $1/lib $1/include; printf '#define API_MAJOR 1\\n#define API_MINOR ${minor}\\nint start(int);' > $1/include/api.h
        echo 'int start(int n) { return n == ${minor}; }' > a.c; $CC -fPIC -shared a.c -o $1/lib/libapi.so`,
        { ...versions(`1.${minor}`), ...needs("c") },
      );
    const passing = (number: string) =>
      scripted(
        `printf '#include <api.h>\\nint main(void) { return start(${number}); }' > m.c; $CC m.c -lapi -o $1/program`,
        needs("c", "api"),
      );
    const recipes = { api: library("2"), checks: passing("API_MINOR"), ignores: passing("0") };
    const project = new Project(site(recipes), "spack: {view: false, specs: [checks, ignores]}\n");
    await project.run("install");
    addRecipes(project.sandbox, { api: library("3") });
    const { refusals, rewirings } = JSON.parse(await project.run("upgrade", "--rewire", "--json"));
    expect(rewirings).toEqual([expect.stringMatching(/^ignores@/)]);
    expect(refusals).toEqual([
      {
        name: "checks",
        verdict: "unknown",
        reason: "The release number API_MINOR changed, and the consumer uses it.",
      },
    ]);
  });

  test("builds a dependent whose recipe or script chooses by the library's release", async () => {
    const library = (version: string, delay: number) =>
      scripted(
        `mkdir $1/lib $1/include $1/bin; echo 'int delay(void);' > $1/include/api.h
        echo 'echo ${version}' > $1/bin/api-config; chmod +x $1/bin/api-config
        echo 'int delay(void) { return ${delay}; }' > a.c; $CC -fPIC -shared a.c -o $1/lib/libapi.so`,
        { ...versions(version), ...needs("c"), provides: [{ spec: "clock" }] },
      );
    const choosing = (name: string, test: string) => `
import os
from spack.package import *

class ${name}(Package):
    has_code = False
    version("1.0")
    depends_on("c", type="build")
    depends_on("clock")

    def install(self, spec, prefix):
        with open("m.c", "w") as file:
            file.write("#include <api.h>\\nint main(void) { return delay() / UNIT != 2; }")
        clock = spec["clock"]${name === "Aliases" ? "" : ".prefix"}
        unit = 1000 if ${test} else 1
        mkdirp(prefix.bin)
        Executable(os.environ["CC"])("m.c", f"-DUNIT={unit}", "-lapi", "-o", prefix.bin.join(self.name))
`;
    const recipes = {
      api: library("1.4", 2),
      tests: choosing("Tests", 'spec.satisfies("^api@1.5:")'),
      aliases: choosing("Aliases", "clock.version[1] > 4"),
      asks: choosing("Asks", 'os.popen(clock + "/bin/api-config --version").read() > "1.5"'),
      ignores: choosing("Ignores", "False"),
    };
    const project = new Project(
      site(recipes),
      "spack: {view: view, specs: [tests, aliases, asks, ignores]}\n",
    );
    await project.run("install");
    addRecipes(project.sandbox, { api: library("1.5", 2000) });
    const { rewirings } = JSON.parse(await project.run("upgrade", "--rewire", "--json"));
    for (const name of ["tests", "aliases", "asks"])
      expect((await project.sandbox.spawn(project.path("view/bin", name), [])).exitCode).toBe(0);
    expect(rewirings).toEqual([expect.stringMatching(/^ignores@/)]);
  });

  test("builds the dependents of a library whose recipe gives them flags by its release", async () => {
    const library = (version: string, delay: number) =>
      scripted(
        `mkdir $1/lib $1/include; echo 'int delay(void);' > $1/include/api.h
        echo 'int delay(void) { return ${delay}; }' > a.c; $CC -fPIC -shared a.c -o $1/lib/libapi.so`,
        { ...versions(version), ...needs("c") },
        `setupDependentBuildEnvironment: (env, { spec }) => env.set("UNIT", spec.satisfies("@1.5:") ? "1000" : "1"),`,
      );
    const waits = scripted(
      `echo 'int delay(void); int main(void) { return delay() / UNIT != 2; }' > m.c
      mkdir $1/bin; $CC -DUNIT=$UNIT m.c -lapi -o $1/bin/waits`,
      needs("c", "api"),
    );
    const recipes = { api: library("1.4", 2), waits };
    const project = new Project(site(recipes), "spack: {view: view, specs: [waits]}\n");
    await project.run("install");
    addRecipes(project.sandbox, { api: library("1.5", 2000) });
    const { refusals } = JSON.parse(await project.run("upgrade", "--rewire", "--json"));
    expect((await project.sandbox.spawn(project.path("view/bin/waits"), [])).exitCode).toBe(0);
    expect(refusals[0].reason).toMatch(/^The library's recipe/);
  });

  test("gives a lockfile that installs from a cache, and from nothing", async () => {
    const { project, sandbox, builds, outputs } = await upgraded("paint");
    await project.run("upgrade", "--rewire");
    await sandbox.tspack("mirror", "add", "--unsigned", "cache", sandbox.path("cache"));
    await project.run("buildcache", "push", "--unsigned", "--update-index", "cache");
    await sandbox.tspack("uninstall", "-y", "--all", "--force");
    expect(await builds("install", "--cache-only")).toEqual([]);
    expect(await outputs("paint")).toEqual(["12"]);

    await sandbox.tspack("uninstall", "-y", "--all", "--force");
    expect(await builds("install", "--no-cache", "--allow-changed-recipes")).toEqual([
      "fill",
      "paint",
      "shape",
      "shape",
    ]);
    expect(await outputs("paint")).toEqual(["12"]);
  });

  test("builds what has no room for the new prefix", async () => {
    const { builds, outputs } = await upgraded("named", "2.0.0.1");
    expect(await builds("upgrade", "--rewire")).toEqual(["named", "shape"]);
    expect(await outputs("named")).toEqual(["12"]);
  });

  test("the matrix starts from the library that a spliced program was built with", async () => {
    const { project, sandbox } = await upgraded("count");
    const gone = "double corners(void)";
    addRecipes(sandbox, { shape: shape("2", gone, "0") });
    await sandbox.tspack("install", "shape@2");
    await sandbox.tspack("splice", "--force", "count", "--with", "shape@2");
    const row = async () => {
      const { stdout } = await sandbox.attempt([
        "abi",
        "matrix",
        "count ^shape@2",
        "--with",
        "shape",
        "--json",
      ]);
      const [{ original, cells }] = JSON.parse(stdout).rows;
      return [
        original.version,
        ...cells.map(
          (cell: { verdict: string; isOriginal: boolean }) => `${cell.verdict} ${cell.isOriginal}`,
        ),
      ];
    };
    expect(await row()).toEqual(["1", "safe true", "unsafe false"]);
    await sandbox.tspack("uninstall", "-y", "--force", `/${project.hashOf("count")}`, "shape@1");
    expect(await row()).toEqual(["1", "unsafe false"]);
  });
});
