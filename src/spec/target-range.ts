import { runsOn, targetSatisfies, targetsIn } from "./targets.ts";

/** Of two range ends, the one that allows less; undefined when neither follows from the other. */
function tighterEnd(a: string, b: string, end: "low" | "high"): string | undefined {
  if (a === "" || b === "") return a || b;
  const [older, newer] = runsOn(a, b) ? [a, b] : runsOn(b, a) ? [b, a] : [];
  return end === "low" ? newer : older;
}

function intersectRanges(a: string, b: string): string[] {
  if (a === b || b === "*") return [a];
  if (a === "*") return [b];
  const common = targetsIn(a).filter((name) => targetSatisfies(name, b));
  if (common.length === 0 || !a.includes(":") || !b.includes(":")) return common;
  const [[lowA, highA], [lowB, highB]] = [a.split(":"), b.split(":")];
  const low = tighterEnd(lowA, lowB, "low");
  const high = tighterEnd(highA, highB, "high");
  // Ends on different branches, as in `nocona:` and `x86_64_v3:`, leave a set that is no range.
  if (low === undefined || high === undefined) return common;
  return [low === high && low !== "" ? low : `${low}:${high}`];
}

/** The constraint that allows the targets which both allow; undefined when there are none. */
export function intersectTargets(a: string, b: string): string | undefined {
  const ranges = a.split(",").flatMap((x) => b.split(",").flatMap((y) => intersectRanges(x, y)));
  return [...new Set(ranges)].join(",") || undefined;
}
