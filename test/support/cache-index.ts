import { readFileSync } from "node:fs";
import { IndexBuilder } from "../../src/buildcache/index-builder.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";

/** The index of a cache that holds `packages`. */
export const indexDocument = (packages: readonly ConcreteSpec[]): Promise<Buffer> =>
  IndexBuilder.use(async (builder) => {
    for (const node of packages) builder.add(node);
    return readFileSync(builder.write(new Set(packages.map(({ hash }) => hash))).path);
  });
