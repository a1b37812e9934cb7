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

/** A package that is in the graph. */
interface Package {
  readonly encoded: EncodedPackage;
  readonly edges: readonly Edge[];
  readonly reused: ConcreteSpec | undefined;
}

type SpecOf = (node: PackageNode) => ConcreteSpec;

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

/** The reused spec, rewired if the model says so. */
function withDependencies(
  model: Model,
  { encoded, edges }: Package,
  reused: ConcreteSpec,
  specOf: SpecOf,
): ConcreteSpec {
  if (!holds(model, encoded.splices.rewired)) return reused;
  return rewired(reused, (edge) => {
    const child = childAt(edge, edges, model);
    return child ? specOf(child) : edge.spec;
  });
}

function concreteEdges(model: Model, { edges }: Package, specOf: SpecOf): ConcreteEdge[] {
  return edges.map((edge) => {
    const { types, virtuals } = edge.kindIn(model);
    return { spec: specOf(edge.child), types, virtuals };
  });
}

/** Equal for nodes of one recipe that are equal, and much cheaper to come by than a node. */
function keyOf(
  model: Model,
  { node, versions, variants, architecture }: EncodedPackage,
  flags: NodeFlags,
  edges: readonly ConcreteEdge[],
): unknown[] {
  const { system, target } = architecture;
  const version = versions.entryIn(model).version.toString();
  const parts: unknown[] = [node.copy, version, system.nameIn(model), target.nameIn(model)];
  edges.forEach(({ spec, types, virtuals }) => parts.push(spec.hash, types, virtuals.join()));
  variants.settingsIn(model).forEach(({ name, values }) => parts.push(null, name, ...values));
  for (const [name, list] of Object.entries(flags)) parts.push(null, name, ...list);
  return parts;
}

function edgesByParent(graph: ModelGraph): Map<PackageNode, Edge[]> {
  const edges = new Map<PackageNode, Edge[]>();
  for (const edge of graph.edges())
    if (!edges.get(edge.parent.node)?.push(edge)) edges.set(edge.parent.node, [edge]);
  // The search finds a node's edges in any order, which is not to make its keys differ.
  for (const list of edges.values()) list.sort((a, b) => compareText(a.child.name, b.child.name));
  return edges;
}

/** Makes concrete specs of a model's graph. */
export function decode(graph: ModelGraph): Decoded {
  const { model, problem } = graph;
  const edges = edgesByParent(graph);
  const packages: Package[] = [];
  for (const node of graph.vertices) {
    if (!(node instanceof PackageNode) || !node.encoded) continue;
    const { encoded } = node;
    packages.push({ encoded, edges: edges.get(node) ?? [], reused: encoded.reuse.specIn(model) });
  }

  /** `build` gets the spec of any dependency from `specOf`. */
  function assemble(build: (one: Package, specOf: SpecOf) => ConcreteSpec): Decoded {
    const specs = new Map<PackageNode, ConcreteSpec>();
    const built = new Map<ConcreteSpec, RecipeMetadata>();
    const changed = new Map<ConcreteSpec, ConcreteSpec>();
    const specOf: SpecOf = (node) => specs.get(node) as ConcreteSpec;
    for (const one of packages) {
      const { encoded, reused } = one;
      const spec = reused ? withDependencies(model, one, reused, specOf) : build(one, specOf);
      specs.set(encoded.node, spec);
      if (!reused) built.set(spec, encoded.info.recipe);
      else if (spec !== reused) changed.set(spec, reused);
    }
    return { specs, built, rewired: changed };
  }

  // Patches depend on the whole graph, and hashes on the patches, so the graph is made twice.
  // Most nodes of one root have been those of another, and are found rather than made again.
  const { catalog } = problem.inputs;
  const { derived } = problem.inputs.specs;
  const drafts = assemble((one, specOf) => {
    const { encoded } = one;
    const flags = flagsOf(graph, encoded.node);
    const edges = concreteEdges(model, one, specOf);
    const key = keyOf(model, encoded, flags, edges);
    // Any distinct name will do until the real hash is known.
    return derived.onceForParts("drafts", encoded.info.recipe, key, () =>
      ConcreteSpec.create({
        ...attributesIn(model, encoded),
        flags,
        edges,
        hash: derived.newName(),
      }),
    );
  });
  const patchesOf = patchesOfNodes(drafts.built, problem.inputs);
  return assemble((one, specOf) => {
    const { node, info } = one.encoded;
    const draft = drafts.specs.get(node) as ConcreteSpec;
    const applied = patchesOf.get(draft) ?? [];
    const key: unknown[] = one.edges.map(({ child }) => specOf(child).hash);
    for (const { sha256, level } of applied) key.push(sha256, level);
    return derived.onceForParts("nodes", draft, key, () => {
      const spec = ConcreteSpec.create({
        ...draft,
        patches: applied.map(({ sha256 }) => sha256),
        packageHash: packageHash(info.recipe, draft, applied, catalog),
        edges: concreteEdges(model, one, specOf),
      });
      return derived.once("nodes by hash", spec.hash, () => spec);
    });
  });
}
