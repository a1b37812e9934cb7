/* A solve does not choose patches or the types of distant edges: they follow from the graph. */
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError } from "../../system/errors.ts";

function missingPatch({ variants }: Spec, node: ConcreteSpec): string[] {
  const lacking = (variants.get("patches")?.values ?? []).filter(
    (start) => !node.patches.some((patch) => patch.startsWith(String(start))),
  );
  return lacking.map((start) => `${node.name}@${node.version} has no patch ${start}`);
}

/** Throws if `root` lacks such a thing that `request` names. */
export function requireDerivedParts(request: Spec, root: ConcreteSpec): void {
  const faults = missingPatch(request, root);
  for (const { spec, types, when } of request.edges) {
    if (when || (types.length === 0 && !spec.variants.has("patches"))) continue;
    const edges = root
      .traverse()
      .flatMap((node) => node.edges.filter((edge) => edge.spec.name === spec.name));
    if (edges.length === 0) continue;
    if (edges.every((edge) => missingPatch(spec, edge.spec).length > 0))
      faults.push(...missingPatch(spec, edges[0].spec));
    if (!edges.some((edge) => types.every((type) => edge.types.includes(type))))
      faults.push(`${spec.name} is nobody's ${types.join(" and ")} dependency`);
  }
  if (faults.length === 0) return;
  throw new TspackError("UNSATISFIABLE", `Cannot solve ${request}: ${faults[0]}.`, {
    hint: "That follows from versions and variants, so ask for those.",
  });
}
