import type { VNode } from "preact";
import type { Build, Page, RunSummary } from "../../api-types.ts";
import { apiUrl, useApi } from "../api.ts";
import { duration, endOf, lengthOf, percent, type Span } from "../format.ts";
import { countsText, PackageName, Tags } from "../labels.tsx";
import { Facts, Heading, Loaded } from "../layout.tsx";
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

function Row({ build, start, length }: { build: Build; start: number; length: number }): VNode {
  const { status, phases, failedPhase } = build;
  return (
    <a class="row" href={linkTo(["builds", build.id])}>
      <PackageName of={{ ...build, hash: null }} />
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
      <span class={`end ${status}`}>
        {status === "succeeded"
          ? duration(lengthOf(build))
          : failedPhase
            ? `failed in ${failedPhase}`
            : status}
      </span>
    </a>
  );
}

function Chart({ builds }: { builds: readonly Build[] }): VNode {
  const start = Math.min(...builds.map(({ startedAt }) => Date.parse(startedAt)));
  const length = Math.max(start + 1, ...builds.map(endOf)) - start;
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
        <Row build={build} start={start} length={length} />
      ))}
    </div>
  );
}

export function Timeline({ run, cursor }: { run: RunSummary; cursor?: string }): VNode {
  const query = { run: run.id, limit: String(MOST_ROWS), cursor };
  return (
    <Loaded from={useApi<Page<Build>>(apiUrl(["builds"], query))}>
      {({ items, next, total }) => (
        <>
          {items.length > 0 && <Chart builds={items} />}
          {total > items.length && (
            <nav class="pager" aria-label="Pages">
              <span>
                {items.length} of {total.toLocaleString()}
              </span>
              {cursor && <a href={linkTo(["runs", run.id])}>Latest builds</a>}
              {next && <a href={linkTo(["runs", run.id], { cursor: next })}>Earlier builds</a>}
            </nav>
          )}
        </>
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
              Started: new Date(run.startedAt).toLocaleString(),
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
