import type {
  RecipeBehaviour,
  RecipeSession,
  SessionOptions,
  SourcePlan,
} from "../../recipe/behaviour.ts";
import type { HookReads } from "../../recipe/hook-inputs.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import type { LanguageOptions, SessionPeers } from "../recipe-language.ts";
import { generalAnswers } from "./general-answers.ts";
import { describeNodes, graphAnswers } from "./graph-answers.ts";
import type { HostPool, Lease } from "./host-pool.ts";

/** Python has only None for what our types leave out. */
export function withoutNulls<Value>(value: Value): Value {
  const text = JSON.stringify(value ?? null, (_, member: unknown) => member ?? undefined);
  return (text === undefined ? undefined : JSON.parse(text)) as Value;
}

export function openPythonSession(
  languageOptions: LanguageOptions,
  pool: HostPool,
  { roots, prefixOf, variables, build, onReads }: SessionOptions,
  peers: SessionPeers,
): RecipeSession {
  let started: { lease: Lease; ready: Promise<unknown> } | undefined;

  function start() {
    const nodes = new Map(traverseNodes(roots).map((node) => [node.hash, node]));
    const { providers, extendeesOf } = languageOptions;
    const graph = { nodes, prefixOf, peers, providers, extendeesOf, build };

    const answers = { ...generalAnswers(languageOptions), ...graphAnswers(graph) };
    const described = describeNodes(graph, languageOptions.attributesOf);
    const lease = pool.lease({ answers, log: build?.log }, build?.signal);
    const work = build && { ...build, signal: undefined, hash: roots[0].hash };
    const opened = lease.host.call("open_session", described, variables, work ?? null);
    return { lease, ready: onReads ? opened.then(() => lease.host.call("watch_reads")) : opened };
  }

  function behaviourOf(node: ConcreteSpec): RecipeBehaviour {
    async function call<Result>(name: string, ...values: unknown[]): Promise<Result> {
      const { lease, ready } = (started ??= start());
      await ready;
      const { host } = lease;
      if (!onReads) return withoutNulls(await host.call<Result>(name, node.hash, ...values));
      try {
        const { result, reads } = withoutNulls(
          await host.call<{ result: Result; reads: HookReads }>(
            "call_and_report",
            name,
            node.hash,
            ...values,
          ),
        );
        onReads(reads);
        return result;
      } catch (error) {
        onReads(withoutNulls(await host.call<HookReads>("report_reads")));
        throw error;
      }
    }
    return {
      sources: async () => {
        const plan = await call<SourcePlan>("sources");
        const patches = node.patches.map(
          async (sha256) =>
            plan.patches.find((patch) => patch.sha256 === sha256) ??
            peers.patchFromDependent(node, sha256),
        );
        return { ...plan, patches: await Promise.all(patches) };
      },
      possibleSources: () => call("possible_sources"),
      environment: (hook) =>
        call("environment", hook.kind, "dependent" in hook ? hook.dependent.hash : null),
      libs: (query = {}) => call("libs", query),
      headers: (query = {}) => call("headers", query),
      attributes: () => call("attributes"),
      routeFlags: (name, flags) => call("route_flags", name, flags),
      wrapperSettings: () => call("wrapper_settings"),
      compiler: (language) => call("compiler", language),
      externalPrefix: () => call("external_prefix"),
      afterUnpacking: (archives) => call("after_unpacking", archives),
      afterBinaryInstall: () => call("after_binary_install"),
      license: () => call("license"),
      phases: () => call("phases"),
      buildDirectory: () => call("build_directory"),
      runPhase: (phase, all) => call("run_phase", phase, all, build?.archives?.() ?? {}),
      addToView: (view, files) => call("add_to_view", view, files),
      tests: () => call("tests"),
      runTest: (name, all) => call("run_test", name, all),
    };
  }

  return {
    behaviourOf: async (node) => behaviourOf(node),
    close: async () => {
      const lease = started?.lease;
      started = undefined;
      await lease?.release();
    },
  };
}
