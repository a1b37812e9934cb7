import { openSync } from "node:fs";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { writeIndexCopy } from "../../src/buildcache/index-copy-format.ts";
import { IndexCopy } from "../../src/buildcache/index-copy.ts";
import { indexDocument } from "../support/cache-index.ts";
import { externalAt, makeNode } from "../support/installed.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const odd = makeNode("odd", {}, externalAt('/é"}\\{['));
const lib = makeNode("lib", { l: [odd] });
const apps = Array.from({ length: 9 }, (_, at) => makeNode(`app@${at}`, { l: [lib] }));
const compact = (await indexDocument(apps)).toString();

async function copyOf(text: string, chunkBytes = 1000, warnings: string[] = []) {
  const bytes = Buffer.from(text);
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, at) =>
    bytes.subarray(at * chunkBytes, (at + 1) * chunkBytes),
  );
  const file = openSync(`${temporaryDirectory()}/copy`, "w+");
  await writeIndexCopy(Readable.from(chunks), file);
  return new IndexCopy(file, (warning) => warnings.push(warning));
}

const sortedKeys = (_: string, value: unknown) =>
  value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;

test.each([
  ["compact, byte by byte", compact, 1],
  ["indented", JSON.stringify(JSON.parse(compact), null, 2), 77],
  ["with sorted keys", JSON.stringify(JSON.parse(compact), sortedKeys), 1000],
  [
    "with other keys",
    compact.replace("{", '{"more":[{"a":1}],"x":{"installs":{"y":{}}},"n":1,'),
    7,
  ],
])("an index is read %s", async (_, text, chunkBytes) => {
  const copy = await copyOf(text, chunkBytes);
  expect(copy.names().sort()).toEqual(["app", "lib", "odd"]);
  const hashes = (nodes: typeof apps) => nodes.map(({ hash }) => hash).sort();
  expect(hashes(copy.specsNamed("app"))).toEqual(hashes(apps));
  expect([copy.holds(apps[8]), copy.holds(lib)]).toEqual([true, false]);
  const [found] = copy.specsWithHash(apps[3].hash.slice(0, 6));
  expect(found.find("odd")?.external?.path).toBe(odd.external?.path);
});

test.each(["", "<html>", "{}", "[]", compact.slice(0, -1), compact.slice(0, 300), `${compact}}`])(
  "text %# is no index",
  (text) => expect(copyOf(text)).rejects.toThrow("is damaged"),
);

test("an index of a later version is refused, and so is what needs a later spec format", async () => {
  await expect(copyOf(compact.replace('"8"', '"9"'))).rejects.toThrow("has version 9");
  const index = JSON.parse(compact);
  index.database.installs[lib.hash].spec.annotations.original_specfile_version = 6;
  const warnings: string[] = [];
  expect((await copyOf(JSON.stringify(index), 1000, warnings)).specsNamed("app")).toEqual([]);
  expect([...new Set(warnings)]).toEqual([
    "A build cache has binaries in spec format 6, which are left out: tspack reads up to 5.",
  ]);
});
