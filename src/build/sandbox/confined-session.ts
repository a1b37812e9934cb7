import type { OpenRecipeSession, RecipeBehaviour } from "../../recipe/behaviour.ts";
import type { Variables } from "../../shell/modification.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { specToJson } from "../../spec/spec-json.ts";
import type { Warn } from "../../system/errors.ts";
import type { BuildServices } from "../build-environment.ts";
import { TEMPORARY, type Confinement } from "./bubblewrap.ts";
import { ConfinedProcess } from "./confined-process.ts";

/** The user's own temporary folder cannot be written in the sandbox. */
function withPrivateTemporary(variables: Variables): Variables {
  const names = ["TMPDIR", "TMP", "TEMP"].filter((name) => variables[name] !== undefined);
  return { ...variables, ...Object.fromEntries(names.map((name) => [name, TEMPORARY])) };
}

/**
 * Opens sessions whose recipe code, in either language, runs in a sandbox. Hooks go there with the
 * phases, since a recipe may keep in memory what one finds for the other.
 */
export function confinedSessions(
  confinement: Confinement,
  { settings, repositories }: BuildServices,
  warn: Warn,
): OpenRecipeSession {
  return ({ roots: [root], prefixOf, variables, build }) => {
    if (!build) throw new Error("Only a build is confined");
    const { log, signal, archives, ...plain } = build;
    const nodes = root.traverse();
    const attributes = nodes.flatMap(({ name }) => {
      const values = settings.attributesOf(name)?.values;
      return values ? [[name, values] as const] : [];
    });
    const confined = new ConfinedProcess(
      {
        repositories: repositories.repositories,
        cacheDirectory: settings.recipeCacheDirectory,
        graph: specToJson(root),
        prefixes: Object.fromEntries(nodes.map((node) => [node.hash, prefixOf(node)])),
        attributes,
        variables: withPrivateTemporary(variables),
        build: plain,
      },
      { confinement, variables: withPrivateTemporary(settings.variables), log, signal, warn },
    );

    function behaviourOf({ hash }: ConcreteSpec): RecipeBehaviour {
      const call = <Result>(method: keyof RecipeBehaviour, ...values: unknown[]) =>
        confined.call({ hash, method, values, archives: archives?.() }) as Promise<Result>;
      return {
        sources: () => call("sources"),
        possibleSources: () => call("possibleSources"),
        environment: (hook) =>
          call(
            "environment",
            "dependent" in hook ? { ...hook, dependent: hook.dependent.hash } : hook,
          ),
        libs: (query = {}) => call("libs", query),
        headers: (query = {}) => call("headers", query),
        routeFlags: (name, flags) => call("routeFlags", name, flags),
        wrapperSettings: async () => (await call<object | undefined>("wrapperSettings")) ?? {},
        compiler: (language) => call("compiler", language),
        afterUnpacking: (unpacked) => call("afterUnpacking", unpacked),
        license: () => call("license"),
        phases: () => call("phases"),
        buildDirectory: () => call("buildDirectory"),
        runPhase: (phase, all) => call("runPhase", phase, withPrivateTemporary(all)),
        tests: () => call("tests"),
        runTest: (name, all) => call("runTest", name, withPrivateTemporary(all)),
      };
    }

    return { behaviourOf: async (node) => behaviourOf(node), close: () => confined.close() };
  };
}
