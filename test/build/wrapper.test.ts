import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { installWrapper, wrapperDirectory } from "../../src/build/install-wrapper.ts";
import { hasTools } from "../support/requirements.ts";
import { makeScratch, removeScratch, writeFiles } from "../support/scratch.ts";

describe.runIf(hasTools("cc"))("the compiler wrapper", () => {
  let root: string;
  beforeAll(async () => {
    root = makeScratch();
    const show = `#!/bin/sh\nfor word; do printf '%s\\0' "$word"; done\n`;
    writeFiles(root, {
      "tools/show": show,
      "tools/ld": show,
      "tools/cpp": show,
      "tools/path": '#!/bin/sh\nprintf "$PATH\\0"',
    });
    await installWrapper(join(root, "prefix"), [], process.env);
  });
  afterAll(() => removeScratch(root));

  const wrappers = () => wrapperDirectory(join(root, "prefix"));
  const dependencies = {
    SPACK_STORE_INCLUDE_DIRS: "/store/a/include:/store/b c/include",
    SPACK_STORE_LINK_DIRS: "/store/a/lib",
    SPACK_STORE_RPATH_DIRS: "/store/a/lib",
    SPACK_MANAGED_DIRS: '"/store/"*|"/stage/"*',
    SPACK_SYSTEM_DIRS: '"/usr/include"|"/usr/lib"',
  };
  const includes = ["-I/store/a/include", "-I/store/b c/include"];
  const linking = ["-L/store/a/lib", "-Wl,-rpath,/store/a/lib"];

  function run(name: string, words: string[], variables: Record<string, string> = {}): string[] {
    const show = join(root, "tools/show");
    const env = {
      PATH: `${wrappers()}:${root}/tools`,
      ...{ SPACK_CC: show, SPACK_CXX: show, SPACK_FC: show },
      ...{ SPACK_CC_RPATH_ARG: "-Wl,-rpath,", SPACK_CC_LINKER_ARG: "-Wl," },
      ...variables,
    };
    return execFileSync(join(wrappers(), name), words, { env, encoding: "utf8" })
      .split("\0")
      .slice(0, -1);
  }

  test("any argument arrives unchanged", () => {
    const awkward = [
      "",
      " ",
      "*",
      "a\nb",
      "\u0007",
      "$(x)",
      "'",
      '"',
      "\\",
      '-DX="a b"',
      "-I",
      "-Wl,",
      "é",
    ];
    const word = fc.oneof(fc.constantFrom(...awkward), fc.string());
    const keepsWords = (words: string[]) => {
      expect(run("cc", ["-c", ...words]).sort()).toEqual(["-c", ...words].sort());
    };
    fc.assert(fc.property(fc.array(word, { maxLength: 30 }), keepsWords), { numRuns: 40, seed: 1 });
    expect(run("cc", ["-c", ...awkward], dependencies)).toEqual(["-c", ...awkward, ...includes]);
  });

  test.each([
    [["-c", "a.c"], includes],
    [["-E", "a.c"], includes],
    [["-MM", "a.c"], includes],
    [["-x", "c-header", "a.h"], includes],
    [["a.c"], [...includes, ...linking]],
    [
      ["-o", "-c", "a.c"],
      [...includes, ...linking],
    ],
    [
      ["-static-pie", "a.c"],
      [...includes, "-L/store/a/lib"],
    ],
    [["--version"], []],
    [[], []],
  ])("cc %j", (words, added) => {
    expect(run("gcc/gcc", words, dependencies)).toEqual([...words, ...added]);
  });

  test("a package's own folders come first, then dependencies, other folders and the system's", () => {
    const words =
      "-I/usr/include -I /opt/x -I. -I/stage/src -L/usr/lib -Wl,-rpath -Wl,/opt/lib -Wl,-rpath,$ORIGIN a.c";
    expect(
      run("cc", words.split(" "), { ...dependencies, SPACK_INCLUDE_DIRS: "/external" }),
    ).toEqual([
      ...["-I.", "-I/stage/src", "-Wl,-rpath,$ORIGIN", "a.c"],
      ...[...includes, "-I", "/opt/x", "-I/external", "-I/usr/include"],
      ...["-L/store/a/lib", "-L/usr/lib"],
      ...["-Wl,-rpath,/store/a/lib", "-Wl,-rpath", "-Wl,/opt/lib"],
    ]);
  });

  test("a system rpath follows the dependencies, however it is spelt", () => {
    const words = ["-Wl,-O1,-rpath,/usr/lib,-z,now", "-Wl,-R/usr/lib", "-Wl,-R", "-Wl,/usr/lib"];
    expect(run("cc", words, dependencies)).toEqual([
      ...["-Wl,-O1", "-Wl,-z,now", ...includes, ...linking],
      ...["-Wl,-rpath,/usr/lib", ...words.slice(1)],
    ]);
  });

  test("a scan for dependencies gets the flags of a compilation", () => {
    const variables = {
      SPACK_CFLAGS: "-DA",
      SPACK_TARGET_ARGS_CC: "-march=c",
      SPACK_LDFLAGS: "-s",
    };
    expect(run("cc", ["-MM", "a.c"], variables)).toEqual(["-march=c", "-MM", "a.c", "-DA"]);
  });

  test("ifx's -loopopt is no library", () => {
    expect(run("cc", ["a.o", "-loopopt=0", "-lm"])).toEqual(["a.o", "-lm"]);
    expect(run("cc", ["-c", "-loopopt=0"])).toEqual(["-c", "-loopopt=0"]);
  });

  test("the value of an option is never taken for an option", () => {
    const words = ["-c", "-Xpreprocessor", "-I/opt/x", "-o", "-Werror"];
    const variables = { ...dependencies, SPACK_COMPILER_FLAGS_REPLACE: "-Werror|-Wno-error" };
    expect(run("cc", words, variables)).toEqual([...words, ...includes]);
  });

  test("each language gets its own target and spec flags", () => {
    const variables = {
      ...{ SPACK_TARGET_ARGS_CC: "-march=c", SPACK_TARGET_ARGS_FORTRAN: "-march=f -mtune=f" },
      ...{
        SPACK_CFLAGS: "-O3 -DA=b\\ c",
        SPACK_CXXFLAGS: "-cxx",
        SPACK_FFLAGS: "-f",
        SPACK_CPPFLAGS: "-DP",
      },
      ...{
        SPACK_LDFLAGS: "-ld",
        SPACK_LDLIBS: "-lm dl",
        SPACK_DTAGS_TO_ADD: "--disable-new-dtags",
      },
    };
    expect(run("cc", ["-O0", "a.c"], variables).join("|")).toBe(
      "-march=c|-O0|a.c|-DP|-O3|-DA=b c|-ld|-Wl,--disable-new-dtags|-lm|-ldl",
    );
    expect(run("gcc/g++", ["-c"], variables)).toEqual(["-c", "-DP", "-cxx"]);
    expect(run("gcc/gfortran", ["-c"], variables)).toEqual([
      "-march=f",
      "-mtune=f",
      "-c",
      "-f",
      "-DP",
    ]);
  });

  test("ld gets its own spelling, and so does a folder with a comma", () => {
    expect(run("ld", ["a.o"], dependencies)).toEqual([
      "a.o",
      "-L/store/a/lib",
      "-rpath",
      "/store/a/lib",
    ]);
    expect(run("cc", ["a.o"], { SPACK_RPATH_DIRS: "/a,b" }).join(" ")).toBe(
      "a.o -Xlinker -rpath -Xlinker /a,b",
    );
  });

  test("-Werror is softened, but for what is to be kept", () => {
    const variables = {
      SPACK_COMPILER_FLAGS_REPLACE: "-Werror|-Wno-error",
      SPACK_COMPILER_FLAGS_KEEP: "-Werror=*",
    };
    expect(run("cc", ["-c", "-Werror", "-Werror=vla"], variables)).toEqual([
      "-c",
      "-Wno-error",
      "-Werror=vla",
    ]);
  });

  test("the compiler cannot find the wrappers again", () => {
    expect(run("cc", ["a.c"], { SPACK_CC: join(root, "tools/path") })).toEqual([
      join(root, "tools"),
    ]);
  });

  test("cpp finds the dependencies' headers", () => {
    expect(run("cpp", ["a.x"], dependencies)).toEqual(["a.x", ...includes]);
  });

  test("a package with only Fortran may link through cc, but not compile with it", () => {
    expect(run("cc", ["-shared", "a.o"], { SPACK_CC: "" })).toEqual(["-shared", "a.o"]);
    expect(() => run("cc", ["b.c", "a.o"], { SPACK_CC: "" })).toThrow();
  });

  test("an undeclared language is named", () => {
    const { status, stderr } = spawnSync(join(wrappers(), "f77"), {
      env: { SPACK_SHORT_SPEC: "app@1" },
    });
    expect([status, String(stderr)]).toEqual([
      1,
      expect.stringContaining('app@1 does not depend on the language "fortran"'),
    ]);
  });
});
