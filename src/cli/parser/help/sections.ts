import type { Paint } from "../../../system/paint.ts";
import type { OptionDefinition, OptionDefinitions } from "../command.ts";

/** A terminal, or a stand-in for one. */
export interface Screen {
  readonly paint: Paint;
  readonly columns: number;
}

export type Row = readonly [term: string, meaning: string];

const WIDEST_TERM = 30;
const NARROWEST_MEANING = 30;
const WIDEST_LINE = 100;

/** Breaks at spaces. Line breaks and indents in `text` stay. */
export function wrap(text: string, width: number): string[] {
  const line = new RegExp(`(.{1,${Math.min(width, WIDEST_LINE)}}|\\S+)(?: +|$)`, "g");
  return text.split("\n").flatMap((part) => part.match(line)?.map((each) => each.trimEnd()) ?? "");
}

export function section(title: string, lines: readonly string[], { paint }: Screen): string[] {
  if (lines.length === 0) return [];
  return ["", paint("bold", `${title}:`), ...lines.map((line) => `  ${line}`)];
}

export function rowLines(rows: readonly Row[], { paint, columns }: Screen, minimum = 0): string[] {
  const lengths = rows.map(([term]) => term.length).filter((length) => length <= WIDEST_TERM);
  const width = Math.max(minimum, ...lengths) + 2;
  const room = Math.max(NARROWEST_MEANING, Math.min(columns, WIDEST_LINE) - width - 2);
  return rows.flatMap(([term, meaning]) => {
    const lines = wrap(meaning, room).map((line) => " ".repeat(width) + line);
    if (term.length > WIDEST_TERM) return [paint("cyan", term), ...lines];
    return [paint("cyan", term) + lines[0].slice(term.length), ...lines.slice(1)];
  });
}

/** What help and completion call the value of an option. */
export function valueName(name: string, { type, value, choices }: OptionDefinition): string {
  const lastWord = name.replace(/.*-/, "").toUpperCase();
  return value ?? choices?.join("|") ?? (type === "integer" ? "N" : lastWord);
}

export function optionRows(options: OptionDefinitions): Row[] {
  return Object.entries(options)
    .filter(([, option]) => !option.unsupported)
    .map(([name, option]) => {
      const { type, short, help } = option;
      const value = valueName(name, option);
      const suffix = type === "boolean" ? "" : type === "optional" ? `[=${value}]` : ` ${value}`;
      return [`${short ? `-${short}, ` : "    "}--${name}${suffix}`, help];
    });
}
