import { render, type VNode } from "preact";
import { useEffect } from "preact/hooks";
import { linkTo, useRoute, type Route } from "./route.ts";
import { BuildView } from "./views/build.tsx";
import { BuildsView } from "./views/builds.tsx";
import { DeploymentsView } from "./views/deployments.tsx";
import { FailuresView } from "./views/failures.tsx";
import { MatricesView, MatrixView } from "./views/matrices.tsx";
import { RunsView } from "./views/runs.tsx";
import { SpecView } from "./views/spec.tsx";
import { SpecsView } from "./views/specs.tsx";
import { TimelineView } from "./views/timeline.tsx";

interface Section {
  readonly label: string;
  readonly List: (properties: { route: Route }) => VNode;
  readonly Item?: (properties: { id: string; route: Route }) => VNode;
}

const SECTIONS = new Map<string, Section>([
  ["builds", { label: "Builds", List: BuildsView, Item: BuildView }],
  ["failures", { label: "Failures", List: FailuresView }],
  ["runs", { label: "Timeline", List: RunsView, Item: TimelineView }],
  ["specs", { label: "Specs", List: SpecsView, Item: SpecView }],
  ["deployments", { label: "Splices", List: DeploymentsView }],
  ["matrices", { label: "Heat maps", List: MatricesView, Item: MatrixView }],
]);

function View({ route }: { route: Route }): VNode {
  const section = SECTIONS.get(route.section);
  if (!section) return <div class="card empty">There is no such page.</div>;
  const { List, Item } = section;
  return route.id && Item ? (
    <Item key={route.id} id={route.id} route={route} />
  ) : (
    <List route={route} />
  );
}

function App(): VNode {
  const route = useRoute();
  useEffect(() => scrollTo(0, 0), [route.section, route.id, route.query.cursor]);
  return (
    <>
      <header class="top">
        <a class="brand" href="#/">
          <img src="icon.svg" alt="" />
          tspack <span>monitor</span>
        </a>
        <nav aria-label="Sections">
          {[...SECTIONS].map(([name, { label }]) => (
            <a href={linkTo([name])} aria-current={name === route.section ? "page" : undefined}>
              {label}
            </a>
          ))}
        </nav>
      </header>
      <main>
        <View route={route} />
      </main>
    </>
  );
}

render(<App />, document.body);
