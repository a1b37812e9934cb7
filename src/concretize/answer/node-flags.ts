import { holds, wasTrue } from "../../sat/literal.ts";
import type { FlagName } from "../../spec/flags.ts";
import { TspackError } from "../../system/errors.ts";
import type { Edge } from "../encode/edge.ts";
import { FLAG_ORIGINS, type FlagGrant } from "../encode/flags.ts";
import { PackageNode } from "../encode/package-node.ts";
import { LANGUAGES } from "../languages.ts";
import type { ModelGraph } from "../refine/model-graph.ts";

export type NodeFlags = Partial<Record<FlagName, string[]>>;

function grantsIn({ model, vertices }: ModelGraph, node: PackageNode): FlagGrant[] {
  return (node.encoded?.flags.grants ?? []).filter(
    ({ literal, owner }) => wasTrue(model, literal) && (!owner || vertices.has(owner)),
  );
}

/** Each built node's flags, with those that `cflags==…` hands down to what the same compilers build. */
export function flagsOfNodes(
  graph: ModelGraph,
  edgesOf: (node: PackageNode) => readonly Edge[],
): Map<PackageNode, NodeFlags> {
  const { model } = graph;
  const built = [...graph.vertices]
    .filter((node) => node instanceof PackageNode)
    .filter((node) => holds(model, node.built));
  const own = new Map(built.map((node) => [node, grantsIn(graph, node)]));
  const inherited = new Map<PackageNode, { source: PackageNode; grant: FlagGrant }[]>();
  const compilersOf = (node: PackageNode): string[] =>
    edgesOf(node).flatMap((edge) =>
      edge
        .routesIn(model)
        .flatMap(({ arc }) =>
          LANGUAGES.includes(arc.to.name)
            ? `${arc.to.name} ${edge.child.name} ${edge.child.copy}`
            : [],
        ),
    );
  for (const [source, grants] of own) {
    for (const grant of grants.filter(({ propagate }) => propagate)) {
      const below = new Set([source]);
      for (const node of below) {
        for (const edge of edgesOf(node))
          if (edge.typesIn(model).some((type) => type === "link" || type === "run"))
            below.add(edge.child);
        if (
          node === source ||
          node.isRuntime ||
          !compilersOf(source).every((one) => compilersOf(node).includes(one))
        )
          continue;
        if (own.get(node)?.some(({ origin, name }) => origin === "request" && name === grant.name))
          continue;
        const rival = inherited
          .get(node)
          ?.find((other) => other.grant.name === grant.name && other.source !== source);
        if (rival) {
          throw new TspackError(
            "UNSATISFIABLE",
            `${rival.source.name} and ${source.name} both pass ${grant.name} down to ${node.name}.`,
            {
              hint: `Write ${grant.name}= rather than ${grant.name}== for one of them, or give ${node.name} its own.`,
            },
          );
        }
        inherited.set(node, [...(inherited.get(node) ?? []), { source, grant }]);
      }
    }
  }
  // Among dependents, the one nearest the root comes first.
  const order = [...graph.vertices].reverse();
  const rank = ({ origin, owner }: FlagGrant): number =>
    FLAG_ORIGINS.indexOf(origin) * (order.length + 1) +
    (origin === "dependent" && owner ? order.indexOf(owner) : 0);
  return new Map(
    built.map((node) => {
      const flags: NodeFlags = {};
      const grants = [
        ...(own.get(node) ?? []),
        ...(inherited.get(node) ?? []).map(({ grant }) => grant),
      ];
      for (const { name, flags: added } of grants.sort((a, b) => rank(a) - rank(b))) {
        flags[name] = [...(flags[name] ?? []).filter((flag) => !added.includes(flag)), ...added];
      }
      return [node, flags];
    }),
  );
}
