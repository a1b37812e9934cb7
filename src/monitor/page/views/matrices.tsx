import type { VNode } from "preact";
import type { Matrix, MatrixSummary, Page } from "../../api-types.ts";
import { apiUrl, useApi } from "../api.ts";
import { Filters, SEARCH } from "../filters.tsx";
import { Time } from "../labels.tsx";
import { Clamped, Heading, Loaded, PagedList, type Columns } from "../layout.tsx";
import { linkTo, type Route } from "../route.ts";
import { HeatMap } from "./heat-map.tsx";

const LEAD = "Whether each column's library can replace the one that each row was built with.";

const COLUMNS: Columns<MatrixSummary> = {
  Library: ({ id, title }) => (
    <a class="clamped" href={linkTo(["matrices", id])} title={title}>
      <b>{title}</b>
    </a>
  ),
  Checked: ({ checkedAt }) => <Time at={checkedAt} />,
};

const useMatrix = (id: string): ReturnType<typeof useApi<Matrix>> =>
  useApi<Matrix>(apiUrl(["matrices", id]), { isFinal: true });

const Latest = ({ id }: { id: string }): VNode => (
  <Loaded from={useMatrix(id)}>
    {(matrix) => (
      <>
        <h2>
          <Clamped text={`Latest: ${matrix.title}`} />
        </h2>
        <HeatMap matrix={matrix} />
        <h2>All heat maps</h2>
      </>
    )}
  </Loaded>
);

export function MatricesView({ route }: { route: Route }): VNode {
  const matrices = useApi<Page<MatrixSummary>>(apiUrl(["matrices"], route.query));
  const latest = route.query.cursor ? undefined : matrices.value?.items.at(0);
  return (
    <>
      <Heading title="Heat maps" lead={LEAD} />
      <Filters route={route} filters={[SEARCH]} />
      {latest && <Latest key={latest.id} id={latest.id} />}
      <Loaded from={matrices}>
        {(page) => (
          <PagedList route={route} page={page} columns={COLUMNS}>
            No matrix has been reported yet. With several versions of a library installed, run
            <pre>tspack abi matrix --monitor LIBRARY</pre>
          </PagedList>
        )}
      </Loaded>
    </>
  );
}

export const MatrixView = ({ id, route }: { id: string; route: Route }): VNode => (
  <Loaded from={useMatrix(id)}>
    {(matrix) => (
      <>
        <Heading title={matrix.title} lead={LEAD} />
        <HeatMap matrix={matrix} cell={route.query.cell} />
      </>
    )}
  </Loaded>
);
