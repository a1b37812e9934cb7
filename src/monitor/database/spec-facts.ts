/* Whatever a row may show to tell one build of a version from another, kept for searches. */
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { attributesOf, externalText } from "../../spec/spec-differences.ts";
import type { MonitorDatabase } from "./database.ts";

/** The nodes and their dependencies are in `specs` already. */
export function storeSpecFacts(database: MonitorDatabase, nodes: readonly ConcreteSpec[]): void {
  for (const node of nodes) {
    database.run(
      "INSERT INTO spec_facts SELECT key, ?, ? FROM specs WHERE hash = ?",
      ...[attributesOf(node).join(" "), externalText(node), node.hash],
    );
    database.run(
      `INSERT OR IGNORE INTO edges SELECT child.key, parent.key
       FROM specs AS child, specs AS parent
       WHERE child.hash IN (SELECT value FROM json_each(?)) AND parent.hash = ?`,
      JSON.stringify(node.edges.map(({ spec }) => spec.hash)),
      node.hash,
    );
  }
}
