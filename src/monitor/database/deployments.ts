/* What was built with one version of a library and deployed with another. */
import type { Deployment, Page } from "../api-types.ts";
import type { MonitorDatabase } from "./database.ts";
import { pageOf, type Condition, type PageRequest } from "./paging.ts";
import { jsonObject } from "./rows.ts";
import { among, inSpec, searchFor, type Search } from "./search.ts";

/** Each is a search: the first in all columns, and the others in one. */
export interface DeploymentFilter extends Search {
  readonly spec?: string;
  readonly builtWith?: string;
  readonly deployedWith?: string;
}

const nameAt = (column: string): string =>
  `json((SELECT ${jsonObject({ name: "name", version: "version", hash: "hash" })}
    FROM specs WHERE specs.key = deployments.${column}))`;

const FIELDS = {
  spec: nameAt("spec"),
  buildSpec: nameAt("build_spec"),
  builtWith: nameAt("built_with"),
  deployedWith: nameAt("deployed_with"),
} satisfies Record<keyof Deployment, string>;

export function listDeployments(
  database: MonitorDatabase,
  filter: DeploymentFilter,
  page: PageRequest,
): Page<Deployment> {
  const matching = (text: string | undefined, ...columns: string[]): Condition[] =>
    searchFor(text, (word) => {
      const named = inSpec(database, word);
      return columns.map((column) => among(column, "SELECT key FROM specs", named));
    });
  const conditions = [
    ...matching(filter.search, "spec", "build_spec", "built_with", "deployed_with"),
    ...matching(filter.spec, "spec"),
    ...matching(filter.builtWith, "built_with"),
    ...matching(filter.deployedWith, "deployed_with"),
  ];
  const select = `SELECT ${jsonObject(FIELDS)} AS json FROM deployments WHERE key = ?`;
  return pageOf(database, { table: "deployments", order: "key", conditions, select }, page);
}
