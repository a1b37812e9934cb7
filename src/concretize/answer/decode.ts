import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { holds, type Model } from "../../sat/literal.ts";
import { ConcreteSpec, type ConcreteEdge, type ConcreteFields } from "../../spec/concrete-spec.ts";
import { compareText } from "../../spec/sorting.ts";
import { rewired } from "../../spec/splice.ts";
import type { VariantValue } from "../../spec/variant.ts";
import type { Edge, Route } from "../encode/edge.ts";
import type { EncodedPackage } from "../encode/encoded-package.ts";
import { PackageNode } from "../encode/package-node.ts";
import { storedValue } from "../inputs/variant-values.ts";
import type { ModelGraph } from "../refine/model-graph.ts";
import { flagsOf, type NodeFlags } from "./node-flags.ts";
import { packageHash } from "./package-hash.ts";
import { patchesOfNodes } from "./patches.ts";

export interface Decoded {
  readonly specs: ReadonlyMap<PackageNode, ConcreteSpec>;
  /** The nodes that are not reused, with their recipes. */
  readonly built: ReadonlyMap<ConcreteSpec, RecipeMetadata>;
  /** The reused nodes that got other dependencies, each with what it was. */
  readonly rewired: ReadonlyMap<ConcreteSpec, ConcreteSpec>;
}

function attributesIn(
  model: Model,
  { info, versions, variants, architecture, problem }: EncodedPackage,
): ConcreteFields {
  const { version, declaration } = versions.entryIn(model);
  const values = new Map<string, VariantValue>();
  for (const setting of variants.settingsIn(model))
    values.set(setting.name, storedValue(setting.declaration, setting.values));
  const commit = version.isCommit ? version.gitRef : declaration?.commit;
  if (commit !== undefined && !values.has("commit") && !values.has("dev_path"))
    values.set("commit", commit);
  return {
    name: info.recipe.name,
    namespace: info.recipe.namespace,
    version,
    variants: values,
    platform: problem.inputs.host.platform,
    os: architecture.system.nameIn(model),
    target: architecture.target.nameIn(model),
  };
}

/** The node that the model has at the end of a reused spec's edge, if the edge is part of the solve. */
function childAt(
  { spec, virtuals }: ConcreteEdge,
  edges: readonly Edge[],
  model: Model,
): PackageNode | undefined {
  const isIts = ({ arc: { to } }: Route): boolean =>
    to.name === spec.name || virtuals.includes(to.name);
  return edges.find((edge) => edge.routesIn(model).some(isIts))?.child;
}

/** Equal for nodes that are equal, and much cheaper to come by than a node. */
function keyOf(
  model: Model,
  { node, info, versions, variants, architecture }: EncodedPackage,
  flags: NodeFlags,
  edges: readonly ConcreteEdge[],
): string {
  const { system, target } = architecture;
  const parts: unknown[] = [info.recipe.namespace, node.name, node.copy];
  parts.push(versions.entryIn(model).version, system.nameIn(model), target.nameIn(model));
  for (const { name, values } of variants.settingsIn(model)) parts.push("", name, ...values);
  for (const [name, list] of Object.entries(flags)) parts.push("", name, ...list);
  for (const { spec, types, virtuals } of edges) parts.push("", spec.hash, ...types, ...virtuals);
  return parts.join("\0");
}

/** Makes concrete specs of a model's graph. */
export function decode(graph: ModelGraph): Decoded {
  const { model, problem } = graph;
  const edges = new Map<PackageNode, Edge[]>();
  for (const edge of graph.edges())
    if (!edges.get(edge.parent.node)?.push(edge)) edges.set(edge.parent.node, [edge]);
  // The search finds a node's edges in any order, which is not to make its keys differ.
  for (const list of edges.values()) list.sort((a, b) => compareText(a.child.name, b.child.name));
  const edgesOf = (node: PackageNode): readonly Edge[] => edges.get(node) ?? [];
  const packages = [...graph.vertices].flatMap((node) =>
    node instanceof PackageNode && node.encoded ? node.encoded : [],
  );

  const kinds = new Map<Edge, Omit<ConcreteEdge, "spec">>();

  function assemble(
    build: (encoded: EncodedPackage, edges: ConcreteEdge[]) => ConcreteSpec,
  ): Map<PackageNode, ConcreteSpec> {
    const specs = new Map<PackageNode, ConcreteSpec>();
    const specOf = (node: PackageNode): ConcreteSpec => specs.get(node) as ConcreteSpec;
    for (const encoded of packages) {
      const { node, reuse, splices } = encoded;
      const reused = reuse.specIn(model);
      const dependencyAt = (edge: ConcreteEdge): ConcreteSpec => {
        const child = childAt(edge, edgesOf(node), model);
        return child ? specOf(child) : edge.spec;
      };
      if (reused) {
        specs.set(node, holds(model, splices.rewired) ? rewired(reused, dependencyAt) : reused);
        continue;
      }
      const children = edgesOf(node).map((edge) => {
        let kind = kinds.get(edge);
        if (!kind) kinds.set(edge, (kind = edge.kindIn(model)));
        return { spec: specOf(edge.child), types: kind.types, virtuals: kind.virtuals };
      });
      specs.set(node, build(encoded, children));
    }
    return specs;
  }

  const recipesOf = (specs: Map<PackageNode, ConcreteSpec>): Map<ConcreteSpec, RecipeMetadata> =>
    new Map(
      packages
        .filter(({ reuse }) => !reuse.specIn(model))
        .map(({ node, info }) => [specs.get(node) as ConcreteSpec, info.recipe]),
    );
  // Patches depend on the whole graph, and hashes on the patches, so the graph is made twice.
  // Most nodes of one root have been those of another, and are found rather than made again.
  const { catalog, specs: cache } = problem.inputs;
  const { derived } = cache;
  const drafts = assemble((encoded, edges) => {
    const flags = flagsOf(graph, encoded.node);
    // Any distinct name will do until the real hash is known.
    return derived.once("drafts", keyOf(model, encoded, flags, edges), () =>
      ConcreteSpec.create({
        ...attributesIn(model, encoded),
        flags,
        edges,
        hash: derived.newName(),
      }),
    );
  });
  const patchesOf = patchesOfNodes(recipesOf(drafts), problem.inputs);
  const specs = assemble(({ node, info }, edges) => {
    const draft = drafts.get(node) as ConcreteSpec;
    const applied = patchesOf.get(draft) ?? [];
    const key = [
      draft.hash,
      ...applied.map(({ sha256, level }) => `${sha256}:${level}`),
      ...edges.map(({ spec }) => spec.hash),
    ];
    return derived.once("nodes", key.join(), () => {
      const patches = applied.map(({ sha256 }) => sha256);
      const hashOfRecipe = packageHash(info.recipe, draft, applied, catalog);
      const spec = ConcreteSpec.create({ ...draft, patches, packageHash: hashOfRecipe, edges });
      return derived.once("nodes by hash", spec.hash, () => spec);
    });
  });
  const changed = [...specs].flatMap(([{ encoded }, spec]) => {
    const reused = encoded?.reuse.specIn(model);
    return reused && reused !== spec ? [[spec, reused] as const] : [];
  });
  return { specs, built: recipesOf(specs), rewired: new Map(changed) };
}
