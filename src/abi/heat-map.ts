/* One page that needs no script and no other file. */
import { escapeMarkup } from "../system/escape-markup.ts";
import {
  ANY_CONSUMER,
  type AbiMatrix,
  type MatrixCell,
  type MatrixPackage,
  type MatrixRow,
} from "./matrix.ts";
import type { Evidence, Verdict } from "./prediction.ts";

const MEANINGS: Readonly<Record<Verdict, string>> = {
  safe: "nothing that the consumer uses has changed",
  unknown: "the binaries cannot settle it",
  unsafe: "something that it uses has changed or gone",
};

/** Each cell also has its word, for those who cannot tell the colours apart. */
const STYLE = `
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif }
body { margin: 2rem }
h1 { font-size: 1.4rem } h2 { font-size: 1.15rem; margin-top: 2rem } h3 { font-size: 1rem; margin: 0 }
.map { overflow: auto; max-height: 80vh }
table { border-spacing: 3px }
th { padding: .3rem .6rem; background: Canvas; white-space: nowrap }
thead th { position: sticky; top: 0; vertical-align: bottom }
.side { text-align: left } tbody th:first-child { position: sticky; left: 0 }
small { display: block; font: 12px ui-monospace, monospace; opacity: .7 }
td { min-width: 5rem; text-align: center; border-radius: 4px }
td a { display: block; padding: .7rem .5rem; color: inherit }
.safe { background: #1b7a4b; color: #fff } .unknown { background: #f0c850; color: #222 }
.unsafe { background: #b3261e; color: #fff }
.original { box-shadow: inset 0 0 0 3px #1b7a4b; background: none; color: inherit }
span { padding: .1rem .5rem; border-radius: 4px; font-weight: normal }
.legend { display: flex; flex-wrap: wrap; gap: .5rem 1.5rem; padding: 0; list-style: none }
section { padding: .6rem .8rem; border-left: 3px solid transparent; overflow-wrap: anywhere }
section:target { border-color: currentColor; background: #8882 }
section ul { margin: .3rem 0 } pre { margin: .2rem 0; overflow: auto; font-size: 13px }`;

const heading = ({ name, version, hash }: MatrixPackage): string =>
  `${escapeMarkup(`${name}@${version}`)}<small>${escapeMarkup(hash.slice(0, 7))}</small>`;

const anchor = (row: number, column: number): string => `evidence-${row}-${column}`;

function cell({ verdict, isOriginal, evidence }: MatrixCell, id: string): string {
  if (evidence.length === 0)
    return `<td class="${verdict}${isOriginal ? " original" : ""}">${verdict}</td>`;
  return `<td class="${verdict}"><a href="#${id}" title="${escapeMarkup(evidence[0].message)}">${verdict}</a></td>`;
}

function tableRow({ consumer, original, cells }: MatrixRow, row: number): string {
  const sides = [consumer ? heading(consumer) : ANY_CONSUMER, heading(original)];
  return [
    "<tr>",
    ...sides.map((side) => `<th scope="row" class="side">${side}</th>`),
    ...cells.map((one, column) => cell(one, anchor(row, column))),
    "</tr>",
  ].join("");
}

const item = ({ message, details }: Evidence): string =>
  `<li>${escapeMarkup(message)}${details ? `<pre>${details.map(escapeMarkup).join("\n")}</pre>` : ""}</li>`;

function evidenceSections({ rows, replacements }: AbiMatrix): string[] {
  return rows.flatMap(({ consumer, original, cells }, row) =>
    cells.flatMap(({ verdict, evidence }, column) => {
      if (evidence.length === 0) return [];
      const title = `${consumer?.label ?? ANY_CONSUMER} with ${replacements[column].label} for ${original.label}`;
      return `<section id="${anchor(row, column)}"><h3><span class="${verdict}">${verdict}</span> ${escapeMarkup(title)}</h3><ul>${evidence.map(item).join("")}</ul></section>`;
    }),
  );
}

export function heatMap(matrix: AbiMatrix): string {
  const names = [...new Set(matrix.replacements.map(({ name }) => name))].join(", ");
  const title = escapeMarkup(`ABI compatibility of ${names}`);
  const legend = Object.entries(MEANINGS).map(
    ([verdict, meaning]) => `<li><span class="${verdict}">${verdict}</span> ${meaning}</li>`,
  );
  const columns = matrix.replacements.map((one) => `<th scope="col">${heading(one)}</th>`);
  const sections = evidenceSections(matrix);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
<ul class="legend">${legend.join("")}<li><span class="original">safe</span> the one that it has now</li></ul>
<div class="map"><table>
<thead><tr><th scope="col" class="side">Consumer</th><th scope="col" class="side">Original</th>${columns.join("")}</tr></thead>
<tbody>
${matrix.rows.map(tableRow).join("\n")}
</tbody>
</table></div>
${sections.length > 0 ? `<h2>Evidence</h2>\n${sections.join("\n")}` : ""}
</html>
`;
}
