import type { JSX } from "preact";
import type { EdgeReason, GraphNode } from "../package-graph.ts";
import type { Neighbour, Relatives } from "./relatives.ts";

type Select = (id: string) => void;

const STATUS_TEXTS = {
  installed: "Installed",
  upstream: "Installed upstream",
  external: "External",
  missing: "Missing from the store",
  absent: "Not installed",
};

/** A static graph has an edge for dozens of versions of one package. */
const MOST_REASONS = 4;

interface Item extends Partial<Neighbour> {
  readonly node: GraphNode;
  /** Those that a search has found it by. */
  readonly virtuals?: readonly string[];
  readonly isHidden?: boolean;
}

interface ListProps {
  readonly title: string;
  readonly items: readonly Item[];
  readonly onSelect: Select;
}

export const byName = <Named extends Item>(items: readonly Named[]): Named[] =>
  items.toSorted((a, b) => a.node.name.localeCompare(b.node.name));

function noteOn({ edge, virtuals = edge?.virtuals ?? [], isHidden }: Item): string {
  const role = [edge?.types.join(", "), virtuals.length > 0 && `as ${virtuals.join(", ")}`];
  return [role.filter(Boolean).join(" "), isHidden && "hidden by a filter"]
    .filter(Boolean)
    .join(", ");
}

function Reasons({ of: all }: { of: readonly EdgeReason[] }): JSX.Element {
  const lines = all.map(({ text, place }) => (
    <p class="reason">
      {text} <small>{place}</small>
    </p>
  ));
  return lines.length <= MOST_REASONS ? (
    <>{lines}</>
  ) : (
    <details class="reason">
      <summary>{lines.length} conditions</summary>
      {lines}
    </details>
  );
}

export function PackageList({ title, items, onSelect }: ListProps): JSX.Element {
  return (
    <section>
      <h3>{title}</h3>
      <ul>
        {items.map((item) => (
          <li>
            <button onClick={() => onSelect(item.node.id)}>
              <span>
                {item.node.name}
                {item.node.version && <small>@{item.node.version}</small>}
              </span>
              <small>{noteOn(item)}</small>
            </button>
            <Reasons of={item.edge?.reasons ?? []} />
          </li>
        ))}
      </ul>
    </section>
  );
}

export const Hidden = ({
  node,
  onReveal,
}: {
  node: GraphNode;
  onReveal: () => void;
}): JSX.Element => (
  <>
    <h2>{node.name}</h2>
    <p role="status">A filter hides it: only types of dependency that are not ticked lead to it.</p>
    <button class="reveal" onClick={onReveal}>
      Show all types
    </button>
  </>
);

function factsOf({
  id,
  version,
  variants,
  compilers,
  architecture,
  status,
}: GraphNode): string[][] {
  const facts = {
    Version: version,
    Status: status && STATUS_TEXTS[status],
    Variants: variants?.replace(/(?<=\w)(?=[+~])/g, " "),
    Compilers: compilers,
    Machine: architecture,
    Hash: version && id,
  };
  return Object.entries(facts).flatMap(([title, text]) => (text ? [[title, text]] : []));
}

export function Details({
  relatives,
  onSelect,
}: {
  relatives: Relatives;
  onSelect: Select;
}): JSX.Element {
  const { node, dependencies, dependents, below, above } = relatives;
  const counts = (direct: readonly Neighbour[], all: ReadonlySet<string>): string =>
    direct.length === 0 ? "nothing" : `${direct.length} directly, ${all.size - 1} in all`;
  return (
    <>
      <h2>{node.name}</h2>
      <dl>{factsOf(node).flatMap(([title, text]) => [<dt>{title}</dt>, <dd>{text}</dd>])}</dl>
      <PackageList
        title={`Needs ${counts(dependencies, below)}`}
        items={byName(dependencies)}
        onSelect={onSelect}
      />
      <PackageList
        title={`Needed by ${counts(dependents, above)}`}
        items={byName(dependents)}
        onSelect={onSelect}
      />
    </>
  );
}
