/*
 * Draws a graph as git draws a history. A lane is a column that leads down to one package, and all
 * that depend on it join that lane, so a drawing is never wider than the packages still to come.
 */
import type { Paint, Style } from "../system/paint.ts";
import type { GraphNode } from "./package-graph.ts";

export interface LaneStyle {
  readonly ascii: boolean;
  readonly paint: Paint;
  readonly label: (node: GraphNode) => string;
}

const COLOURS: readonly Style[] = ["blue", "green", "magenta", "yellow", "cyan", "red"];

/** By the sides that a line leaves a cell on: up, down, left, right. */
const JOINTS: Readonly<Record<string, string>> = {
  ud: "│",
  lr: "─",
  udl: "┤",
  udr: "├",
  udlr: "┼",
  dl: "╮",
  dr: "╭",
  dlr: "┬",
  ul: "╯",
  ur: "╰",
  ulr: "┴",
};
const ASCII_JOINTS: Readonly<Record<string, string>> = {
  ud: "|",
  lr: "-",
  dl: ".",
  dr: ".",
  ul: "'",
  ur: "'",
};

/** `nodes` must each come before their dependencies. */
export function drawLanes(
  nodes: readonly GraphNode[],
  { ascii, paint, label }: LaneStyle,
): string[] {
  /** The package that each lane leads to. */
  const lanes: (string | undefined)[] = [];
  const joint = (sides: string): string => (ascii ? (ASCII_JOINTS[sides] ?? "+") : JOINTS[sides]);
  const tinted = (lane: number, text: string): string =>
    paint(COLOURS[lane % COLOURS.length], text);
  const passing = (lane: number): string => (lanes[lane] ? tinted(lane, joint("ud")) : " ");

  function laneTo(id: string, preferred = -1): number {
    const candidates = [
      lanes.indexOf(id),
      lanes[preferred] ? -1 : preferred,
      lanes.indexOf(undefined),
    ];
    const lane = candidates.find((candidate) => candidate >= 0) ?? lanes.length;
    lanes[lane] = id;
    return lane;
  }

  function branchLine(own: number, targets: readonly number[], before: typeof lanes): string {
    const [first, last] = [Math.min(own, ...targets), Math.max(own, ...targets)];
    const cells = lanes.map((id, lane) => {
      const [left, right] = [lane > first && lane <= last, lane >= first && lane < last];
      const across = right ? tinted(own, joint("lr")) : " ";
      if (lane !== own && !targets.includes(lane)) return (id ? passing(lane) : across) + across;
      const sides = [before[lane] && "u", id && "d", left && "l", right && "r"];
      return tinted(lane, joint(sides.filter(Boolean).join(""))) + across;
    });
    return cells.join("").trimEnd();
  }

  return nodes.flatMap((node) => {
    while (lanes.length > 0 && lanes.at(-1) === undefined) lanes.pop();
    const own = laneTo(node.id);
    const marks = lanes.map((_, lane) => (lane === own ? paint("bold", "o") : passing(lane)));
    const nodeLine = `${marks.join(" ")} ${label(node)}`;
    const before = [...lanes];
    lanes[own] = undefined;
    const targets = node.dependencies.map(({ id }) => laneTo(id, own));
    return targets.every((lane) => lane === own)
      ? [nodeLine]
      : [nodeLine, branchLine(own, targets, before)];
  });
}
