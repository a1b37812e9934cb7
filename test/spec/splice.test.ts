import { describe, expect, test } from "vitest";
import { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { specFromJson, specToJson } from "../../src/spec/spec-json.ts";
import { loadedBy, splice, swapsOf } from "../../src/spec/splice.ts";
import { externalAt, makeNode } from "../support/installed.ts";

const label = ({ name, version, buildSpec }: ConcreteSpec) =>
  `${name}@${version}${buildSpec ? "*" : ""}`;
const shape = (root: ConcreteSpec) => loadedBy(root).map(label).join(" ");

const gcc = makeNode("gcc@12");
const [z1, z2] = [makeNode("z@1"), makeNode("z@2")];
const [h1, h2] = [makeNode("h@1", { bl: [z1], b: [gcc] }), makeNode("h@2", { bl: [z2] })];
const other = makeNode("other@1", { b: [z1] });
const top = makeNode("top@1", { bl: [h1, z1, other], b: [gcc] });
const swap = { original: h1, replacement: h2 };

describe("a splice", () => {
  test("that is transitive takes shared dependencies from the replacement", () => {
    expect(shape(splice(top, { ...swap, transitive: true }))).toBe("z@2 h@2 other@1 top@1*");
  });

  test("that is intransitive rewires the replacement", () => {
    const spliced = splice(top, { ...swap, transitive: false });
    expect(shape(spliced)).toBe("z@1 h@2* other@1 top@1*");
    expect(spliced.find("h")?.buildSpec).toBe(h2);
  });

  test("rewires all that lies above the library, and leaves build tools' copies alone", () => {
    const spliced = splice(top, { original: z1, replacement: z2, transitive: true });
    expect(shape(spliced)).toBe("z@2 h@1* other@1 top@1*");
    expect(swapsOf(spliced).map(({ built, deployed }) => [built, deployed].map(label))).toEqual([
      ["z@1", "z@2"],
      ["h@1", "h@1*"],
    ]);
  });

  test("has no build tools, but still knows its compiler", () => {
    const spliced = splice(top, { ...swap, transitive: true });
    expect(spliced.edges.flatMap(({ types }) => types)).not.toContain("build");
    expect(spliced.compilerFor("c")).toBe(gcc);
    expect([spliced.satisfies("%gcc@12"), spliced.satisfies("^h@1")]).toEqual([true, false]);
  });

  test("has a hash of its own that ends like its build spec's, and survives a spec file", () => {
    const spliced = splice(top, { ...swap, transitive: true });
    expect(spliced.hash).not.toBe(top.hash);
    expect(spliced.hash.slice(-7)).toBe(top.hash.slice(-7));
    const [read] = [specFromJson(specToJson(spliced))].flat();
    expect([read.hash, read.buildSpec?.hash]).toEqual([spliced.hash, top.hash]);
  });

  test("of a splice keeps the first build spec, and undoing it gives the original", () => {
    const once = splice(top, { ...swap, transitive: true });
    const h3 = makeNode("h@3", { l: [z2] });
    expect(splice(once, { original: h2, replacement: h3, transitive: true }).buildSpec).toBe(top);
    expect(splice(once, { original: h2, replacement: h1, transitive: true })).toBe(top);
  });

  test("finds a shared provider by its virtual, and takes a runtime only if it is newer", () => {
    const using = (name: string, provider: string, runtime: string, more: ConcreteSpec[] = []) => {
      const node = makeNode(name, { l: [makeNode(`gcc-runtime@${runtime}`), ...more] });
      const edge = { spec: makeNode(provider), types: ["link" as const], virtuals: ["zlib-api"] };
      return ConcreteSpec.create({ ...node, edges: [...node.edges, edge] });
    };
    const original = using("h@1", "zlib@1", "12");
    const root = using("top@1", "zlib@1", "12", [original]);
    const direct = (runtime: string) =>
      splice(root, { original, replacement: using("h@2", "zlib-ng@2", runtime), transitive: true })
        .edges.map(({ spec }) => label(spec))
        .join(" ");
    expect(direct("11")).toBe("gcc-runtime@12 h@2 zlib-ng@2");
    expect(direct("13")).toBe("gcc-runtime@13 h@2 zlib-ng@2");
  });

  test("never rewires an external", () => {
    const external = makeNode("vendor@1", { l: [z1] }, externalAt("/vendor"));
    const root = makeNode("top@1", { l: [external, z1] });
    const spliced = splice(root, { original: z1, replacement: z2, transitive: true });
    expect(spliced.find("vendor")).toBe(external);
  });
});
