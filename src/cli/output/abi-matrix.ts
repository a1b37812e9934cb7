import { ANY_CONSUMER, type AbiMatrix } from "../../abi/matrix.ts";
import type { Paint } from "../../system/paint.ts";
import { VERDICT_STYLES } from "./abi-prediction.ts";
import { formatTable } from "./columns.ts";

const headingsOf = ({ replacements }: AbiMatrix): string[] => [
  "consumer",
  "original",
  ...replacements.map(({ label }) => label),
];

export function matrixTable(matrix: AbiMatrix, paint: Paint): string {
  const rows = [
    headingsOf(matrix).map((heading) => paint("bold", heading)),
    ...matrix.rows.map(({ consumer, original, cells }) => [
      consumer?.label ?? ANY_CONSUMER,
      original.label,
      ...cells.map(({ verdict }) => paint(VERDICT_STYLES[verdict], verdict)),
    ]),
  ];
  return `${formatTable(rows).join("\n")}\n`;
}

export function matrixCsv(matrix: AbiMatrix): string {
  const field = (text: string): string =>
    /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  const rows = matrix.rows.map(({ consumer, original, cells }) => [
    consumer?.label ?? "",
    original.label,
    ...cells.map(({ verdict }) => verdict),
  ]);
  return [headingsOf(matrix), ...rows].map((row) => `${row.map(field).join(",")}\n`).join("");
}
