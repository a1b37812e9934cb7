import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { holds, type Model } from "../../sat/literal.ts";
import { ConcreteSpec, type ConcreteEdge, type ConcreteFields } from "../../spec/concrete-spec.ts";
import { rewired } from "../../spec/splice.ts";
import type { VariantValue } from "../../spec/variant.ts";
import type { Edge, Route } from "../encode/edge.ts";
import type { EncodedPackage } from "../encode/encoded-package.ts";
import { PackageNode } from "../encode/package-node.ts";
import { storedValue } from "../inputs/variant-values.ts";
import type { ModelGraph } from "../refine/model-graph.ts";
import { flagsOf } from "./node-flags.ts";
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
  for (const variant of variants.all) {
    const chosen = variant.valuesIn(model);
    if (chosen.length === 0) continue;
    values.set(
      variant.name,
      storedValue(
        variant.resolved.find(({ applies }) => holds(model, applies))?.declaration,
        chosen,
      ),
    );
  }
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

/** Equal for nodes that are equal. */
function keyOf({
  namespace,
  name,
  version,
  os,
  target,
  variants,
  flags,
  edges = [],
}: ConcreteFields): string {
  let key = `${namespace}.${name}@${version} ${os} ${target} ${JSON.stringify([flags, ...(variants ?? [])])}`;
  for (const { spec, types, virtuals } of edges)
    key += ` ${spec.hash} ${types.join()} ${virtuals.join()}`;
  return key;
}

/** Makes concrete specs of a model's graph. */
export function decode(graph: ModelGraph): Decoded {
  const { model, problem } = graph;
  const edges = new Map<PackageNode, Edge[]>();
  for (const edge of graph.edges())
    if (!edges.get(edge.parent.node)?.push(edge)) edges.set(edge.parent.node, [edge]);
  const edgesOf = (node: PackageNode): readonly Edge[] => edges.get(node) ?? [];
  const packages = [...graph.vertices].flatMap((node) =>
    node instanceof PackageNode && node.encoded ? node.encoded : [],
  );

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
      const children = edgesOf(node).map((edge) => ({
        spec: specOf(edge.child),
        types: edge.typesIn(model),
        virtuals: edge
          .routesIn(model)
          .flatMap(({ arc, provision }) => (provision ? arc.to.name : [])),
      }));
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
  const { shared, catalog } = problem.inputs;
  const drafts = assemble((encoded, edges) => {
    const { node } = encoded;
    const fields = { ...attributesIn(model, encoded), flags: flagsOf(graph, node), edges };
    // Any distinct name will do until the real hash is known.
    return shared.once("drafts", `${node.copy} ${keyOf(fields)}`, () =>
      ConcreteSpec.create({ ...fields, hash: shared.newName() }),
    );
  });
  const patchesOf = patchesOfNodes(recipesOf(drafts), problem.inputs);
  const specs = assemble(({ node, info }, edges) => {
    const draft = drafts.get(node) as ConcreteSpec;
    const applied = patchesOf.get(draft) ?? [];
    const key = `${draft.hash} ${applied.map(({ sha256, level }) => `${sha256}:${level}`).join()} ${edges
      .map(({ spec }) => spec.hash)
      .sort()
      .join()}`;
    return shared.once("nodes", key, () => {
      const patches = applied.map(({ sha256 }) => sha256);
      const hashOfRecipe = packageHash(info.recipe, draft, applied, catalog);
      const spec = ConcreteSpec.create({ ...draft, patches, packageHash: hashOfRecipe, edges });
      return shared.answered.get(spec.hash) ?? spec;
    });
  });
  const changed = [...specs].flatMap(([{ encoded }, spec]) => {
    const reused = encoded?.reuse.specIn(model);
    return reused && reused !== spec ? [[spec, reused] as const] : [];
  });
  return { specs, built: recipesOf(specs), rewired: new Map(changed) };
}
