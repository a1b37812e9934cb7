import { BUILT, CRITERIA, Criterion } from "../../concretize/criteria.ts";
import type { Costs } from "../../sat/objective.ts";

/** Every criterion in the order of importance, each with its priority and what the answer costs. */
export function costTable(costs: Costs): string[] {
  const perNode = CRITERIA.filter((row) => row.perNode);
  const rows = [
    ...perNode.map(({ priority, description }) => ({
      priority: priority + BUILT,
      description: `${description}, to build`,
    })),
    ...CRITERIA.map((row) => ({
      ...row,
      description: row.perNode ? `${row.description}, reused` : row.description,
    })),
  ]
    .filter(({ priority }) => priority !== Criterion.splices || costs.get(priority))
    .sort((a, b) => b.priority - a.priority);
  const line = (priority: string, cost: string, description: string): string =>
    `${priority.padStart(10)}${cost.padStart(7)}  ${description}`;
  return [
    line("Priority", "Cost", "Criterion"),
    ...rows.map((row) =>
      line(String(row.priority), String(costs.get(row.priority) ?? 0), row.description),
    ),
  ];
}
