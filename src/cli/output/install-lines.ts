import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Paint, Style } from "../../system/paint.ts";

const MARK_STYLES: Readonly<Record<string, Style>> = {
  "+": "green",
  e: "green",
  x: "red",
  "-": "yellow",
};

/** One package's line, in the shape of Spack's: `[+] abcdefg zlib@1.3 /its/prefix`. */
export function packageLine(
  mark: string,
  node: ConcreteSpec,
  detail: string,
  paint: Paint,
): string {
  const style = MARK_STYLES[mark];
  const label = `${paint("bold", node.name)}${paint("cyan", `@${node.version}`)}`;
  const box = style ? paint(style, `[${mark}]`) : `[${mark}]`;
  return `${box} ${paint("dim", node.hash.slice(0, 7))} ${label} ${detail}`.trimEnd();
}

export function installedLine(node: ConcreteSpec, detail: string, paint: Paint): string {
  return packageLine(node.external ? "e" : "+", node, detail, paint);
}

export function formatDuration(seconds: number): string {
  const whole = Math.round(seconds);
  const padded = (value: number): string => String(value).padStart(2, "0");
  if (whole < 60) return `${whole}s`;
  if (whole < 3600) return `${Math.floor(whole / 60)}m${padded(whole % 60)}s`;
  return `${Math.floor(whole / 3600)}h${padded(Math.floor(whole / 60) % 60)}m`;
}
