/* The graphs of a session, as the host is told about them and asks about them. */
import type { PackageQuery, SessionOptions } from "../../recipe/behaviour.ts";
import {
  buildSearchOrder,
  environmentSteps,
  modificationsToRun,
  type EnvironmentContext,
} from "../../recipe/environment-traversal.ts";
import type { ConcreteSpec, Providers } from "../../spec/concrete-spec.ts";
import type { DependencyType } from "../../spec/dependency-type.ts";
import { DEFAULT_FORMAT, formatSpec } from "../../spec/format.ts";
import { parseSpec } from "../../spec/parse.ts";
import { specFromJson, specToJson } from "../../spec/spec-json.ts";
import type { TraverseOptions } from "../../spec/traverse.ts";
import type { LanguageOptions, SessionPeers } from "../recipe-language.ts";
import { forHost } from "./general-answers.ts";
import type { Answers } from "./host.ts";

export interface SessionGraph {
  /** Those of a spec file that the host reads are added. */
  readonly nodes: Map<string, ConcreteSpec>;
  readonly prefixOf: SessionOptions["prefixOf"];
  readonly peers: SessionPeers;
  readonly providers: Providers;
  readonly extendeesOf: LanguageOptions["extendeesOf"];
  readonly build?: SessionOptions["build"];
}

/** For recipe code that runs before a solve, and may look at specs but not at packages or the store. */
export function graphWithoutRecipes(
  root: ConcreteSpec,
  { providers, extendeesOf }: LanguageOptions,
): SessionGraph {
  const refuse = (): Promise<never> =>
    Promise.reject(new Error("no package is open during a solve"));
  return {
    nodes: new Map(root.traverse().map((node) => [node.hash, node])),
    prefixOf: ({ external }) => external?.path ?? "",
    peers: { recipeOf: () => undefined, patchFromDependent: refuse, behaviourOf: refuse },
    providers,
    extendeesOf,
  };
}

export function describeNodes(
  { nodes, prefixOf, peers }: SessionGraph,
  attributesOf: LanguageOptions["attributesOf"],
): object[] {
  return [...nodes.values()].map((node) => {
    const { hash, name, namespace, patches, flags, platform, os, target, external } = node;
    return {
      ...{ hash, name, namespace, patches, flags, platform, os, target, external },
      version: node.version.toString(),
      versions: node.version.isGit ? `${node.version}` : `=${node.version}`,
      variants: Object.fromEntries(node.variants),
      prefix: prefixOf(node),
      recipe: forHost([peers.recipeOf(node)])[0]?.[1],
      attributes: attributesOf?.(name)?.values,
      edges: node.edges.map(({ spec, types, virtuals }) => ({ hash: spec.hash, types, virtuals })),
    };
  });
}

export function graphAnswers(graph: SessionGraph): Answers {
  const { nodes, prefixOf, peers, providers, extendeesOf, build } = graph;
  function nodeOf(hash: string): ConcreteSpec {
    const node = nodes.get(hash);
    if (!node) throw new Error(`/${hash} is not part of this session`);
    return node;
  }
  const { behaviourOf } = peers;

  return {
    nodeSatisfies: (hash: string, text: string) => nodeOf(hash).satisfies(text, providers),
    nodeContains: (hash: string, text: string) => {
      const spec = parseSpec(text);
      const subject = spec.name === undefined ? nodeOf(hash) : nodeOf(hash).find(spec.name);
      return subject?.satisfies(spec, providers) ?? false;
    },
    nodeJson: (hash: string) => specToJson(nodeOf(hash)),
    readGraph(json: unknown) {
      const read = new Map(
        specFromJson(json)
          .traverse()
          .map((node) => [node.hash, node]),
      );
      for (const [hash, node] of read) if (!nodes.has(hash)) nodes.set(hash, node);
      return describeNodes({ ...graph, nodes: read }, undefined);
    },
    // For a gcc that is built with another, `spec["gcc"]` is that other.
    findNode: (hash: string, name: string) =>
      (nodeOf(hash).edges.find(({ spec }) => spec.name === name)?.spec ?? nodeOf(hash).find(name))
        ?.hash,
    buildSearchOrder: (hash: string) => buildSearchOrder(nodeOf(hash)).map((node) => node.hash),
    hookOrder: (hash: string, context: EnvironmentContext) =>
      environmentSteps([nodeOf(hash)], context).map(({ node }) => node.hash),
    extendees: (hash: string) => extendeesOf(nodeOf(hash)),
    formatNode: (hash: string, format: string | null) =>
      formatSpec(nodeOf(hash), format ?? DEFAULT_FORMAT, { prefixOf }),
    traverse: (
      hash: string,
      types: DependencyType[],
      order: TraverseOptions["order"],
      root: boolean,
    ) =>
      nodeOf(hash)
        .traverse({ types, order, root })
        .map((node) => node.hash),
    libs: async (hash: string, query: PackageQuery) =>
      (await behaviourOf(nodeOf(hash))).libs(query),
    headers: async (hash: string, query: PackageQuery) =>
      (await behaviourOf(nodeOf(hash))).headers(query),
    attributes: async (hash: string) =>
      (await (await behaviourOf(nodeOf(hash))).attributes?.()) ?? {},
    runModifications: (hashes: string[]) =>
      modificationsToRun(
        environmentSteps(hashes.map(nodeOf), "run"),
        async (node, hook) => (await behaviourOf(node)).environment(hook),
        prefixOf,
        build?.inspections ?? {},
      ),
    stageDependency: (hash: string) => {
      if (build?.stageDependency) return build.stageDependency(nodeOf(hash));
      throw new Error(
        `The sources of ${nodeOf(hash).name} can be staged only in a build without a sandbox`,
      );
    },
  };
}
