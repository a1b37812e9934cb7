import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { IndexBuilder } from "../../src/buildcache/index-builder.ts";
import { splice } from "../../src/spec/splice.ts";
import { indexDocument } from "../support/cache-index.ts";
import { makeNode } from "../support/installed.ts";

const [original, replacement] = ["1", "2"].map((version) => makeNode(`lib@${version}`));
const app = makeNode("app", { l: [original] }, { variants: new Map([["greeting", "héllo"]]) });
const spliced = splice(app, { original, replacement, transitive: true });

test("an index has each node of its packages' graphs, and counts edges", async () => {
  const { installs } = JSON.parse((await indexDocument([spliced, original])).toString()).database;
  expect(Object.keys(installs)).toEqual(Object.keys(installs).sort());
  expect(installs).toMatchObject({
    [spliced.hash]: { ref_count: 0, in_buildcache: true },
    [app.hash]: { ref_count: 0, in_buildcache: false, spec: { parameters: { greeting: "héllo" } } },
    [original.hash]: { ref_count: 1, in_buildcache: true },
    [replacement.hash]: { ref_count: 1, in_buildcache: false },
  });
});

test("one made from an earlier index is the same, without what has gone", async () => {
  const earlier = await indexDocument([spliced, app]);
  const later = await IndexBuilder.use(async (builder) => {
    await builder.startFrom(Readable.from([earlier]));
    return readFileSync(builder.write(new Set([app.hash])).path);
  });
  expect(later).toEqual(await indexDocument([app]));
});

test("an earlier index that lacks a dependency is not built on", async () => {
  const earlier = JSON.parse((await indexDocument([app])).toString());
  delete earlier.database.installs[original.hash];
  await IndexBuilder.use(async (builder) => {
    await builder.startFrom(Readable.from([Buffer.from(JSON.stringify(earlier))]));
    expect(builder.has(app.hash)).toBe(false);
  });
});
