import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { drawLanes } from "../../src/graph/draw-lanes.ts";
import type { GraphNode } from "../../src/graph/package-graph.ts";
import { chooseEdges } from "../../src/graph/page/choose-edges.ts";
import { layOut } from "../../src/graph/page/layout.ts";

/** `needs` is as in "b c:build": link edges unless a type is given. */
const node = (id: string, needs = ""): GraphNode => ({
  id,
  name: id,
  dependencies: (needs.match(/\S+/g) ?? [])
    .map((word) => word.split(":"))
    .map(([target, type = "link"]) => ({ id: target, types: [type], virtuals: [] })),
});

const acyclicGraphs = fc
  .array(fc.uniqueArray(fc.integer({ min: 1, max: 8 })), { minLength: 1, maxLength: 14 })
  .map((steps) =>
    steps.map((own, at) => {
      const targets = own.map((step) => at + step).filter((target) => target < steps.length);
      return node(`p${at}`, targets.map((target) => `p${target}`).join(" "));
    }),
  );

const draw = (nodes: GraphNode[], ascii = false) =>
  drawLanes(nodes, { ascii, paint: (_, text) => text, label: ({ name }) => name });

describe("in the terminal", () => {
  test("dependents share the lane of a dependency", () => {
    const nodes = [node("app", "a b z"), node("a", "z"), node("b", "z"), node("z")];
    expect(draw(nodes)).toEqual([
      "o app",
      "├─┬─╮",
      "o │ │ a",
      "╰─│─┤",
      "  o │ b",
      "  ╰─┤",
      "    o z",
    ]);
    expect(draw(nodes, true).slice(1, 4)).toEqual(["+-+-.", "o | | a", "'-|-+"]);
  });

  /** Follows the lines down from each package, as a reader does. */
  function readEdges(lines: string[]): Record<string, string[]> {
    const nameOn = (row: number) => /p\d+$/.exec(lines[row] ?? "")?.[0];
    function follow(row: number, column: number): string {
      if (lines[row][column] === "o") return nameOn(row)!;
      expect("│├┤┼").toContain(lines[row][column]);
      return follow(row + 1, column);
    }
    const entries = lines.flatMap((line, row) => {
      if (!nameOn(row)) return [];
      const [own, next = ""] = [line.indexOf("o"), lines[row + 1]];
      if (!nameOn(row + 1) && next !== "") {
        const joints = [...next.matchAll(/[├┤┼┬╭╮]/g)];
        return [[nameOn(row), joints.map(({ index }) => follow(row + 2, index)).sort()]];
      }
      return [[nameOn(row), /[│o]/.test(next[own] ?? "") ? [follow(row + 1, own)] : []]];
    });
    return Object.fromEntries(entries);
  }

  test("a reader finds exactly the edges of the graph", () => {
    fc.assert(
      fc.property(acyclicGraphs, (all) => {
        const drawn = chooseEdges(
          { roots: ["p0"], nodes: all },
          { types: ["link"], implied: true },
        );
        const nodes = drawn.map((branch) => branch.node);
        const edges = nodes.map(({ id, dependencies }) => [
          id,
          dependencies.map((edge) => edge.id).sort(),
        ]);
        expect(readEdges(draw(nodes))).toEqual(Object.fromEntries(edges));
      }),
    );
  });
});

describe("on the page", () => {
  const drawnEdges = (nodes: GraphNode[], types = ["build", "link"]) =>
    chooseEdges({ roots: ["app"], nodes }, { types, implied: false })
      .flatMap((branch) => branch.drawn.map(({ id }) => `${branch.node.id}>${id}`))
      .sort();

  test("an edge is left out where a path of its own kind implies it", () => {
    expect(drawnEdges([node("app", "a z"), node("a", "z"), node("z")])).toEqual(["a>z", "app>a"]);
    const throughTool = [node("app", "tool:build z"), node("tool", "z"), node("z")];
    expect(drawnEdges(throughTool)).toEqual(["app>tool", "app>z", "tool>z"]);
    expect(drawnEdges(throughTool, ["link"])).toEqual(["app>z"]);
  });

  test("a cycle is opened", () => {
    expect(drawnEdges([node("app", "a"), node("a", "b"), node("b", "a")])).toEqual([
      "a>b",
      "app>a",
    ]);
  });

  test("boxes lie inside the drawing, apart, and above their dependencies", () => {
    fc.assert(
      fc.property(acyclicGraphs, fc.boolean(), (nodes, implied) => {
        const roots = nodes.map(({ id }) => id);
        const { boxes, width } = layOut(
          chooseEdges({ roots, nodes }, { types: ["link"], implied }),
        );
        expect(boxes).toHaveLength(nodes.length);
        for (const a of boxes) {
          expect(Math.min(a.x, width - a.x)).toBeGreaterThan(a.width / 2);
          const clashes = boxes.filter((b) =>
            a.node.dependencies.some(({ id }) => id === b.node.id)
              ? b.y <= a.y
              : b !== a && b.y === a.y && Math.abs(a.x - b.x) < (a.width + b.width) / 2,
          );
          expect(clashes).toEqual([]);
        }
      }),
    );
  });
});
