import { duration, speedUp } from "./beside-spack.ts";
import type { Row } from "./measure.ts";

const [WIDTH, LABELS, PLOT, TOP, STEP] = [900, 370, 340, 56, 26];
const TICKS = [0.5, 1, 2, 5, 10, 20, 50, 100];

const escaped = (text: string) =>
  text.replaceAll("`", "").replace(/[&<>]/g, (one) => `&#${one.charCodeAt(0)};`);

/** How many times as fast as Spack each task is, on a logarithmic scale. A loss points left. */
export function comparisonChart(rows: readonly Row[]): string {
  const bars = rows
    .flatMap(({ name, times }) =>
      times ? { name, ...times, ratio: times.theirs / times.ours } : [],
    )
    .sort((a, b) => b.ratio - a.ratio);
  const [low, high] = [TICKS[0], TICKS.at(-1)!];
  const x = (ratio: number) =>
    Math.round(
      LABELS + (PLOT * Math.log(Math.min(high, Math.max(low, ratio)) / low)) / Math.log(high / low),
    );
  const bottom = TOP + STEP * bars.length;
  const text = (left: number, top: number, words: string, more = "") =>
    `<text x="${left}" y="${top}" ${more}>${escaped(words)}</text>`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 12}" font-family="sans-serif" font-size="13" fill="#1f2328">`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    text(LABELS, 22, "Times as fast as Spack", `font-weight="bold"`),
    text(WIDTH - 10, 22, "tspack / Spack", `font-weight="bold" text-anchor="end"`),
    ...TICKS.flatMap((tick) => [
      `<path d="M${x(tick)} ${TOP - 6}V${bottom}" stroke="${tick === 1 ? "#1f2328" : "#d8dee4"}"/>`,
      text(x(tick), TOP - 12, `${tick}×`, `text-anchor="middle" fill="#57606a"`),
    ]),
    ...bars.flatMap(({ name, ours, theirs, ratio }, index) => {
      const top = TOP + STEP * index;
      const [left, right] = [x(1), x(ratio)].sort((a, b) => a - b);
      return [
        text(LABELS - 10, top + 15, name, `text-anchor="end"`),
        `<rect x="${left}" y="${top + 2}" width="${right - left}" height="18" fill="${ratio < 1 ? "#cf222e" : "#2f6fba"}"/>`,
        text(right + 5, top + 15, speedUp(ratio), `font-weight="bold"`),
        text(
          WIDTH - 10,
          top + 15,
          `${duration(ours)} / ${duration(theirs)}`,
          `text-anchor="end" fill="#57606a"`,
        ),
      ];
    }),
    "</svg>\n",
  ].join("\n");
}
