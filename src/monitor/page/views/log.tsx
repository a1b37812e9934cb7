import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Diagnostic } from "../../records.ts";
import { counted } from "../format.ts";

interface LogProperties {
  readonly text: string;
  readonly diagnostics: readonly Diagnostic[];
  /** The line to scroll to; by default the last. */
  readonly focus: number | undefined;
  /** Whether the whole page scrolls to it too. */
  readonly wasChosen: boolean;
}

/** A browser labours over a log of 50,000 lines, so only those around the focus are drawn at first. */
const LINES_AT_ONCE = 1500;
const LONGEST_LINE = 4000;

export function Log({ text, diagnostics, focus, wasChosen }: LogProperties): VNode {
  const lines = useMemo(() => text.split("\n"), [text]);
  const severities = new Map(diagnostics.map(({ line, severity }) => [line, severity]));
  const centre = Math.min(focus ?? Infinity, lines.length);
  const [[before, after], setReach] = useState([LINES_AT_ONCE, LINES_AT_ONCE]);
  const [start, end] = [Math.max(0, centre - before), Math.min(lines.length, centre + after)];
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const line = box.current?.querySelector<HTMLElement>(`[data-line="${centre}"]`);
    if (box.current && line) box.current.scrollTop = line.offsetTop - box.current.clientHeight / 3;
    if (wasChosen) box.current?.scrollIntoView({ block: "nearest" });
  }, [centre, wasChosen]);
  // Lines that are added above would push down those being read.
  const distanceToEnd = useRef(0);
  useLayoutEffect(() => {
    if (box.current) box.current.scrollTop = box.current.scrollHeight - distanceToEnd.current;
  }, [before]);
  function showEarlier(): void {
    if (box.current) distanceToEnd.current = box.current.scrollHeight - box.current.scrollTop;
    setReach([2 * before, after]);
  }
  return (
    <div class="log" ref={box} tabIndex={0}>
      {start > 0 && <button onClick={showEarlier}>{counted(start, "earlier line")}</button>}
      {lines.slice(start, end).map((line, index) => {
        const number = start + index + 1;
        const kind = severities.get(number) ?? (line.startsWith("==> ") ? "note" : "");
        return (
          <div key={number} data-line={number} class={kind} aria-current={number === focus}>
            {line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line}
          </div>
        );
      })}
      {end < lines.length && (
        <button onClick={() => setReach([before, 2 * after])}>
          {counted(lines.length - end, "later line")}
        </button>
      )}
    </div>
  );
}
