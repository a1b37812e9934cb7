import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { GraphEdge } from "../package-graph.ts";
import { BOX_HEIGHT, type Layout } from "./layout.ts";
import type { Relatives } from "./relatives.ts";

interface Props {
  readonly layout: Layout;
  readonly relatives: Relatives | undefined;
  /** The packages that a search has found. */
  readonly found: ReadonlySet<string> | undefined;
  /** The package to keep in view. */
  readonly focus: string | undefined;
  readonly onSelect: (id: string | undefined) => void;
}

const ZOOM_STEP = 1.25;
const LARGEST = 3;
/** A large graph starts no smaller than can be read. */
const SMALLEST_AT_START = 0.7;
/** In paint order: a line has the colour of the last of its types. */
const STRENGTHS = ["test", "build", "run", "link"];

const strengthOf = ({ types }: GraphEdge): number =>
  STRENGTHS.findLastIndex((type) => types.includes(type));

function isInside(box: Element, frame: Element): boolean {
  const [inner, outer] = [box.getBoundingClientRect(), frame.getBoundingClientRect()];
  return (
    inner.left >= outer.left &&
    inner.top >= outer.top &&
    inner.right <= outer.left + frame.clientWidth &&
    inner.bottom <= outer.top + frame.clientHeight
  );
}

export function Drawing({ layout, relatives, found, focus, onSelect }: Props): JSX.Element {
  const frame = useRef<HTMLDivElement>(null);
  const dragged = useRef(0);
  /** The point of the layout to bring to the middle after the next change of scale. */
  const [view, setView] = useState({ scale: 1, x: 0, y: 0 });
  const { scale } = view;
  const selected = relatives?.node.id;

  const fittingScale = (): number => {
    const { offsetWidth = 0, offsetHeight = 0 } = frame.current ?? {};
    return Math.min(1, (offsetWidth - 2) / layout.width, (offsetHeight - 2) / layout.height);
  };
  const zoomTo = (next: number): void => {
    const {
      scrollLeft = 0,
      scrollTop = 0,
      clientWidth = 0,
      clientHeight = 0,
    } = frame.current ?? {};
    const x = (scrollLeft + Math.min(clientWidth, layout.width * scale) / 2) / scale;
    const y = (scrollTop + Math.min(clientHeight, layout.height * scale) / 2) / scale;
    setView({ scale: Math.min(LARGEST, next), x, y });
  };
  useLayoutEffect(() => {
    const { x = 0, y = 0 } = layout.boxes.find(({ node }) => node.id === focus) ?? layout.boxes[0];
    setView({ scale: Math.max(SMALLEST_AT_START, fittingScale()), x, y });
  }, [layout]);
  useLayoutEffect(() => {
    const { clientWidth = 0, clientHeight = 0 } = frame.current ?? {};
    frame.current?.scrollTo(view.x * scale - clientWidth / 2, view.y * scale - clientHeight / 2);
  }, [view]);
  useLayoutEffect(() => {
    const box = frame.current?.querySelector(`[data-id="${CSS.escape(focus ?? "")}"]`);
    if (box && frame.current && !isInside(box, frame.current))
      box.scrollIntoView({ block: "center", inline: "center" });
  }, [focus]);

  const drag = ({ buttons, pointerType, movementX, movementY }: PointerEvent): void => {
    if (buttons !== 1 || pointerType !== "mouse") return;
    dragged.current += Math.abs(movementX) + Math.abs(movementY);
    frame.current?.scrollBy(-movementX, -movementY);
  };
  const click = ({ target }: MouseEvent): void => {
    if (dragged.current < 5) onSelect((target as Element).closest<SVGElement>(".node")?.dataset.id);
  };
  const isLit = (from: string, to: string): boolean =>
    !relatives ? !found : relatives.below.has(from) || relatives.above.has(to);
  const roleOf = (id: string): string => {
    if (id === selected) return "selected";
    if (found) return found.has(id) ? "found" : "faded";
    if (!relatives) return "";
    return relatives.below.has(id) ? "below" : relatives.above.has(id) ? "above" : "faded";
  };

  return (
    <main>
      <div
        class="frame"
        ref={frame}
        onPointerDown={() => (dragged.current = 0)}
        onPointerMove={drag}
        onClick={click}
      >
        <svg
          width={layout.width * scale}
          height={layout.height * scale}
          viewBox={`0 0 ${layout.width} ${layout.height}`}
        >
          {/* Faded as one, or a bundle of faded edges would add up to a lit one. */}
          {[false, true].map((lit) => (
            <g class={lit ? "edges" : "edges faded"}>
              {layout.lines
                .filter(({ from, edge }) => isLit(from, edge.id) === lit)
                .sort((a, b) => strengthOf(a.edge) - strengthOf(b.edge))
                .map(({ edge, path }) => (
                  <path d={path} class={`edge ${STRENGTHS[strengthOf(edge)]}`}>
                    <title>{edge.reasons?.map(({ text }) => text).join("\n")}</title>
                  </path>
                ))}
            </g>
          ))}
          {layout.boxes.map(({ node: { id, name, version, status = "" }, x, y, width }) => (
            <g
              key={id}
              class={`node ${status} ${roleOf(id)}`}
              transform={`translate(${x} ${y})`}
              data-id={id}
              role="button"
              aria-label={version === undefined ? name : `${name}@${version}`}
              tabindex={0}
              onKeyDown={({ key }) => key === "Enter" && onSelect(id)}
            >
              <rect x={-width / 2} width={width} height={BOX_HEIGHT} rx={6} />
              <text y={version === undefined ? 23 : 16}>{name}</text>
              <text y={30} class="version">
                {version}
              </text>
            </g>
          ))}
        </svg>
      </div>
      <div class="zoom">
        <button
          aria-label="Zoom out"
          onClick={() => zoomTo(Math.max(fittingScale() / 2, scale / ZOOM_STEP))}
        >
          −
        </button>
        <button aria-label="Zoom in" onClick={() => zoomTo(scale * ZOOM_STEP)}>
          +
        </button>
        <button onClick={() => zoomTo(fittingScale())}>Fit</button>
      </div>
    </main>
  );
}
