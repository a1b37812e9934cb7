import type { VNode } from "preact";
import type { Page, SpecSummary } from "../../api-types.ts";
import { apiUrl, useApi } from "../api.ts";
import { Filters, SEARCH } from "../filters.tsx";
import { SpecLink } from "../labels.tsx";
import { Heading, Loaded, PagedList, type Columns } from "../layout.tsx";
import { narrowed, type Route } from "../route.ts";
import { FirstSteps } from "./builds.tsx";

const COLUMNS: Columns<SpecSummary> = {
  Package: (spec) => <SpecLink to={spec} />,
  Variants: ({ spec, name, version }) => <code>{spec.slice(`${name}@${version}`.length)}</code>,
  Analyzers: ({ analyzers }) =>
    analyzers.map((analyzer) => (
      <a class="tag" href={narrowed("specs", { analyzer })}>
        {analyzer}
      </a>
    )),
};

export function SpecsView({ route }: { route: Route }): VNode {
  return (
    <>
      <Heading title="Specs" lead="Every reported configuration, with its analyzer results." />
      <Filters route={route} filters={[SEARCH]} />
      <Loaded from={useApi<Page<SpecSummary>>(apiUrl(["specs"], route.query))}>
        {(page) => (
          <PagedList route={route} page={page} columns={COLUMNS} packagesOf={(spec) => [spec]}>
            <FirstSteps />
          </PagedList>
        )}
      </Loaded>
    </>
  );
}
