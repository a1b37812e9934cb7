import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { packageHash } from "../../src/concretize/answer/package-hash.ts";
import { declaredPatches, type PatchingCatalog } from "../../src/concretize/changed-recipes.ts";
import { canonicalDigest } from "../../src/recipe/canonical-source.ts";
import { pythonLanguage } from "../../src/repo/python/language.ts";
import { parseSpec } from "../../src/spec/parse.ts";
import { specFromJson } from "../../src/spec/spec-json.ts";
import { traverseNodes } from "../../src/spec/traverse.ts";
import { catalogOf } from "../concretize/catalog.ts";
import { referenceSolves } from "../concretize/reference.ts";
import { indexAll, publicRepository, recipesIn, settingFor } from "../python/support.ts";
import { spackIn } from "../support/peer.ts";
import { hasCheckout, hasReference } from "../support/requirements.ts";
import { makeScratch, removeScratch } from "../support/scratch.ts";
import { temporarySandbox } from "../support/temporary.ts";

const HASH_ALL = `import json, spack.spec
from spack.util.package_hash import package_hash

with open("files.json") as file:
    files = json.load(file)
hashes = {}
for name, path in files:
    with open(path, "rb") as file:
        hashes[name] = package_hash(spack.spec.Spec(name), file.read())
with open("hashes.json", "w") as file:
    json.dump(hashes, file)
`;

describe.runIf(hasCheckout("SPACK_PACKAGES"))("the hashes of the public recipes", () => {
  let catalog: PatchingCatalog;
  beforeAll(async () => {
    const [repository, cache] = [publicRepository(), makeScratch()];
    const language = pythonLanguage(settingFor([repository], cache, expect.fail));
    const read = Object.values(await indexAll(language, recipesIn(repository)));
    const recipes = read.flatMap((each) => ("metadata" in each ? each.metadata : []));
    const patchers = recipes.filter(({ dependencies }) => dependencies.some((one) => one.patches));
    catalog = { ...catalogOf(recipes), patchersOf: () => patchers.map(({ name }) => name) };
    return () => removeScratch(cache);
  }, 120_000);

  test.runIf(hasReference())("are those in the graphs that Spack solved", () => {
    const graphs = ["solves.jsonl.gz", "stack-solves.jsonl.gz"].flatMap((file) =>
      referenceSolves(file).flatMap(({ result }) => (result ? specFromJson(result) : [])),
    );
    const nodes = traverseNodes(graphs);
    const differing = nodes.filter(
      (node) =>
        packageHash(catalog.metadata(node.name)!, node, declaredPatches(node, catalog), catalog) !==
        node.packageHash,
    );
    expect(nodes.length).toBeGreaterThan(1000);
    expect(differing.map(String)).toEqual([]);
  });

  test.runIf(hasCheckout("SPACK_PEER"))("are Spack's, every one", async () => {
    const recipes = catalog.packageNames().map((name) => catalog.metadata(name)!);
    const user = temporarySandbox({
      "hash.py": HASH_ALL,
      "files.json": JSON.stringify(recipes.map(({ name, files }) => [name, files[0]])),
    });
    const { exitCode, stderr } = await spackIn(user, ["python", "hash.py"], {});
    expect(exitCode, stderr).toBe(0);
    const theirs = JSON.parse(readFileSync(user.path("hashes.json"), "utf8"));
    const differing = recipes.filter(
      ({ name, canonical }) =>
        canonicalDigest(canonical!, (when) => parseSpec(name).satisfies(when)) !== theirs[name],
    );
    expect(recipes.length).toBeGreaterThan(8000);
    expect(differing.map(({ name }) => name)).toEqual([]);
  });
});
