import type { FailureGroup, Failures } from "../api-types.ts";
import { buildConditions, type BuildFilter } from "./builds.ts";
import type { MonitorDatabase } from "./database.ts";
import { allOf, cursorNumbers, type PageRequest } from "./paging.ts";
import { timeText } from "./rows.ts";

const PACKAGES_NAMED = 6;

/** `names` is a JSON list. */
type Group = Omit<FailureGroup, "packages" | "packageCount"> & { readonly names: string };

/** Those of every phase, the largest first. A search is costly, so one query runs it for all. */
function groupsOf(database: MonitorDatabase, filter: BuildFilter): Group[] {
  const conditions = buildConditions(database, { ...filter, phase: undefined });
  const [wanted, ...values] = allOf([["failed_phase IS NOT NULL"], ...conditions]);
  // Without the hint, SQLite reads every build of a tag or a period to find the failed ones.
  return database.all<Group>(
    `SELECT failed_phase AS phase, failure, count(*) AS builds,
       json_group_array(DISTINCT name) AS names, ${timeText("max(started_at)")} AS lastSeenAt
     FROM builds INDEXED BY builds_by_failure WHERE ${wanted} GROUP BY failed_phase, failure
     ORDER BY builds DESC, max(started_at) DESC, phase, failure`,
    ...values,
  );
}

function phasesOf(groups: readonly Group[]): Failures["phases"] {
  const counts = new Map<string, number>();
  for (const { phase, builds } of groups) counts.set(phase, (counts.get(phase) ?? 0) + builds);
  return [...counts]
    .map(([phase, builds]) => ({ phase, builds }))
    .sort((a, b) => b.builds - a.builds || a.phase.localeCompare(b.phase));
}

/** Failed builds grouped by phase and error, the largest group first. */
export function listFailures(
  database: MonitorDatabase,
  filter: BuildFilter,
  { limit, cursor }: PageRequest,
): Failures {
  const offset = cursor ? Math.max(0, ...cursorNumbers(cursor, 1)) : 0;
  const all = groupsOf(database, filter);
  const groups = all.filter(({ phase }) => phase === (filter.phase ?? phase));
  return {
    phases: phasesOf(all),
    items: groups.slice(offset, offset + limit).map(({ names, ...group }) => {
      const packages = (JSON.parse(names) as string[]).sort();
      return {
        ...group,
        packageCount: packages.length,
        packages: packages.slice(0, PACKAGES_NAMED),
      };
    }),
    total: groups.length,
    offset,
    next: offset + limit < groups.length ? String(offset + limit) : null,
    previous: offset > limit ? String(offset - limit) : offset > 0 ? "" : null,
  };
}
