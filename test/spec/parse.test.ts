import { describe, expect, it } from "vitest";
import { resolveHostAliases } from "../../src/spec/host.ts";
import { SPEC_LIMITS } from "../../src/spec/limits.ts";
import { parseSpec, parseSpecArguments, parseSpecs } from "../../src/spec/parse.ts";
import { quoteValue } from "../../src/spec/quoting.ts";
import { expandToolchains } from "../../src/spec/toolchain.ts";
import { TspackError } from "../../src/system/errors.ts";

describe("parsing", () => {
  it.each([
    ["a -shared --debug", "a~~debug~shared"],
    ["a@1.4,1.2:1.3,1.3.5", "a@1.2:1.4"],
    ["a@1.2:key=value", "a@1.2: key=value"],
    ["a arch=linux-None-zen2", "a platform=linux target=zen2"],
    ["a architecture=haswell operating_system=rhel8", "a os=rhel8 target=haswell"],
    ["a%llvm@17", "a %clang@17"],
    ["a /abc v=1", "a v=1 /abc"],
    ["a ^[virtuals=mpi] +cuda", "a ^[virtuals=mpi] +cuda"],
    ["a %[when='v=x,y'] b", "a %[when='v=x,y'] b"],
    ["a ^b ^c ^b %gcc", "a ^b %gcc ^c"],
    [
      "a ^[deptypes=build] b@1 ^[deptypes=link] b@2",
      "a ^[deptypes=build] b@1 ^[deptypes=link] b@2",
    ],
    ["a tag=']'", "a tag=']'"],
  ])("reads %s", (text, canonical) => {
    expect(`${parseSpec(text)}`).toBe(canonical);
    expect(`${parseSpec(canonical)}`).toBe(canonical);
  });

  it("hangs % on the package before it, and ^ on the root", () => {
    const { edges } = parseSpec("a %clang ^b %%c,cxx=gcc ^d");
    expect(edges.map(({ spec }) => spec.name)).toEqual(["llvm", "b", "d"]);
    expect(edges[1].spec.edges).toMatchObject([
      { spec: { name: "gcc" }, direct: true, propagate: true, virtuals: ["c", "cxx"] },
    ]);
  });

  it("prints namespaces on request", () => {
    expect(parseSpec("site.x.a ^builtin.b").toQualifiedString()).toBe("site.x.a ^builtin.b");
  });

  it("keeps an option and its argument as one flag", () => {
    const [{ flags }] = parseSpec("a cflags='-include x.h  -g'").flags.get("cflags");
    expect(flags).toEqual(["-include x.h", "-g"]);
  });

  it.each([
    [["liba", "cflags=-O1 -Wall"], "liba cflags='-O1 -Wall'"],
    [["liba", 'cflags="-O1 -Wall"'], "liba cflags='-O1 -Wall'"],
    [["liba cflags='-O1 -Wall' +x"], "liba cflags='-O1 -Wall' +x"],
    [["liba", "cflags="], "liba"],
    [["liba", "tag=]"], "liba tag=']'"],
    [["a", "%[deptypes=build", "virtuals=c]", "gcc", "v=]"], "a %[deptypes=build] c=gcc v=']'"],
  ])("reads the shell words %j", (words, canonical) => {
    expect(parseSpecArguments(words).map(String)).toEqual([canonical]);
  });
});

describe("syntax errors", () => {
  it("show the text and underline the fault", () => {
    expect(() => parseSpec("hdf5+mpi ~mpi ^zlib")).toThrow(
      [
        "Invalid spec at column 10: the variant mpi is given twice",
        "  hdf5+mpi ~mpi ^zlib",
        "           ^^^^",
      ].join("\n"),
    );
  });

  it.each([
    ["liba ]", 6, 'unexpected "]"'],
    ["liba ^[virtuals=mpi", 6, "this '[' is never closed"],
    ["liba ^[virtuals=mpi]", 6, "'^' must be followed by a package"],
    ["liba %", 6, "'%' must be followed by a package"],
    ["liba@3:1", 5, "3:1 is an empty version range"],
    ["liba cflags='-g", 13, "this quote is never closed"],
    ["liba v= 1", 8, "v needs a value"],
    ["liba v=a,*", 6, "'*' cannot be one of several values"],
    ["liba os==x", 6, "os cannot be propagated"],
    ["liba +cflags", 6, "cflags is not a switch"],
    ["liba %[when='@'] b", 8, "'@' must be followed by a version"],
    ["liba ^b+x ^b~x", 11, "b+x contradicts b~x"],
    ["liba libb", 6, "expected one spec"],
    ["./spec.json", 1, "a spec file cannot be used here"],
  ])("in %s", (text, column, problem) => {
    expect(() => parseSpec(text)).toThrow(`at column ${column}: ${problem}`);
  });

  it("state the limits", () => {
    const edges = Array.from({ length: SPEC_LIMITS.edges + 1 }, (_, index) => `^p${index}`);
    let nested = "+x";
    for (let depth = 0; depth <= SPEC_LIMITS.nesting; depth++) {
      nested = `%[when=${quoteValue(nested)}] b`;
    }
    expect(() => parseSpec("a".repeat(SPEC_LIMITS.length + 1))).toThrow("longer than");
    expect(() => parseSpec(edges.join(" "))).toThrow("at most 1000 dependencies");
    expect(() => parseSpec(nested)).toThrow("nested at most 4 deep");
  });

  it.each(["a", "a.", "a ", "1,", "1.", "-", " ", "a,", "\\", "/", "a/", "1:"])(
    "come after a long run of %j",
    (piece) => {
      for (const opening of ["", "a@", "a@1:", "a ^", "a cflags='"]) {
        const text = `${opening}${piece.repeat(5_000)}$`;
        expect(() => parseSpecs(text)).toThrow(TspackError);
      }
    },
  );
});

describe("toolchains", () => {
  const toolchains = {
    simple: "cflags=-O3 %c=gcc@12",
    mixed: [
      { spec: "%c=llvm", when: "%c" },
      { spec: "%fortran=gcc", when: "%fortran" },
    ],
    wrong: "^mpich",
    nvhpc: "%c=nvhpc@25",
  };
  const expand = (text) => `${expandToolchains(parseSpec(text), toolchains)}`;

  it("apply to the package that names them", () => {
    expect(expand("a ^b %simple")).toBe("a ^b cflags=-O3 %c=gcc@12");
    expect(expand("a %%mixed")).toBe("a %%[when='%fortran'] fortran=gcc %%[when='%c'] c=clang");
    expect(expand("a %constructor ^simple")).toBe("a %constructor ^simple");
  });

  it("never lose what follows their name", () => {
    expect(() => expand("a %simple +mpi")).toThrow('The toolchain simple cannot take "+mpi"');
    expect(expand("a %nvhpc@25.1")).toBe("a %c=nvhpc@25.1");
    expect(expand(expand("a %nvhpc"))).toBe("a %c=nvhpc@25");
  });

  it("are refused when they use ^ or contradict the spec", () => {
    expect(() => expand("a %wrong")).toThrow("The toolchain wrong uses '^'");
    expect(() => expand("a %gcc@13 %simple")).toThrow("gcc@13 contradicts gcc@12");
  });
});

it("resolves the names that stand for the host", () => {
  const host = () => ({ platform: "linux", os: "rhel9", target: "zen3" });
  const spec = parseSpec("a os=default_os ^b target=be");
  expect(`${resolveHostAliases(spec, host)}`).toBe("a os=rhel9 ^b target=zen3");
});
