/* The small things that stand in table cells. */
import type { VNode } from "preact";
import type { Blocker, SpecName, StatusCounts } from "../api-types.ts";
import { BUILD_STATUSES } from "../vocabulary.ts";
import { Difference, type Named } from "./differences.tsx";
import { localTime } from "./format.ts";
import { linkTo, narrowed } from "./route.ts";

export const Status = ({ status }: { status: string }): VNode => (
  <span class={`status ${status}`}>{status}</span>
);

export const Time = ({ at }: { at: string }): VNode => (
  <time dateTime={at} title={new Date(at).toLocaleString()}>
    {localTime(at)}
  </time>
);

export const Tags = ({ tags }: { tags: readonly string[] }): VNode => (
  <>
    {tags.map((tag) => (
      <a class="tag" href={narrowed("builds", { tag })}>
        {tag}
      </a>
    ))}
  </>
);

export const PackageName = ({ of: { name, version, hash } }: { of: Named }): VNode => (
  <span class="package">
    <b>{name}</b>
    {version && <span class="version">@{version}</span>}
    {hash && <span class="hash">/{hash.slice(0, 7)}</span>}
    <Difference hash={hash} />
  </span>
);

export const Blockers = ({ of }: { of: readonly Blocker[] }): VNode => (
  <>
    {of.map((blocker, index) => (
      <>
        {index > 0 && ", "}
        <a class="link" href={linkTo(["builds", blocker.id])}>
          {blocker.name}
        </a>{" "}
        {blocker.status === "failed" ? "failed" : `was ${blocker.status}`}
      </>
    ))}
  </>
);

export const SpecLink = ({ to }: { to: SpecName }): VNode => (
  <a href={linkTo(["specs", to.hash])}>
    <PackageName of={to} />
  </a>
);

export const totalOf = (counts: StatusCounts): number =>
  Object.values(counts).reduce((sum, count) => sum + count, 0);

export const countsText = (counts: StatusCounts): string =>
  BUILD_STATUSES.filter((status) => counts[status])
    .map((status) => `${counts[status]?.toLocaleString()} ${status}`)
    .join(", ");

/** One piece for each status, as large as its share. */
export const StatusShares = ({ counts }: { counts: StatusCounts }): VNode => (
  <>
    {BUILD_STATUSES.filter((status) => counts[status]).map((status) => (
      <i class={status} style={{ flexGrow: counts[status] }} />
    ))}
  </>
);
