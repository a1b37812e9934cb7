const GAP = 2;

/** The length of `text` on a terminal, where colour codes take no room. */
export function visibleLength(text: string): number {
  // eslint-disable-next-line no-control-regex
  return text.includes("\u001b") ? text.replace(/\u001b\[[\d;]*m/g, "").length : text.length;
}

/** Lays `items` out as `ls` does: down, then across, in as few lines as fit `width`. */
export function formatColumns(items: readonly string[], width: number): string[] {
  const lengths = items.map(visibleLength);
  const total = lengths.reduce((sum, length) => sum + length, 0);
  for (let rows = Math.max(1, Math.floor(total / width)); rows < items.length; rows++) {
    const widths: number[] = [];
    lengths.forEach((length, index) => {
      const column = Math.floor(index / rows);
      widths[column] = Math.max(widths[column] ?? 0, length + GAP);
    });
    if (widths.reduce((sum, column) => sum + column, -GAP) >= width) continue;
    const lines = new Array<string>(rows).fill("");
    items.forEach((item, index) => {
      const padding =
        index + rows < items.length ? widths[Math.floor(index / rows)] - lengths[index] : 0;
      lines[index % rows] += item + " ".repeat(padding);
    });
    return lines;
  }
  return [...items];
}

/** Pads each cell to the width of its column. */
export function formatTable(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, visibleLength(cell))));
  const padded = (cell: string, at: number): string =>
    cell + " ".repeat(widths[at] + GAP - visibleLength(cell));
  return rows.map((row) => row.map(padded).join("").trimEnd());
}
