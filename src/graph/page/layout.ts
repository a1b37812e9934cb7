/*
 * Puts each package in a row below all that depend on it. An edge that spans rows gets a narrow
 * place in each, so it never passes behind a box, and the edges to one package share those places.
 */
import type { GraphEdge, GraphNode } from "../package-graph.ts";
import type { Branch } from "./choose-edges.ts";

export const BOX_HEIGHT = 38;
const ROW_HEIGHT = 76;
const MARGIN = 24;
const GAP = 12;
const LETTER_WIDTH = 7.9;
const ORDERING_SWEEPS = 12;
const SMOOTHING_SWEEPS = 12;

interface Slot {
  /** Of its middle. */
  x: number;
  readonly width: number;
  readonly above: Set<Slot>;
  readonly below: Set<Slot>;
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly boxes: readonly { node: GraphNode; x: number; y: number; width: number }[];
  readonly lines: readonly { from: string; edge: GraphEdge; path: string }[];
}

const widthOf = ({ name, version = "" }: GraphNode): number =>
  Math.ceil(Math.max(name.length, version.length * 0.85) * LETTER_WIDTH) + 24;

/** Moves each place as near to where it is wanted as its order allows: pooled adjacent violators. */
function spread(row: readonly Slot[], wanted: ReadonlyMap<Slot, number>): void {
  const blocks: { count: number; sum: number }[] = [];
  let used = 0;
  for (const slot of row) {
    slot.x = used + slot.width / 2;
    used += slot.width + GAP;
    const block = { count: 1, sum: (wanted.get(slot) ?? 0) - slot.x };
    for (
      let last;
      (last = blocks.at(-1)) && last.sum / last.count > block.sum / block.count;
      blocks.pop()
    ) {
      block.count += last.count;
      block.sum += last.sum;
    }
    blocks.push(block);
  }
  const shifts = blocks.flatMap(({ count, sum }) => new Array<number>(count).fill(sum / count));
  row.forEach((slot, index) => (slot.x += shifts[index]));
}

/** Sorts each row by where its neighbours are, down and up in turn, and then straightens the lines. */
function arrange(rows: Slot[][]): void {
  for (let sweep = 0; sweep < ORDERING_SWEEPS + SMOOTHING_SWEEPS; sweep++) {
    const [isDown, isOrdering] = [sweep % 2 === 0, sweep < ORDERING_SWEEPS];
    const wantedBy = ({ x, above, below }: Slot): number => {
      const others = isOrdering ? [...(isDown ? above : below)] : [...above, ...below];
      return others.length === 0
        ? x
        : others.reduce((sum, other) => sum + other.x, 0) / others.length;
    };
    for (const row of isDown ? rows : rows.toReversed()) {
      const wanted = new Map(row.map((slot) => [slot, wantedBy(slot)]));
      if (isOrdering) row.sort((a, b) => (wanted.get(a) ?? 0) - (wanted.get(b) ?? 0));
      spread(row, wanted);
    }
  }
}

const topOf = (row: number): number => MARGIN + row * ROW_HEIGHT;

function pathThrough(xs: readonly number[], firstRow: number): string {
  const steps = xs.slice(1).map((x, index) => {
    const top = topOf(firstRow + index + 1);
    const middle = top - (ROW_HEIGHT - BOX_HEIGHT) / 2;
    return `C${xs[index]} ${middle} ${x} ${middle} ${x} ${top}`;
  });
  return `M${xs[0]} ${topOf(firstRow) + BOX_HEIGHT}${steps.join(`v${BOX_HEIGHT}`)}`;
}

export function layOut(branches: readonly Branch[]): Layout {
  const rowNumbers = new Map<string, number>();
  const rowOf = (id: string): number => rowNumbers.get(id) ?? 0;
  for (const { node, drawn } of branches)
    for (const { id } of drawn) rowNumbers.set(id, Math.max(rowOf(id), rowOf(node.id) + 1));

  const rows: Slot[][] = [];
  const places = new Map<string, Slot>();
  function placeOf(id: string, row: number, width = 0): Slot {
    const known = places.get(`${row} ${id}`);
    if (known) return known;
    const place = { x: 0, width, above: new Set<Slot>(), below: new Set<Slot>() };
    places.set(`${row} ${id}`, place);
    (rows[row] ??= []).push(place);
    return place;
  }
  const boxes = branches.map(({ node }) => ({
    node,
    slot: placeOf(node.id, rowOf(node.id), widthOf(node)),
  }));
  const routes = branches.flatMap(({ node: { id: from }, drawn }) =>
    drawn.map((edge) => {
      const route = [placeOf(from, rowOf(from))];
      for (let row = rowOf(from) + 1; row <= rowOf(edge.id); row++) {
        const [upper, lower] = [route[route.length - 1], placeOf(edge.id, row)];
        upper.below.add(lower);
        lower.above.add(upper);
        route.push(lower);
      }
      return { from, edge, route };
    }),
  );
  arrange(rows);

  const left = Math.min(...rows.map(([{ x, width }]) => x - width / 2)) - MARGIN;
  const xOf = ({ x }: Slot): number => Math.round(x - left);
  const ends = rows.map((row) => row[row.length - 1]).map((last) => xOf(last) + last.width / 2);
  return {
    width: Math.max(...ends) + MARGIN,
    height: topOf(rows.length - 1) + BOX_HEIGHT + MARGIN,
    boxes: boxes.map(({ node, slot }) => ({
      node,
      x: xOf(slot),
      y: topOf(rowOf(node.id)),
      width: slot.width,
    })),
    lines: routes.map(({ from, edge, route }) => ({
      from,
      edge,
      path: pathThrough(route.map(xOf), rowOf(from)),
    })),
  };
}
