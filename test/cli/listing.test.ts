import { expect, test, vi } from "vitest";
import { formatColumns } from "../../src/cli/output/columns.ts";
import { formatListing } from "../../src/cli/output/package-listing.ts";
import { specDifferences } from "../../src/spec/spec-differences.ts";
import { listed } from "../../src/operations/query/find.ts";
import { parseDate } from "../../src/system/parse-date.ts";
import { makeNode } from "../support/installed.ts";
import { largeGraph } from "../support/large-store.ts";
import { temporaryDirectory } from "../support/temporary.ts";

test("columns run down, then across, and colour takes no room", () => {
  const items = ["a", "\u001b[1mbbbb\u001b[0m", "cc", "d", "eee"];
  expect(formatColumns(items, 14)).toEqual(["a     cc  eee", `${items[1]}  d`]);
  expect(formatColumns(items, 3)).toEqual(items);
});

test("a long listing builds only the nodes that it has not shown before", () => {
  const nodes = largeGraph(80);
  const built = vi.fn();
  const items = nodes.map((node) => ({
    name: node.name,
    hash: node.hash,
    get spec() {
      built();
      return node;
    },
  }));
  const cache = { directory: temporaryDirectory(), key: "plain", isCurrent: () => true };
  formatListing(items.slice(1), { groups: true, cache });
  built.mockClear();
  expect(formatListing(items, { groups: true, cache })).toBe(
    formatListing(nodes.map(listed), { groups: true }),
  );
  expect(built).toHaveBeenCalledOnce();
  expect(formatListing(items, { format: "{os}", cache: { ...cache, key: "other" } })).toBe(
    "debian12\n".repeat(80),
  );
});

test("differences are found on the node, then below it, then in its recipe", () => {
  const over = (...names: string[]) =>
    makeNode("app", { l: [makeNode("mid", { l: names.map((name) => makeNode(name)) })] });
  expect(
    specDifferences([over("a@1", "b"), over("a@2"), makeNode("app", {}, { target: "zen3" })]),
  ).toEqual(["target=x86_64 ^a@1 ^b", "target=x86_64 ^a@2", "target=zen3"]);
  expect(
    specDifferences([makeNode("app"), makeNode("app", {}, { packageHash: "other" })])[0],
  ).toContain("recipe");
});

test.each([
  ["2024", new Date(2024, 0, 1).getTime() / 1000],
  ["2024-05-31 13:07", new Date(2024, 4, 31, 13, 7).getTime() / 1000],
  ["2 hours ago", 10_000 - 7200],
  ["a minute ago", 10_000 - 60],
])("the date %s", (text, seconds) => {
  expect(parseDate(text, 10_000)).toBe(seconds);
});
