import type { VNode } from "preact";
import type { Page, RunSummary, Summary } from "../../api-types.ts";
import { apiUrl, useApi } from "../api.ts";
import { Filters, SEARCH } from "../filters.tsx";
import { duration, lengthOf } from "../format.ts";
import { countsText, StatusShares, Tags, Time } from "../labels.tsx";
import { Clamped, Heading, Loaded, PagedList, type Columns } from "../layout.tsx";
import { linkTo, type Route } from "../route.ts";
import { FirstSteps, originFilters } from "./builds.tsx";
import { Timeline } from "./timeline.tsx";

const COLUMNS: Columns<RunSummary> = {
  Request: ({ id, request }) => (
    <a class="clamped" href={linkTo(["runs", id])} title={request}>
      <b>{request}</b>
    </a>
  ),
  Results: ({ statuses }) => (
    <>
      <span class="shares">
        <StatusShares counts={statuses} />
      </span>
      <span class="muted">{countsText(statuses)}</span>
    </>
  ),
  Host: ({ host, tags }) => (
    <span class="origin">
      {host} <Tags tags={tags} />
    </span>
  ),
  Started: ({ startedAt }) => <Time at={startedAt} />,
  Took: (run) => (run.finishedAt ? duration(lengthOf(run)) : "running"),
};

export function RunsView({ route }: { route: Route }): VNode {
  const summary = useApi<Summary>(apiUrl(["summary"])).value;
  const runs = useApi<Page<RunSummary>>(apiUrl(["runs"], route.query));
  const latest = route.query.cursor ? undefined : runs.value?.items.at(0);
  return (
    <>
      <Heading title="Timeline" lead="Each install command, and when its builds ran." />
      <Filters route={route} filters={[SEARCH, ...originFilters(summary)]} />
      {latest && (
        <>
          <h2>
            <Clamped text={`Latest: ${latest.request}`} />
          </h2>
          <div class="preview">
            <Timeline key={latest.id} run={latest} />
          </div>
          <h2>All installs</h2>
        </>
      )}
      <Loaded from={runs}>
        {(page) => (
          <PagedList route={route} page={page} columns={COLUMNS}>
            <FirstSteps />
          </PagedList>
        )}
      </Loaded>
    </>
  );
}
