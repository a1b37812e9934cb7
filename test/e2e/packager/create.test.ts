import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { NO_FACTS } from "../../../src/packaging/create/inspect-sources.ts";
import { TEMPLATES, type TemplateName } from "../../../src/packaging/create/templates.ts";
import { typescriptRecipe } from "../../../src/packaging/create/typescript-recipe.ts";
import { packageRoot } from "../../../src/system/package-root.ts";
import { sha256 } from "../../support/archives.ts";
import { hasTools } from "../../support/requirements.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { installedText, prefixOf, site } from "../install/site.ts";
import { releaseOf, upstream } from "./upstream.ts";

const program = (name: string) =>
  `#include <stdio.h>\nint main(void) { return puts("${name} runs") < 0; }\n`;

const PROJECTS: Record<string, Record<string, string>> = {
  "by-cmake": {
    "CMakeLists.txt":
      "cmake_minimum_required(VERSION 3.10)\nproject(a C)\nadd_executable(by-cmake a.c)\ninstall(TARGETS by-cmake)\n",
  },
  "by-meson": {
    "meson.build": "project('a', 'c')\nexecutable('by-meson', 'a.c', install: true)\n",
  },
  "by-make": {
    Makefile: "prefix = /usr/local\na: a.c\ninstall:\n\tinstall -D a $(prefix)/bin/by-make\n",
  },
  "no-install": { Makefile: "all: no-install\nno-install: a.c\n\t$(CC) -o $@ $<\n" },
  "by-autoreconf": {
    "configure.ac":
      "AC_INIT([a], [1.0])\nAM_INIT_AUTOMAKE([foreign])\nLT_INIT\nAC_PROG_CC\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n",
    "Makefile.am":
      "bin_PROGRAMS = by-autoreconf\nby_autoreconf_SOURCES = a.c\nby_autoreconf_LDADD = libb.la\nlib_LTLIBRARIES = libb.la\nlibb_la_SOURCES = b.c\n",
    "b.c": "int b;\n",
  },
};

describe.runIf(
  hasTools("gcc", "make", "cmake", "meson", "ninja", "autoreconf", "automake", "libtoolize"),
)("create", () => {
  it("writes recipes that build as they are, one through a real autoreconf", async () => {
    const names = Object.keys(PROJECTS);
    const archives = names.map((name) => [
      `${name}-1.0.tar.gz`,
      releaseOf(`${name}-1.0`, { "a.c": program(name), ...PROJECTS[name] }),
    ]);
    const { url } = await upstream(Object.fromEntries(archives));
    const sandbox = site({}, { "repo/packages/.keep": "" });
    for (const name of names) await sandbox.tspack("create", `${url}/${name}-1.0.tar.gz`);
    await sandbox.tspack("audit", "packages", "--namespace", "site");
    const attributes = `{build_directory: ${sandbox.path("built")}, cmake_args: [-DA=b c]}`;
    sandbox.write({
      "site/packages.yaml": `packages: {by-cmake: {package_attributes: ${attributes}}}`,
    });
    await sandbox.tspack("-C", "site", "install", ...names);
    expect(existsSync(sandbox.path("built/CMakeCache.txt"))).toBe(true);
    for (const name of names) {
      const { stdout } = await sandbox.spawn(join(await prefixOf(sandbox, name), "bin", name), []);
      expect(stdout).toBe(`${name} runs`);
    }
    expect(await sandbox.tspack("logs", "by-autoreconf")).toMatch(
      /autoreconf: running: .*automake/,
    );
    const libraries = readdirSync(join(await prefixOf(sandbox, "by-autoreconf"), "lib"));
    expect(libraries).toContain("libb.so");
    expect(libraries).not.toContain("libb.la");
    expect(await installedText(sandbox, "by-cmake", ".spack/spack-configure-args.txt")).toBe(
      "'-DA=b c'",
    );
  });
});

describe.runIf(hasTools("perl", "make"))("a drafted Perl module", () => {
  it("is found by the bundled perl, and counts as an extension for a package.py", async () => {
    const sandbox = site(
      {},
      {
        "repo/packages/.keep": "",
        "Greeting-1.0.tar.gz": releaseOf("Greeting-1.0", {
          "Makefile.PL": `use ExtUtils::MakeMaker; WriteMakefile(NAME => "Greeting");`,
          "lib/Greeting.pm": `package Greeting; sub text { "hello" } 1;`,
        }),
      },
    );
    await sandbox.tspack("create", "Greeting-1.0.tar.gz");
    const greet = ["perl", "-MGreeting", "-e", "print Greeting::text()"];
    expect(await sandbox.tspack("run", "perl-greeting", "--", ...greet)).toBe("hello");

    sandbox.write({
      "repo/packages/perl/package.py": `from spack.package import *
class Perl(Package):
    def setup_dependent_run_environment(self, env, dependent_spec):
        env.set("EXTENDS", dependent_spec.package.extends(self.spec))
`,
      ".spack/packages.yaml": "packages: {perl: {externals: [{spec: perl@5, prefix: /usr}]}}",
    });
    const print = ["--", "printenv", "EXTENDS"];
    expect(await sandbox.tspack("run", "perl-greeting", "^site.perl", ...print)).toBe("True");
  });
});

describe("create", () => {
  const release = (version: string) =>
    releaseOf(`Tiny_Tool-${version}`, {
      "setup.py": "",
      "PKG-INFO": `Summary: Says "hi" \\ \${x}`,
    });

  it("takes every release that the site lists, and replaces nothing unasked", async () => {
    const files = {
      "Tiny_Tool-1.0.tar.gz": release("1.0"),
      "Tiny_Tool-1.10.tar.gz": release("1.10"),
      "Tiny_Tool-2.tar.gz": "<html>Gone",
    };
    const { url } = await upstream(files);
    const sandbox = temporarySandbox({ editor: `#!/bin/sh\necho "// edited" >> "$1"` });
    const create = (...more: string[]) =>
      sandbox.attempt(["create", `${url}/Tiny_Tool-1.0.tar.gz`, ...more], {
        env: { EDITOR: sandbox.path("editor") },
      });
    expect((await create()).stderr).toContain("tspack repo create");
    await sandbox.tspack("repo", "create", ".", "mine");
    await sandbox.tspack("repo", "add", "spack_repo/mine");

    expect((await create()).stderr).toContain("Tiny_Tool-2.tar.gz is a web page");
    const path = sandbox.path("spack_repo/mine/packages/py_tiny_tool/package.ts");
    const written = readFileSync(path, "utf8");
    expect(written).toMatch(/pythonPackage[^]*\/\/ edited\n$/);
    expect(JSON.parse(await sandbox.tspack("info", "--json", "py-tiny-tool"))).toMatchObject({
      description: `Says "hi" \\ \${x}`,
      versions: ["1.10", "1.0"].map((version) => ({
        version,
        sha256: sha256(release(version)),
        url: `${url}/Tiny_Tool-${version}.tar.gz`,
      })),
    });

    expect(await create()).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining("already exists"),
    });
    expect(readFileSync(path, "utf8")).toBe(written);
    await create("--force", "--python", "--skip-editor");
    expect(existsSync(path)).toBe(false);
    expect(readFileSync(path.replace(/ts$/, "py"), "utf8")).toContain(
      "class PyTinyTool(PythonPackage):",
    );

    expect((await sandbox.attempt(["create", `${url}/absent-1.0.tar.gz`])).stderr).toContain("404");
    expect((await sandbox.attempt(["create", "--name", "../x"])).exitCode).toBe(2);
    expect(readdirSync(sandbox.path("spack_repo/mine/packages"))).toEqual(["py_tiny_tool"]);
  });

  it("has templates that type-check in a repository that is no npm project, where a mistake does not", async () => {
    const sandbox = temporarySandbox();
    await sandbox.tspack("repo", "create", ".", "mine");
    const example = { url: "http://127.0.0.1/a-1.0.tgz", version: "1.0" };
    for (const template of Object.keys(TEMPLATES) as TemplateName[]) {
      const versions = [{ version: "1.0", sha256: sha256("") }];
      const draft = {
        ...NO_FACTS,
        name: template,
        template,
        subdirectory: "src",
        example,
        versions,
      };
      sandbox.write({
        [`spack_repo/mine/packages/${template}_tool/package.ts`]: typescriptRecipe(draft),
      });
    }
    await sandbox.tspack("repo", "add", "spack_repo/mine");
    expect(await sandbox.attempt(["list"])).toMatchObject({
      stderr: "",
      stdout: expect.stringContaining("waf-tool"),
    });

    sandbox.write({
      "spack_repo/mine/packages/wrong/package.ts": `import { join } from "node:path";
        import { cmakePackage } from "tspack/recipe";
        export default cmakePackage({ cmakeArgs: ({ prefx }) => [join(import.meta.dirname, prefx)] });`,
    });
    expect(readFileSync(sandbox.path("spack_repo/mine/tsconfig.json"), "utf8")).not.toContain(
      packageRoot,
    );
    const compiler = join(packageRoot, "node_modules/typescript/bin/tsc");
    const { stdout } = await sandbox.spawn(process.execPath, [compiler, "-p", "spack_repo/mine"]);
    expect(stdout.split("\n")).toEqual([
      expect.stringMatching(/wrong\/package.ts\(3.*'prefx' does not exist/),
    ]);
  });
});
