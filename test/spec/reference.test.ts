import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { compareVersions, parseSpecs } from "../../src/index.ts";
import { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { hashNodeJson } from "../../src/spec/node-hash.ts";
import { parseSpec } from "../../src/spec/parse.ts";
import { nodeToJson, readNodes, specFromJson, specToJson } from "../../src/spec/spec-json.ts";
import { hasReference, referencePath } from "../support/requirements.ts";
import { referenceRecords } from "./reference-data.ts";
import { unlessRefused } from "./unless-refused.ts";

/** The same graph made from attributes alone, so that every hash is computed anew. */
function rebuilt(root) {
  const copies = new Map();
  for (const node of root.traverse({ order: "post" })) {
    const edges = node.edges.map((edge) => ({ ...edge, spec: copies.get(edge.spec) })).reverse();
    copies.set(node, ConcreteSpec.create({ ...node, edges }));
  }
  return copies.get(root);
}

describe.runIf(hasReference())("Spack's recorded behaviour", () => {
  const cases = (op) => referenceRecords("language.jsonl").filter((one) => one.op === op);

  it("parses and prints", () => {
    const all = cases("parse");
    expect(
      all.map(({ text }) => [text, unlessRefused(() => parseSpecs(text).map(String))]),
    ).toEqual(all.map(({ text, specs }) => [text, specs ?? null]));
  });

  it("sorts versions", () => {
    const all = cases("sort_versions");
    expect(all.map(({ versions }) => versions.toSorted(compareVersions))).toEqual(
      all.map(({ ascending }) => ascending),
    );
  });

  it("relates specs", () => {
    const all = cases("relate");
    const answers = all.map((one) => {
      const [a, b] = [parseSpec(one.a), parseSpec(one.b)];
      const constrained = unlessRefused(() => `${a.constrain(b)}`);
      return { ...one, a_satisfies_b: a.satisfies(b), intersects: a.intersects(b), constrained };
    });
    // Spack loses a target range that meets a spec with only an os or platform, and prints a bare
    // "target=" that it cannot read back. There, the range must survive.
    const expected = all.map((one) => {
      const range = / target=\S+/.exec(` ${one.a} ${one.b}`)?.[0];
      return { ...one, constrained: one.constrained?.replace(/ target=(?= |$)/, range) ?? null };
    });
    expect(answers).toEqual(expected);
  });

  it("prints every spec and condition of the public recipes as it reads them", () => {
    const corpus = gunzipSync(readFileSync(referencePath("recipes.jsonl.gz"))).toString();
    const quoted = new Set(corpus.match(/(?<="(?:spec|when)":)"(?:[^"\\]|\\.)*"/g));
    const texts = [...quoted].map((text) => JSON.parse(text));
    expect(texts.length).toBeGreaterThan(10_000);
    expect(texts.filter((text) => unlessRefused(() => `${parseSpec(text)}`) !== text)).toEqual([]);
  });

  it("reproduces every solved graph byte for byte, hashes included", () => {
    const solves = referenceRecords("solves.jsonl.gz").filter(({ result }) => result);
    const nodes = new Map(
      solves.flatMap(({ result }) => result.spec.nodes).map((n) => [n.hash, n]),
    );
    expect(nodes.size).toBeGreaterThan(1000);
    expect([...nodes.values()].filter((node) => hashNodeJson(node) !== node.hash)).toEqual([]);
    const differing = solves.filter(
      ({ result }) =>
        JSON.stringify(specToJson(rebuilt(specFromJson(result)))) !== JSON.stringify(result),
    );
    expect(differing.map(({ spec }) => spec)).toEqual([]);
  });

  it("reads the nodes of lockfiles 1 to 7 and writes them back", () => {
    const files = readdirSync(referencePath("field/locks"));
    expect(files.length).toBeGreaterThan(6);
    for (const file of files) {
      const lock = JSON.parse(readFileSync(referencePath("field/locks", file), "utf8"));
      const read = readNodes((hash) => lock.concrete_specs[hash], lock._meta["specfile-version"]);
      const nodes = Object.keys(lock.concrete_specs).map(read);
      const written = new Map(nodes.map((node) => [node.hash, nodeToJson(node)]));
      const readAgain = readNodes((hash) => written.get(hash));
      for (const [key, json] of Object.entries(lock.concrete_specs)) {
        const fields = json.name ? json : Object.values(json)[0];
        const node = readAgain(fields.hash ?? key);
        const { arch, parameters, patches, package_hash } = nodeToJson(node);
        expect([arch, parameters, patches, package_hash], `${file} ${key}`).toEqual([
          fields.arch,
          fields.parameters,
          fields.patches,
          fields.package_hash,
        ]);
        expect(node.edges).toHaveLength(Object.keys(fields.dependencies ?? []).length);
        expect(node.external?.path).toBe(fields.external?.path ?? undefined);
        const { compiler } = fields;
        if (compiler) expect(node.satisfies(`%${compiler.name}@=${compiler.version}`)).toBe(true);
        else expect(ConcreteSpec.create({ ...node }).hash).toBe(key);
      }
    }
  });
});
