import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { nodesToStore, nodeToJson } from "../../spec/spec-json.ts";
import type { SpecsRecord } from "../records.ts";

export const specsRecord = (roots: readonly ConcreteSpec[]): SpecsRecord => ({
  kind: "specs",
  nodes: nodesToStore(roots).map((node) => ({ ...nodeToJson(node) })),
});
