import type { VNode } from "preact";
import type { Build, Page, Summary } from "../../api-types.ts";
import { BUILD_STATUSES } from "../../vocabulary.ts";
import { apiUrl, useApi } from "../api.ts";
import { Filters, SEARCH, type Filter } from "../filters.tsx";
import { percent, timeTaken, withShortPaths } from "../format.ts";
import {
  Blockers,
  countsText,
  PackageName,
  Status,
  StatusShares,
  Tags,
  Time,
  totalOf,
} from "../labels.tsx";
import { Heading, Loaded, PagedList, type Columns } from "../layout.tsx";
import { linkTo, refined, type Route } from "../route.ts";

const DAY = 86_400_000;

function Outcome({ build }: { build: Build }): VNode {
  const { status, failedPhase, cause, note, blockedBy } = build;
  if (status === "failed") {
    return (
      <a class="cause" href={linkTo(["builds", build.id])} title={cause ?? ""}>
        <span class="phase">{failedPhase}</span> <code>{withShortPaths(cause ?? "")}</code>
      </a>
    );
  }
  return <span class="muted">{blockedBy.length > 0 ? <Blockers of={blockedBy} /> : note}</span>;
}

export const BUILD_COLUMNS: Columns<Build> = {
  Status: ({ status }) => <Status status={status} />,
  Package: (build) => (
    <a href={linkTo(["builds", build.id])} title={build.spec}>
      <PackageName of={build} />
    </a>
  ),
  Outcome: (build) => <Outcome build={build} />,
  Compiler: ({ compiler }) => compiler,
  Host: ({ host, tags }) => (
    <span class="origin">
      {host} <Tags tags={tags} />
    </span>
  ),
  Started: ({ startedAt }) => <Time at={startedAt} />,
  Took: timeTaken,
};

/** The menus of tags and hosts. */
export const originFilters = (summary: Summary | undefined): Filter[] => [
  { name: "tag", label: "Tag", choices: summary?.tags ?? [] },
  { name: "host", label: "Host", choices: summary?.hosts ?? [] },
];

function Overview({
  route,
  summary: { statuses, days },
}: {
  route: Route;
  summary: Summary;
}): VNode {
  const highest = Math.max(...days.map((day) => totalOf(day.statuses)));
  const dayAfter = (day: string): string =>
    new Date(Date.parse(day) + DAY).toISOString().slice(0, 10);
  return (
    <section class="overview">
      {(["succeeded", "failed", "running"] as const).map((status) => (
        <a
          class="card tile"
          aria-current={route.query.status === status}
          href={refined(route, { status: route.query.status === status ? undefined : status })}
        >
          <Status status={status} />
          <strong>{(statuses[status] ?? 0).toLocaleString()}</strong>
          <span class="muted">
            {((100 * (statuses[status] ?? 0)) / totalOf(statuses)).toFixed(1)}% of all builds
          </span>
        </a>
      ))}
      <figure class="card activity">
        <div>
          {days.map(({ day, statuses: counts }) => (
            <a
              href={refined(route, { since: day, until: dayAfter(day) })}
              title={`${day}: ${countsText(counts) || "no builds"}`}
            >
              <span style={{ height: percent(totalOf(counts), highest) }}>
                <StatusShares counts={counts} />
              </span>
            </a>
          ))}
        </div>
        <figcaption>
          <span>{days[0].day}</span>
          <span>builds each day (UTC), up to {highest.toLocaleString()}</span>
          <span>{days.at(-1)?.day}</span>
        </figcaption>
      </figure>
    </section>
  );
}

export const FirstSteps = (): VNode => (
  <>
    No build has been reported yet. With a token in <code>SPACKMON_TOKEN</code>, run
    <pre>tspack install --monitor-host {location.href.replace(/\/?(#.*)?$/, "")} SPEC</pre>
  </>
);

export function BuildsView({ route }: { route: Route }): VNode {
  const summary = useApi<Summary>(apiUrl(["summary"])).value;
  const builds = useApi<Page<Build>>(apiUrl(["builds"], route.query));
  const filters = [
    SEARCH,
    { name: "status", label: "Status", choices: BUILD_STATUSES },
    ...originFilters(summary),
  ];
  return (
    <>
      <Heading title="Builds" />
      {summary && totalOf(summary.statuses) > 0 && <Overview route={route} summary={summary} />}
      <Filters route={route} filters={filters} />
      <Loaded from={builds}>
        {(page) => (
          <PagedList
            route={route}
            page={page}
            columns={BUILD_COLUMNS}
            packagesOf={(build) => [build]}
          >
            <FirstSteps />
          </PagedList>
        )}
      </Loaded>
    </>
  );
}
