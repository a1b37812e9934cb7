/* Puts packages into a store without solving or building. */
import type { RecipeBehaviour, RecipeSession } from "../../src/recipe/behaviour.ts";
import { RecipeInputs } from "../../src/repo/recipe-inputs.ts";
import { EnvironmentModifications } from "../../src/shell/modifications-builder.ts";
import { ConcreteSpec, type ConcreteFields } from "../../src/spec/concrete-spec.ts";
import { DEPENDENCY_TYPES } from "../../src/spec/dependency-type.ts";
import { specToJson } from "../../src/spec/spec-json.ts";
import { Version } from "../../src/spec/version.ts";
import type { RunHookSources } from "../../src/store/find-run-record.ts";
import { recordRunHooks } from "../../src/store/record-run-hooks.ts";
import type { Store } from "../../src/store/store.ts";
import { writeFiles } from "./scratch.ts";

/** A node named like "zlib@1.3". `needs` is keyed by the initials of the edge types, as in "bl". */
export function makeNode(
  label: string,
  needs: Record<string, ConcreteSpec[]> = {},
  fields: Partial<ConcreteFields> = {},
): ConcreteSpec {
  const [name, version = "1.0"] = label.split("@");
  const edges = Object.entries(needs).flatMap(([initials, specs]) => {
    const types = DEPENDENCY_TYPES.filter((type) => initials.includes(type[0]));
    return specs.map((spec) => ({ spec, types, virtuals: spec.name === "gcc" ? ["c"] : [] }));
  });
  return ConcreteSpec.create({
    name,
    version: Version.parse(version),
    namespace: "tests",
    platform: "linux",
    os: "debian12",
    target: "x86_64",
    packageHash: `${"a".repeat(52)}====`,
    edges,
    ...fields,
  });
}

export const externalAt = (path: string) => ({ external: { path, extraAttributes: {} } });

/** Keyed by "NAME KIND", as in "python dependentRun". */
export type FakeHooks = Record<
  string,
  (env: EnvironmentModifications, dependent: ConcreteSpec) => void
>;

export function sessionWith(hooks: FakeHooks): RecipeSession {
  const behaviour = (node: ConcreteSpec): Partial<RecipeBehaviour> => ({
    async environment(hook) {
      const env = new EnvironmentModifications();
      hooks[`${node.name} ${hook.kind}`]?.(env, "dependent" in hook ? hook.dependent : node);
      return env.list;
    },
  });
  return { behaviourOf: async (node) => behaviour(node) as RecipeBehaviour, async close() {} };
}

/** As if the recipes were in no repository, so that any record stands. */
export const hookSources = (store: Store, hooks: FakeHooks): RunHookSources => ({
  store,
  hookInputs: () => new RecipeInputs([], undefined),
  openSession: async () => sessionWith(hooks),
  warn(message) {
    throw new Error(message);
  },
});

/** Installs each root explicitly and what it needs implicitly, each with a program of its name. */
export async function installNodes(store: Store, roots: ConcreteSpec[], hooks: FakeHooks = {}) {
  for (const node of roots.flatMap((root) => root.traverse({ order: "post" }))) {
    if (store.isInstalled(node)) continue;
    const lock = await store.lockPrefix(node, "exclusive");
    try {
      if (!node.external) {
        writeFiles(store.claimPrefix(node).path, {
          ".spack/spec.json": JSON.stringify(specToJson(node)),
          [`bin/${node.name}`]: `#!/bin/sh\necho ${node.name} ${node.version}\n`,
        });
      }
      await recordRunHooks(node, hookSources(store, hooks));
      await store.commit(node, { explicit: roots.includes(node) });
    } finally {
      lock.release();
    }
  }
}
