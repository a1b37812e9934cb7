import { describe, expect, it } from "vitest";
import { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { compactJson } from "../../src/spec/node-hash.ts";
import { nodeToJson, readNodes, specFromJson, specToJson } from "../../src/spec/spec-json.ts";
import { treeRows } from "../../src/spec/tree.ts";
import { edge, node, sampleGraph } from "./sample-graph.ts";

const throughText = (value) => JSON.parse(JSON.stringify(value));

describe("a concrete spec", () => {
  const app = sampleGraph();

  it.each([
    ...["app@2 +shared api=v2", "libs=static", "libs:=dynamic,static", "api=*", "patches=fff"],
    ...["cflags=-g", "target=x86_64_v2:", "target=:zen", "%clang@17", "%c,cxx=llvm", "%cxx"],
    ...["^mpi", "^mpi=mpich@4", "^zlib~shared %clang", "^[deptypes=link] zlib", "++missing"],
    ...["%[when=~shared] gcc", `/${app.hash.slice(0, 5)}`, "builtin.app"],
  ])("satisfies %s", (text) => expect(app.satisfies(text)).toBe(true));

  it.each([
    ...["zlib", "@=2.1", "libs:=static", "+missing", "patches=b", "cflags=-O3", "target=haswell:"],
    ...["%fortran=llvm", "^cmake", "%[deptypes=link] zlib", "++shared", "%[when=+shared] gcc"],
    ...["site.app", "/0"],
  ])("does not satisfy %s", (text) => expect(app.satisfies(text)).toBe(false));

  it("asks the recipes about versions of virtuals", () => {
    const providers = (provider, virtual) => provider.name === "mpich" && `${virtual}` === "mpi@3";
    expect(app.satisfies("^mpi@3", providers)).toBe(true);
    expect(app.satisfies("^mpi@5", providers)).toBe(false);
    expect(app.find("mpi").satisfies("mpi@3", providers)).toBe(true);
  });

  it("finds what it can see", () => {
    const found = ["app", "mpi", "c", "cmake"].map((name) => app.find(name)?.name);
    expect(found).toEqual(["app", "mpich", "llvm", undefined]);
  });

  it.each([
    [{}, "app llvm mpich cmake zlib"],
    [{ order: "post" }, "llvm cmake zlib mpich app"],
    [{ order: "breadth", root: false }, "llvm mpich zlib cmake"],
    [{ order: "topological" }, "app mpich cmake zlib llvm"],
    [{ types: ["link"] }, "app mpich zlib"],
  ])("is traversed with %j", (options, names) => {
    expect(app.traverse(options).map(({ name }) => name)).toEqual(names.split(" "));
  });

  it("handles 10,000 nodes, however deep and however many paths", () => {
    const nodes = [];
    for (let index = 0; index < 10_000; index++) {
      const edges = nodes.slice(-2).map((below) => edge(below, ["link"]));
      nodes.push(node(`p${index}`, "1", { edges }));
    }
    const root = specFromJson(specToJson(nodes.at(-1)));
    for (const order of ["pre", "post", "breadth", "topological"]) {
      expect(root.traverse({ order }).length).toBe(10_000);
    }
    expect(treeRows([root], { cover: "edges" }).length).toBe(19_998);
    expect([root.satisfies("^p0@1"), root.satisfies("^p0@2")]).toEqual([true, false]);
  });
});

describe("spec files", () => {
  it("hash as Spack does with numeric names, non-ASCII text, a model target and a git version", () => {
    const odd = node("a", "git.fix/x=1.2", {
      target: "zen2",
      variants: new Map(Object.entries({ 32: true, 128: false, "2d": "é😀" })),
      flags: { cflags: ["-O2", "-include x.h"] },
      external: { modules: ["m/1"], extraAttributes: { z: { 9: 1, 10: 2 }, a: "\u007f" } },
    });
    expect(compactJson(nodeToJson(odd))).toContain(
      '{"128":false,"2d":"\\u00e9\\ud83d\\ude00","32"',
    );
    expect(odd.hash).toBe("y35uupoypr7y5yc7am7dgqs7xjibkdwa");
  });

  it("carry the build spec of a spliced node", () => {
    const built = sampleGraph();
    const spliced = ConcreteSpec.create({ ...built, edges: [], buildSpec: built });
    expect(spliced.hash).not.toBe(built.hash);
    expect(spliced.hash.slice(-7)).toBe(built.hash.slice(-7));
    expect(specFromJson(throughText(specToJson(spliced))).buildSpec.hash).toBe(built.hash);
  });

  it("keep their hashes and the keys that tspack does not know", () => {
    const json = { ...nodeToJson(node("a", "1")), hash: "kept", later: { addition: 1 } };
    const read = readNodes(() => json);
    expect(nodeToJson(read("kept"))).toEqual(json);
    expect(read("kept")).toBe(read("kept"));
  });

  const old = {
    version: "1.0",
    arch: { platform: "linux", platform_os: "centos7", target: { name: "zen", features: ["x"] } },
    compiler: { name: "clang", version: "9.0.1" },
    parameters: { shared: "True", cflags: [] },
  };
  const parameters = { deptypes: ["link"], virtuals: [] };
  const listed = (version, dependency) => ({
    _meta: { version },
    nodes: [
      { name: "a", ...old, hash: "aaa", dependencies: [{ name: "b", ...dependency }] },
      { name: "b", ...old, hash: "bbb", build_hash: "ccc" },
    ],
  });

  it.each([
    [
      1,
      [
        { a: { ...old, hash: "aaa", dependencies: { b: { hash: "ccc", type: ["link"] } } } },
        { b: { ...old, hash: "bbb" } },
      ],
    ],
    [2, listed(2, { build_hash: "ccc", type: ["link"] })],
    [3, listed(3, { hash: "bbb", type: ["link"] })],
    [4, listed(4, { hash: "bbb", parameters })],
  ])("are read in format %i and survive being written in format 5", (format, spec) => {
    const root = specFromJson(throughText(specToJson(specFromJson({ spec }))));
    expect(root.satisfies("a@=1.0 +shared target=zen /aaa %c=clang@9 ^b/bbb")).toBe(true);
    expect(root.satisfies("%gcc")).toBe(false);
    expect(nodeToJson(root)).toMatchObject({
      arch: old.arch,
      annotations: { original_specfile_version: format, compiler: "clang@=9.0.1" },
    });
  });

  it.each([
    [null, "not a spec file"],
    [{ spec: { _meta: { version: 6 }, nodes: [] } }, "Spec format 6 is not known"],
    [{ spec: listed(4, { hash: "zzz", parameters }) }, "a needs b/zzz, which is missing"],
    [{ spec: listed(4, { hash: "aaa", parameters }) }, "depends on itself"],
    [{ spec: [{ "../a": old }] }, 'no valid "name"'],
    [{ spec: [{ a: { ...old, concrete: false } }] }, "not concrete"],
  ])("are refused when damaged (%#)", (json, message) => {
    expect(() => specFromJson(json)).toThrow(message);
  });
});
