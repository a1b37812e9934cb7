import type { VNode } from "preact";
import type { Build, Page, RunSummary } from "../../api-types.ts";
import { apiUrl, useApi } from "../api.ts";
import { Difference, TellingApart } from "../differences.tsx";
import { duration, endOf, lengthOf, localTime, percent, timeTaken, type Span } from "../format.ts";
import { countsText, PackageName, Tags } from "../labels.tsx";
import { Facts, Heading, Loaded, Pager } from "../layout.tsx";
import { linkTo, type Route } from "../route.ts";

const MOST_ROWS = 500;
const MOST_TICKS = 8;
const TICK_SECONDS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800];

function ticksWithin(length: number): number[] {
  const hour = 3_600_000;
  const step =
    TICK_SECONDS.map((seconds) => seconds * 1000).find((one) => length / one < MOST_TICKS) ??
    Math.ceil(length / MOST_TICKS / hour) * hour;
  return Array.from({ length: Math.floor(length / step) + 1 }, (_, index) => index * step);
}

function placed(span: Span, start: number, length: number): { left: string; width: string } {
  return {
    left: percent(Date.parse(span.startedAt) - start, length),
    width: percent(lengthOf(span), length),
  };
}

interface RowProperties {
  readonly build: Build;
  readonly start: number;
  readonly length: number;
  readonly isLongest: boolean;
}

function Row({ build, start, length, isLongest }: RowProperties): VNode {
  const { status, phases, failedPhase } = build;
  return (
    <a class="row" href={linkTo(["builds", build.id])}>
      <span class="name" title={build.spec}>
        <PackageName of={{ ...build, hash: null }} />
        <Difference hash={build.hash} />
      </span>
      <span class="track">
        <span class={`bar ${status}`} style={placed(build, start, length)}>
          {phases.map((phase) => (
            <i
              class={phase.status}
              style={placed(phase, Date.parse(build.startedAt), lengthOf(build))}
              title={`${phase.name}: ${duration(lengthOf(phase))}`}
            >
              {lengthOf(phase) > (length * (phase.name.length + 2)) / 160 && phase.name}
            </i>
          ))}
        </span>
      </span>
      <span class="end">
        {isLongest && <span class="tag">longest</span>}
        {status !== "succeeded" && (
          <span class={status}>{failedPhase ? `failed in ${failedPhase}` : status}</span>
        )}{" "}
        {timeTaken(build)}
      </span>
    </a>
  );
}

function Chart({ builds }: { builds: readonly Build[] }): VNode {
  const start = Math.min(...builds.map(({ startedAt }) => Date.parse(startedAt)));
  const length = Math.max(start + 1, ...builds.map(endOf)) - start;
  const timed = builds.filter(timeTaken).sort((a, b) => lengthOf(b) - lengthOf(a));
  const longest = timed.length > 1 ? timed[0] : undefined;
  return (
    <div class="card timeline">
      <div class="row axis">
        <span />
        <span class="track">
          {ticksWithin(length).map((tick) => (
            <span style={{ left: percent(tick, length) }}>{duration(tick)}</span>
          ))}
        </span>
      </div>
      {builds.toReversed().map((build) => (
        <Row build={build} start={start} length={length} isLongest={build === longest} />
      ))}
    </div>
  );
}

export function Timeline({ run, cursor }: { run: RunSummary; cursor?: string }): VNode {
  const query = { run: run.id, limit: String(MOST_ROWS), cursor };
  return (
    <Loaded from={useApi<Page<Build>>(apiUrl(["builds"], query))}>
      {(page) => (
        <TellingApart packages={page.items}>
          {page.items.length > 0 && <Chart builds={page.items} />}
          {page.total > page.items.length && (
            <Pager page={page} linkTo={(to) => linkTo(["runs", run.id], { cursor: to })} />
          )}
        </TellingApart>
      )}
    </Loaded>
  );
}

export function TimelineView({ id, route }: { id: string; route: Route }): VNode {
  return (
    <Loaded from={useApi<RunSummary>(apiUrl(["runs", id]))}>
      {(run) => (
        <>
          <Heading
            title={run.request}
            lead={<a href={linkTo(["builds"], { run: id })}>{countsText(run.statuses)}</a>}
          />
          <Facts
            of={{
              Host: run.host,
              Started: localTime(run.startedAt),
              Took: run.finishedAt ? duration(lengthOf(run)) : "running",
              Tags: run.tags.length > 0 && <Tags tags={run.tags} />,
              Token: run.reporter,
              ...run.system,
            }}
          />
          <Timeline run={run} cursor={route.query.cursor} />
        </>
      )}
    </Loaded>
  );
}
