import type { VNode } from "preact";
import type { FailureGroup, Failures, Summary } from "../../api-types.ts";
import { apiUrl, useApi } from "../api.ts";
import { Filters, SEARCH } from "../filters.tsx";
import { percent } from "../format.ts";
import { Time } from "../labels.tsx";
import { Heading, Loaded, PagedList, type Columns } from "../layout.tsx";
import { linkTo, refined, type Route } from "../route.ts";
import { originFilters } from "./builds.tsx";

function columnsFor({ query }: Route): Columns<FailureGroup> {
  const buildsOf = ({ phase, failure }: FailureGroup, name = query.name): string =>
    linkTo(["builds"], { ...query, cursor: undefined, phase, failure, name });
  return {
    Builds: (group) => (
      <a href={buildsOf(group)}>
        <b>{group.builds.toLocaleString()}</b>
      </a>
    ),
    Phase: ({ phase }) => <span class="phase">{phase}</span>,
    Error: (group) => (
      <a href={buildsOf(group)}>
        <code>{group.failure}</code>
      </a>
    ),
    Packages: (group) => (
      <>
        {group.packages.map((name) => (
          <a class="tag" href={buildsOf(group, name)}>
            {name}
          </a>
        ))}
        {group.packageCount > group.packages.length && (
          <span class="muted">
            +{(group.packageCount - group.packages.length).toLocaleString()}
          </span>
        )}
      </>
    ),
    "Last seen": ({ lastSeenAt }) => <Time at={lastSeenAt} />,
  };
}

const PhaseTiles = ({ route, phases }: { route: Route; phases: Failures["phases"] }): VNode => (
  <section class="phase-tiles">
    {phases.map(({ phase, builds }) => {
      const isChosen = route.query.phase === phase;
      return (
        <a
          class="card tile"
          aria-current={isChosen}
          href={refined(route, { phase: isChosen ? undefined : phase })}
        >
          <span class="muted">{phase}</span>
          <strong>{builds.toLocaleString()}</strong>
          <span class="shares">
            <i class="failed" style={{ width: percent(builds, phases[0].builds) }} />
          </span>
        </a>
      );
    })}
  </section>
);

export function FailuresView({ route }: { route: Route }): VNode {
  const summary = useApi<Summary>(apiUrl(["summary"])).value;
  const failures = useApi<Failures>(apiUrl(["failures"], route.query));
  return (
    <>
      <Heading title="Failures" lead="Failed builds by phase and error, the most common first." />
      <PhaseTiles route={route} phases={failures.value?.phases ?? []} />
      <Filters route={route} filters={[SEARCH, ...originFilters(summary)]} />
      <Loaded from={failures}>
        {(page) => (
          <PagedList route={route} page={page} columns={columnsFor(route)}>
            No build has failed.
          </PagedList>
        )}
      </Loaded>
    </>
  );
}
