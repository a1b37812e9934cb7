import { describe, expect, it } from "vitest";
import { formatPath, formatSpec } from "../../src/spec/format.ts";
import { parseSpec } from "../../src/spec/parse.ts";
import { formatTree, statusMark } from "../../src/spec/tree.ts";
import { node, sampleGraph } from "./sample-graph.ts";

const app = sampleGraph();

describe("format strings", () => {
  it.each([
    ["{name}-{VERSION}{/hash:7}", `app-2.1.0/${app.hash.slice(0, 7)}`],
    ["{fullname}{@versions} {version.up_to_2.underscored}", "builtin.app@=2.1.0 2_1"],
    ["{%compiler.name}{@compiler.version}{compilers}", "%llvm@17.0.6 %c,cxx=clang@17.0.6"],
    ["{^mpi.name}{@^mpi.version} {^mpi.compiler.name}", "mpich@4.2 none"],
    ["{variants}", "+shared api=v2 libs:=dynamic,static patches:=aaaaaaa,fffffff"],
    ["{variants.shared} {variants.api.value} {variants.shared.value}", "+shared v2 True"],
    ["{compiler_flags.cflags}", "-O2 -g"],
    ["{arch=architecture} {target.family}", "arch=linux-rhel8-x86_64_v3 x86_64"],
    ["\\{{prefix.bin}\\}", "{/store/app/bin}"],
  ])("%s", (format, expected) => {
    expect(formatSpec(app, format, { prefixOf: ({ name }) => `/store/${name}` })).toBe(expected);
  });

  it("leave out what an abstract spec does not say", () => {
    expect(formatSpec(parseSpec("a+x"), "{name}{@version}{variants}{ os=os}{/hash}")).toBe("a+x");
  });

  it.each([
    ["{name", "unmatched '{'"],
    ["name}", "unmatched '}'"],
    ["{nome}", "app has no {nome}"],
    ["{constructor}", "app has no {constructor}"],
    ["{variants.debug}", "app has no {variants.debug}"],
    ["{@name}", "'@' does not go with {name}"],
    ["{^blas.name}", "app does not depend on blas"],
    ["${PACKAGE}", "retired spelling"],
  ])("refuse %s", (format, message) => {
    expect(() => formatSpec(app, format)).toThrow(message);
  });

  it("never add a directory to a path", () => {
    const git = node("a", "git.fix/x=1", { variants: new Map([["up", ".."]]) });
    expect(formatPath(git, "/top/{name}/{version}")).toBe("/top/a/git.fix_x_1");
    expect(formatPath(git, "{variants.up.value}/{name}")).toBe("__/a");
    expect(() => formatPath(git, "{name}{/hash}")).toThrow("slash inside braces");
  });
});

describe("trees", () => {
  it("show each node once, where it is nearest to the root", () => {
    const status = ({ external }) => statusMark(external ? "external" : "absent");
    expect(formatTree([app], { format: "{name}", showTypes: true, status }).split("\n")).toEqual([
      " -   [    ]  app",
      "[e]  [b   ]      ^llvm",
      " -   [bl  ]      ^mpich",
      " -   [b   ]          ^cmake",
      " -   [ lr ]      ^zlib",
      "",
    ]);
  });

  it.each([
    ["edges", "app llvm mpich cmake zlib zlib llvm"],
    ["paths", "app llvm mpich cmake zlib llvm zlib llvm"],
  ])("can cover %s", (cover, names) => {
    expect(formatTree([app], { format: "{name}", cover }).match(/\w+/g).join(" ")).toBe(names);
  });

  it("print everything about a node by default", () => {
    const zlib = app.find("zlib");
    expect(formatTree([zlib], { hashLength: 4, types: ["link"] })).toBe(
      `${zlib.hash.slice(0, 4)}  zlib@1.3.1~shared platform=linux os=rhel8 target=x86_64_v3 %c,cxx=clang@17.0.6\n`,
    );
  });
});
