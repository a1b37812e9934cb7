import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { holds, type Model } from "../../sat/literal.ts";
import { ConcreteSpec, type ConcreteFields } from "../../spec/concrete-spec.ts";
import type { VariantValue } from "../../spec/variant.ts";
import type { Edge } from "../encode/edge.ts";
import type { EncodedPackage } from "../encode/encoded-package.ts";
import { PackageNode } from "../encode/package-node.ts";
import { storedValue } from "../inputs/variant-values.ts";
import type { ModelGraph } from "../refine/model-graph.ts";
import { flagsOfNodes } from "./node-flags.ts";
import { packageHash } from "./package-hash.ts";
import { patchesOfNodes } from "./patches.ts";

export interface Decoded {
  readonly specs: ReadonlyMap<PackageNode, ConcreteSpec>;
  /** The nodes that are not reused, with their recipes. */
  readonly built: ReadonlyMap<ConcreteSpec, RecipeMetadata>;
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
    platform: problem.setting.host.platform,
    os: architecture.system.nameIn(model),
    target: architecture.target.nameIn(model),
  };
}

/** Makes concrete specs of a model's graph. */
export function decode(graph: ModelGraph): Decoded {
  const { model, problem } = graph;
  const edges = new Map<PackageNode, Edge[]>();
  for (const edge of graph.edges())
    edges.set(edge.parent.node, [...(edges.get(edge.parent.node) ?? []), edge]);
  const edgesOf = (node: PackageNode): readonly Edge[] => edges.get(node) ?? [];
  const flags = flagsOfNodes(graph, edgesOf);
  // Patches depend on the whole graph, and hashes on the patches, so the graph is made twice.
  const drafts = new Map<PackageNode, ConcreteSpec>();
  const recipes = new Map<ConcreteSpec, RecipeMetadata>();
  for (const node of graph.vertices) {
    if (!(node instanceof PackageNode) || !node.encoded) continue;
    const reused = node.encoded.reuse.specIn(model);
    const draft =
      reused ??
      ConcreteSpec.create({
        ...attributesIn(model, node.encoded),
        flags: flags.get(node),
        edges: edgesOf(node).map((edge) => ({
          spec: drafts.get(edge.child) as ConcreteSpec,
          types: edge.typesIn(model),
          virtuals: edge
            .routesIn(model)
            .flatMap(({ arc, provision }) => (provision ? arc.to.name : [])),
        })),
        // Any distinct name will do until the real hash is known.
        hash: `${node.name}-${node.copy}`,
      });
    drafts.set(node, draft);
    if (!reused) recipes.set(draft, node.encoded.info.recipe);
  }
  const patchesOf = patchesOfNodes(recipes, problem.setting);
  const finals = new Map<ConcreteSpec, ConcreteSpec>();
  const finalOf = (draft: ConcreteSpec): ConcreteSpec => finals.get(draft) ?? draft;
  for (const [draft, recipe] of recipes) {
    const patches = patchesOf.get(draft) ?? [];
    const children = draft.edges.map((edge) => ({ ...edge, spec: finalOf(edge.spec) }));
    finals.set(
      draft,
      ConcreteSpec.create({
        ...draft,
        patches,
        packageHash: packageHash(recipe, draft.version, patches),
        edges: children,
      }),
    );
  }
  return {
    specs: new Map([...drafts].map(([node, draft]) => [node, finalOf(draft)])),
    built: new Map([...recipes].map(([draft, recipe]) => [finalOf(draft), recipe])),
  };
}
