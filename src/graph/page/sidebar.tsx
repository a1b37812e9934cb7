import type { JSX } from "preact";
import type { GraphNode } from "../package-graph.ts";
import type { Neighbour, Relatives } from "./relatives.ts";

type Select = (id: string) => void;

const STATUS_TEXTS = {
  installed: "Installed",
  upstream: "Installed upstream",
  external: "External",
  missing: "Missing from the store",
  absent: "Not installed",
};

interface ListProps {
  readonly title: string;
  readonly items: readonly (Pick<Neighbour, "node"> & Partial<Neighbour>)[];
  readonly onSelect: Select;
}

export function PackageList({ title, items, onSelect }: ListProps): JSX.Element {
  return (
    <section>
      <h3>{title}</h3>
      <ul>
        {items
          .toSorted((a, b) => a.node.name.localeCompare(b.node.name))
          .map(({ node, edge }) => (
            <li>
              <button onClick={() => onSelect(node.id)}>
                <span>
                  {node.name}
                  {node.version && <small>@{node.version}</small>}
                </span>
                {edge && (
                  <small>
                    {edge.types.join(", ")}
                    {edge.virtuals.length > 0 && ` as ${edge.virtuals.join(", ")}`}
                  </small>
                )}
              </button>
            </li>
          ))}
      </ul>
    </section>
  );
}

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
        items={dependencies}
        onSelect={onSelect}
      />
      <PackageList
        title={`Needed by ${counts(dependents, above)}`}
        items={dependents}
        onSelect={onSelect}
      />
    </>
  );
}
