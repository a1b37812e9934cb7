import type { FailureGroup, Failures } from "../api-types.ts";
import { buildConditions, type BuildFilter } from "./builds.ts";
import type { MonitorDatabase } from "./database.ts";
import { allOf, cursorNumbers, type Condition, type PageRequest } from "./paging.ts";
import { timeText } from "./rows.ts";

const PACKAGES_NAMED = 6;

/** Without the hint, SQLite reads every build of a tag or a period to find the failed ones. */
function failedBuilds(conditions: readonly Condition[]): Condition {
  const [sql, ...values] = allOf([["failed_phase IS NOT NULL"], ...conditions]);
  return [`builds INDEXED BY builds_by_failure WHERE ${sql}`, ...values];
}

function packagesWith(database: MonitorDatabase, conditions: readonly Condition[]): string[] {
  const [failed, ...values] = failedBuilds(conditions);
  const select = `SELECT DISTINCT name FROM ${failed} ORDER BY name LIMIT ${PACKAGES_NAMED}`;
  return database.all<{ name: string }>(select, ...values).map(({ name }) => name);
}

/** Failed builds grouped by phase and error, the largest group first. */
export function listFailures(
  database: MonitorDatabase,
  filter: BuildFilter,
  { limit, cursor }: PageRequest,
): Failures {
  const [offset] = cursor ? cursorNumbers(cursor, 1) : [0];
  const conditions = buildConditions(database, { ...filter, phase: undefined });
  const narrowed = (more: BuildFilter): Condition[] => [
    ...conditions,
    ...buildConditions(database, more),
  ];
  const [failed, ...values] = failedBuilds(narrowed({ phase: filter.phase }));
  const groups = database.all<Omit<FailureGroup, "packages">>(
    `SELECT failed_phase AS phase, failure, count(*) AS builds,
       count(DISTINCT name) AS packageCount, ${timeText("max(started_at)")} AS lastSeenAt
     FROM ${failed} GROUP BY failed_phase, failure
     ORDER BY builds DESC, max(started_at) DESC, phase, failure LIMIT ? OFFSET ?`,
    ...[...values, limit, offset],
  );
  const [inAnyPhase, ...otherValues] = failedBuilds(conditions);
  const phases = database.all<{ phase: string; builds: number; groups: number }>(
    `SELECT failed_phase AS phase, count(*) AS builds, count(DISTINCT failure) AS groups
     FROM ${inAnyPhase} GROUP BY failed_phase ORDER BY builds DESC, phase`,
    ...otherValues,
  );
  const total = phases
    .filter(({ phase }) => phase === (filter.phase ?? phase))
    .reduce((sum, phase) => sum + phase.groups, 0);
  return {
    phases: phases.map(({ phase, builds }) => ({ phase, builds })),
    items: groups.map((group) => ({
      ...group,
      packages: packagesWith(database, narrowed({ phase: group.phase, failure: group.failure })),
    })),
    total,
    offset,
    previous: offset > limit ? String(offset - limit) : offset > 0 ? "" : null,
    next: offset + limit < total ? String(offset + limit) : null,
  };
}
