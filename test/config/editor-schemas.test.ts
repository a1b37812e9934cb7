import { Ajv } from "ajv";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { editorSchemas } from "../../scripts/editor-schemas.ts";
import { packageRoot } from "../../src/system/package-root.ts";
import { hasReference, referencePath } from "../support/requirements.ts";

const ajv = new Ajv({ strict: false, schemas: editorSchemas() });

/** Where an editor would mark the file. */
function marks(name: string, text: string): string[] {
  ajv.validate(name, parse(text));
  return (ajv.errors ?? []).map(({ instancePath, keyword }) => `${instancePath} ${keyword}`);
}

test("a file passes as people write it", () => {
  const manifest = `spack:
  specs: [hdf5]
  view: no
  mirrors:: {}
  config:
  packages:
    python: {version: [3.10], require: "@3"}`;
  expect(marks("spack", manifest)).toEqual([]);
});

test.for([
  ["spack", "spack: {spec: [hdf5]}", "/spack additionalProperties"],
  ["config", "config: {build_jobs: many}", "/config/build_jobs type"],
  ["packages", "packages: {zlib: {buildable: perhaps}}", "/packages/zlib/buildable enum"],
])("a mistake in %s.yaml is marked", ([name, text, mark]) => {
  expect(marks(name, text)).toContain(mark);
});

test("the factory config passes", () => {
  const folder = join(packageRoot, "etc/spack/defaults");
  const names = readdirSync(folder).filter((name) => name.endsWith(".yaml"));
  expect(names).toContain("config.yaml");
  for (const name of names)
    expect(marks(name.slice(0, -5), readFileSync(join(folder, name), "utf8")), name).toEqual([]);
});

test.runIf(hasReference())("the stacks that Spack's CI builds pass", () => {
  const files = readdirSync(referencePath("stacks"), { recursive: true, encoding: "utf8" });
  const manifests = files
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => readFileSync(referencePath("stacks", name), "utf8"))
    .filter((text) => /^spack:/m.test(text));
  expect(manifests.length).toBeGreaterThan(10);
  expect(manifests.flatMap((text) => marks("spack", text))).toEqual([]);
});
