/* Requests made of every kind of constraint at random. Each must end in an answer or a refusal. */
import { expect, test } from "vitest";
import { TspackError } from "../../src/system/errors.ts";
import { build, compilers, solveAll, solveOne } from "./scenario.ts";

const REQUESTS = Number(process.env.RANDOM_REQUESTS ?? 150);

const c = build("c");
const codecs = { name: "codecs", default: "raw", values: ["none", "raw", "gz", "xz"], multi: true };
const shared = { name: "shared", default: true };
const recipes = {
  app: {
    versions: ["2", "1"],
    variants: [shared, codecs, { name: "net", default: true }, { name: "wick", when: "@1" }],
    dependencies: [
      c,
      build("fortran", "@2"),
      "lib",
      { spec: "wire", when: "+net" },
      build("maker"),
    ],
    conflicts: [
      { spec: "^lib cflags=-Ofast", when: "@2" },
      { spec: "%llvm", when: "~shared" },
    ],
  },
  lib: {
    versions: ["3", "2", "1"],
    variants: [shared, codecs, { name: "size", default: "8" }],
    dependencies: [c, build("maker@1", "@1"), { spec: "tables cflags==-g", when: "codecs=xz" }],
    requires: [{ specs: ["+shared", "cflags=-fPIC"], policy: "any_of", when: "@3" }],
  },
  tables: { variants: [{ ...shared, sticky: true }] },
  maker: { versions: ["2", "1"], tags: ["build-tools"], variants: [shared], dependencies: [c] },
  wira: { provides: ["wire@:2"], variants: [shared], dependencies: [c, "lib"] },
  wirb: { provides: [{ spec: "wire@:3", when: "+shared" }], variants: [shared], dependencies: [c] },
};
const OWN: Record<string, string[]> = {
  app: ["@1", "~net", "+wick", "wick=*", "codecs:=gz", "codecs==xz", "codecs=gz,none", "codecs=*"],
  lib: [
    "@1",
    "@2:",
    "size=4",
    "size=invalid",
    "size==2",
    "codecs==gz",
    "codecs:=xz,gz",
    "codecs=raw",
  ],
  wire: ["@3", "@:1"],
};
const COMMON = [
  ...[
    "~shared",
    "~~shared",
    "++shared",
    "++absent",
    "shared=*",
    "patches=abc",
    "dev_path=/src",
    "dev_path=*",
  ],
  ...["cflags=-Ofast", "cflags==-Ofast", "cflags=-O1", "ldflags==-s", "cflags=-a cflags==-b"],
  ...["target=x86_64", "target=x86_64_v2:", "os=other", "namespace=test", "platform=linux"],
];
const EDGES = [
  "%gcc",
  "%gcc@13",
  "%llvm",
  "%%llvm",
  "%%c=gcc@12",
  "%c=llvm",
  "%fortran=gcc",
  "%c",
  "%maker@1",
  "%lib",
  "%wire",
  "%[when=+shared]llvm",
  "%[deptypes=link]lib",
  "%gcc cflags=-g",
];
const PREFIXES = ["^", "^", "^", "^[when=@1]", "^[deptypes=link]"];
const PACKAGES = [
  "",
  "  all: {require: ['%gcc']}",
  "  all: {prefer: [~shared, cflags=-O2]}",
  "  lib: {require: [{one_of: [cflags==-x, ~~shared]}]}\n  c: {prefer: [llvm]}",
  "  lib: {externals: [{spec: lib@2 codecs=gz %gcc@12.2.0, prefix: /x}]}\n  wire: {require: [wirb]}",
  "  tables: {conflict: [cflags=-Ofast]}\n  lib: {conflict: ['~shared %gcc']}",
];

test("no request ends in a fault of the solver", { timeout: 0 }, async () => {
  let state = 1;
  const below = (limit: number) => {
    state = (Math.imul(state ^ (state >>> 15), 2246822519) + 0x9e3779b9) | 0;
    return (state >>> 8) % limit;
  };
  const pick = <Item>(items: readonly Item[]) => items[below(items.length)];
  const maybe = (percent: number, text: () => string) => (below(100) < percent ? ` ${text()}` : "");
  const node = (name: string) =>
    name +
    maybe(45, () => pick(OWN[name] ?? ["+shared"])) +
    maybe(40, () => pick(COMMON)) +
    maybe(25, () => pick(EDGES));
  const dependency = () =>
    pick(PREFIXES) + node(pick(["lib", "lib", "wire", "wira", "wirb", "maker", "tables", "gcc"]));
  const root = () =>
    node(pick(["app", "app", "app", "lib", "wire", "wirb", "c"])) +
    maybe(45, dependency) +
    maybe(10, dependency);
  const known = compilers("gcc@12.2.0", "gcc@13.1.0", "llvm@15.0.7");
  const files = {
    "concretizer.yaml":
      "concretizer: {reuse: true, duplicates: {max_dupes: {maker: 2, c: 2, gcc: 2}}}",
  };
  const store = [await solveOne("app ^lib@2 cflags=-O1", { recipes, packages: known, files })];
  const faults: string[] = [];
  let solved = 0;
  for (let count = 0; count < REQUESTS; count++) {
    const text = root() + maybe(20, root);
    const [more, installed, unify] = [
      pick(PACKAGES),
      pick([[], store]),
      pick([true, "when_possible"] as const),
    ];
    await solveAll(text, {
      recipes,
      packages: known + more,
      files,
      installed,
      options: { unify },
    }).then(
      () => solved++,
      (error) =>
        error instanceof TspackError ||
        faults.push(`${text} | ${more} | ${installed.length} ${unify} | ${error.message}`),
    );
  }
  expect(faults).toEqual([]);
  expect(solved).toBeGreaterThan(REQUESTS / 5);
});
