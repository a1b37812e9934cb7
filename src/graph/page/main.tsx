import { render, type JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { PackageGraph } from "../package-graph.ts";
import { show, useView } from "./address.ts";
import { chooseEdges } from "./choose-edges.ts";
import { Drawing } from "./drawing.tsx";
import { layOut } from "./layout.ts";
import { relativesOf } from "./relatives.ts";
import { search } from "./search.ts";
import { byName, Details, Hidden, PackageList } from "./sidebar.tsx";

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
  const { selected, hidden, implied } = useView();
  const [query, setQuery] = useState("");
  const types = allTypes.filter((type) => !hidden.split(",").includes(type));
  const branches = useMemo(() => chooseEdges(graph, { types, implied }), [hidden, implied]);
  const layout = useMemo(() => layOut(branches), [branches]);
  const relatives = useMemo(() => relativesOf(branches, selected), [branches, selected]);
  const wanted = query.trim();
  const drawn = new Set(branches.map(({ node }) => node.id));
  const matches = wanted ? search(graph, wanted) : byName(branches);
  const items = matches.map((match) => ({ ...match, isHidden: !drawn.has(match.node.id) }));
  const chosen = graph.nodes.find(({ id }) => id === selected);

  const select = (id: string | undefined): void => {
    show({ selected: id });
    setQuery("");
  };
  const toggle = (type: string): void =>
    show({ hidden: allTypes.filter((each) => types.includes(each) === (each === type)).join() });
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
          onKeyDown={({ key }) =>
            key === "Enter" && wanted && matches.length > 0 && select(matches[0].node.id)
          }
        />
        {allTypes.map((type) => (
          <label class={`type ${type}`}>
            <input
              type="checkbox"
              name={type}
              checked={types.includes(type)}
              onChange={() => toggle(type)}
            />
            {type}
          </label>
        ))}
        <label title="Draw an edge even where a longer path leads the same way">
          <input
            type="checkbox"
            name="implied"
            checked={implied}
            onChange={() => show({ implied: !implied })}
          />
          implied edges
        </label>
        <Legend />
      </header>
      <Drawing
        layout={layout}
        relatives={wanted ? undefined : relatives}
        found={wanted ? new Set(matches.map(({ node }) => node.id)) : undefined}
        focus={wanted ? items.find(({ isHidden }) => !isHidden)?.node.id : relatives?.node.id}
        onSelect={select}
      />
      <aside key={wanted ? "" : selected}>
        {relatives && !wanted ? (
          <Details relatives={relatives} onSelect={select} />
        ) : chosen && !wanted ? (
          <Hidden node={chosen} onReveal={() => show({ hidden: "" })} />
        ) : (
          <PackageList
            title={`${matches.length} of ${graph.nodes.length} packages`}
            items={items}
            onSelect={select}
          />
        )}
      </aside>
    </>
  );
}

document.title = `${title}: dependency graph`;
render(<Page />, document.body.appendChild(document.createElement("div")));
