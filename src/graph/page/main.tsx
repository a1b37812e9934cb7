import { render, type JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { PackageGraph } from "../package-graph.ts";
import { chooseEdges } from "./choose-edges.ts";
import { Drawing } from "./drawing.tsx";
import { layOut } from "./layout.ts";
import { relativesOf } from "./relatives.ts";
import { Details, PackageList } from "./sidebar.tsx";

const MOST_ROOTS_NAMED = 3;

const graph = JSON.parse(document.getElementById("graph")?.textContent ?? "") as PackageGraph;
const allEdges = graph.nodes.flatMap(({ dependencies }) => dependencies);
const allTypes = [...new Set(allEdges.flatMap(({ types }) => types))].sort();
const rootNames = graph.nodes.filter(({ id }) => graph.roots.includes(id)).map(({ name }) => name);
const title =
  rootNames.length > MOST_ROOTS_NAMED ? `${rootNames.length} roots` : rootNames.sort().join(", ");

function Legend(): JSX.Element | null {
  const statuses = new Set(
    graph.nodes.map(({ status }) => (status === "upstream" ? "installed" : status)),
  );
  const shown = (["installed", "external", "absent", "missing"] as const).filter((each) =>
    statuses.has(each),
  );
  return (
    <p class="legend">
      {shown.map((status) => (
        <span class={status}>{status === "absent" ? "not installed" : status}</span>
      ))}
    </p>
  );
}

function Page(): JSX.Element {
  const [filter, setFilter] = useState({ types: allTypes, implied: false });
  const [selected, setSelected] = useState<string>();
  const [query, setQuery] = useState("");
  const branches = useMemo(() => chooseEdges(graph, filter), [filter]);
  const layout = useMemo(() => layOut(branches), [branches]);
  const relatives = useMemo(() => relativesOf(branches, selected), [branches, selected]);
  const wanted = query.trim().toLowerCase();
  const matches = branches.filter(
    ({ node: { id, name, version } }) =>
      `${name}@${version ?? ""}`.toLowerCase().includes(wanted) || `/${id}`.startsWith(wanted),
  );

  const select = (id: string | undefined): void => {
    setSelected(id);
    setQuery("");
  };
  const toggle = (type: string): void =>
    setFilter({
      ...filter,
      types: allTypes.filter((each) => filter.types.includes(each) !== (each === type)),
    });
  const selectBestMatch = (): void =>
    select((matches.find(({ node }) => node.name === wanted) ?? matches.at(0))?.node.id);
  useEffect(
    () => addEventListener("keydown", ({ key }) => key === "Escape" && select(undefined)),
    [],
  );

  return (
    <>
      <header>
        <h1>{title}</h1>
        <input
          type="search"
          placeholder="Find a package"
          aria-label="Find a package"
          value={query}
          onInput={({ currentTarget }) => setQuery(currentTarget.value)}
          onKeyDown={({ key }) => key === "Enter" && wanted && selectBestMatch()}
        />
        {allTypes.map((type) => (
          <label class={`type ${type}`}>
            <input
              type="checkbox"
              name={type}
              checked={filter.types.includes(type)}
              onChange={() => toggle(type)}
            />
            {type}
          </label>
        ))}
        <label title="Draw an edge even where a longer path leads the same way">
          <input
            type="checkbox"
            name="implied"
            checked={filter.implied}
            onChange={() => setFilter({ ...filter, implied: !filter.implied })}
          />
          implied edges
        </label>
        <Legend />
      </header>
      <Drawing
        layout={layout}
        relatives={wanted ? undefined : relatives}
        found={wanted ? new Set(matches.map(({ node }) => node.id)) : undefined}
        onSelect={select}
      />
      <aside key={wanted ? "" : selected}>
        {relatives && !wanted ? (
          <Details relatives={relatives} onSelect={select} />
        ) : (
          <PackageList
            title={`${matches.length} of ${graph.nodes.length} packages`}
            items={matches}
            onSelect={select}
          />
        )}
      </aside>
    </>
  );
}

document.title = `${title}: dependency graph`;
render(<Page />, document.body.appendChild(document.createElement("div")));
