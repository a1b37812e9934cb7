/* What was built with one version of a library and deployed with another. */
import { parseSpec } from "../../spec/parse.ts";
import { Spec } from "../../spec/spec.ts";
import { Version } from "../../spec/version.ts";
import type { Deployment, Page } from "../api-types.ts";
import type { MonitorDatabase } from "./database.ts";
import { badQuery, ifGiven, pageOf, type Condition, type PageRequest } from "./paging.ts";
import { jsonObject } from "./rows.ts";

/** Each is a spec with a name, versions, a hash, or several of those. */
export interface DeploymentFilter {
  readonly spec?: string;
  readonly builtWith?: string;
  readonly deployedWith?: string;
}

/** Versions match as in any spec, so SQL gets the stored ones that do. */
function matchingVersions(database: MonitorDatabase, { name, versions }: Spec): string | undefined {
  if (versions.isAny) return undefined;
  const stored = database.all<{ version: string }>(
    "SELECT DISTINCT version FROM specs WHERE name = ?",
    name,
  );
  const texts = stored.map(({ version }) => version);
  return JSON.stringify(texts.filter((text) => versions.contains(Version.parse(text))));
}

function matching(database: MonitorDatabase, column: string, text?: string): Condition[] {
  if (text === undefined) return [];
  const spec = parseSpec(text);
  const { name, versions, hash } = spec;
  if (`${spec}` !== `${new Spec({ name, versions, hash })}` || (!name && !versions.isAny)) {
    throw badQuery(`Cannot search for "${text}". Give a name with versions, or a /hash.`);
  }
  const among = (sql: string): string => `${column} IN (SELECT key FROM specs WHERE ${sql})`;
  const found = matchingVersions(database, spec);
  const byName: Condition[] = found
    ? [[among("name = ? AND version IN (SELECT value FROM json_each(?))"), name, found]]
    : ifGiven(name, among("name = ?"));
  return [...byName, ...ifGiven(hash, among("hash >= ? AND hash < ? || '~'"))];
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
  const conditions = [
    ...matching(database, "spec", filter.spec),
    ...matching(database, "built_with", filter.builtWith),
    ...matching(database, "deployed_with", filter.deployedWith),
  ];
  const select = `SELECT ${jsonObject(FIELDS)} AS json FROM deployments WHERE key = ?`;
  return pageOf(database, { table: "deployments", order: "key", conditions, select }, page);
}
