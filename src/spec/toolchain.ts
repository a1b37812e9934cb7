import { TspackError } from "../system/errors.ts";
import { parseSpec } from "./parse.ts";
import { Spec, type SpecEdge } from "./spec.ts";

/** A toolchain as config gives it: one spec, or parts that each may have a condition. */
export type Toolchain = string | readonly { readonly spec: string; readonly when?: string }[];

export type Toolchains = Readonly<Record<string, Toolchain>>;

function both(a: Spec | undefined, b: Spec | undefined): Spec | undefined {
  return a && b ? a.constrain(b) : (a ?? b);
}

/** What the edge `%name` stands for. */
function expansionOf(name: string, toolchain: Toolchain, use: SpecEdge): Spec {
  const parts = typeof toolchain === "string" ? [{ spec: toolchain }] : toolchain;
  return parts.reduce((whole, part) => {
    const spec = parseSpec(part.spec);
    if (spec.edges.some((edge) => !edge.direct)) {
      throw new TspackError("INVALID_TOOLCHAIN", `The toolchain ${name} uses '^': ${part.spec}`, {
        hint: "A toolchain names direct dependencies only: use '%'.",
      });
    }
    const condition = both(use.when, part.when ? parseSpec(part.when) : undefined);
    const edges = spec.edges.map((edge) => ({
      ...edge,
      propagate: edge.propagate || use.propagate,
      when: both(edge.when, condition),
    }));
    return whole.constrain(spec.with({ edges }));
  }, new Spec());
}

/** What follows the name, as in `%gcc@12`, can only be about a package that the toolchain names. */
function withOptionsOf(use: SpecEdge, expansion: Spec): Spec {
  const { name } = use.spec;
  const options = use.spec.with({ name: undefined }).toString();
  if (options === "") return expansion;
  if (!expansion.edges.some(({ spec }) => spec.name === name)) {
    throw new TspackError("INVALID_TOOLCHAIN", `The toolchain ${name} cannot take "${options}".`, {
      hint: `If that is meant for the package, write it before %${name}.`,
    });
  }
  const edges = expansion.edges.map((edge) =>
    edge.spec.name === name ? { ...edge, spec: edge.spec.constrain(use.spec) } : edge,
  );
  return expansion.with({ edges });
}

/** Replaces each `%name` that names a toolchain by the constraints of that toolchain. */
export function expandToolchains(spec: Spec, toolchains: Toolchains): Spec {
  if (spec.edges.length === 0) return spec;
  const edges: SpecEdge[] = [];
  const expansions: Spec[] = [];
  for (const edge of spec.edges) {
    const { name } = edge.spec;
    if (edge.direct && name && Object.hasOwn(toolchains, name)) {
      expansions.push(withOptionsOf(edge, expansionOf(name, toolchains[name], edge)));
    } else {
      edges.push({ ...edge, spec: expandToolchains(edge.spec, toolchains) });
    }
  }
  return expansions.reduce((whole, part) => whole.constrain(part), spec.with({ edges }));
}
