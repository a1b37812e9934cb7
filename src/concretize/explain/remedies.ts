/* Advice is tried before it is given: the request is solved again as if the user had followed it. */
import { Spec } from "../../spec/spec.ts";
import { partsOf } from "../encode/request.ts";
import type { Fact } from "../facts.ts";
import { Inventory } from "../inputs/inventory.ts";
import type { Policy } from "../inputs/policy.ts";
import type { Request, SolverInputs } from "../inputs/solver-inputs.ts";
import { SharedWork } from "../inputs/shared-work.ts";
import { hasSolution } from "../solve.ts";

export interface Trial {
  readonly inputs: SolverInputs;
  readonly request: Request;
}

/** What following a piece of advice does. */
export type Change = (trial: Trial) => Trial;

/** A trial that needs more rounds of the search than this has no verdict. */
const MOST_ROUNDS = 60;

class Undecided extends Error {}

/** Undefined if it takes too long to tell. */
export function helps(change: Change, trial: Trial, onProgress?: () => void): boolean | undefined {
  const { inputs, request } = change(trial);
  let rounds = 0;
  try {
    return hasSolution(new Inventory(inputs, request), () => {
      onProgress?.();
      if (++rounds > MOST_ROUNDS) throw new Undecided();
    });
  } catch (error) {
    if (error instanceof Undecided) return undefined;
    throw error;
  }
}

export const withPolicy =
  (changes: (policy: Policy) => Partial<Policy>): Change =>
  ({ inputs, request }) => {
    const old = inputs.policy;
    const policy: Policy = {
      ...old,
      forPackage: (name, virtuals) => old.forPackage(name, virtuals),
      requirementsOnVirtual: (virtual) => old.requirementsOnVirtual(virtual),
      preferredProviders: (virtual) => old.preferredProviders(virtual),
      maxCopies: (name) => old.maxCopies(name),
      ...changes(old),
    };
    return { request, inputs: { ...inputs, policy, shared: new SharedWork() } };
  };

export const withRoots =
  (change: (root: Spec) => Spec): Change =>
  ({ inputs, request }) => ({
    inputs,
    request: { ...request, roots: request.roots.map(change) },
  });

/** The request without one of the parts that `partsOf` cuts it into. */
export function withoutPart({ root, subject }: Extract<Fact, { kind: "request" }>): Change {
  const rest = partsOf(root).filter(
    (part) => part.toQualifiedString() !== subject.toQualifiedString(),
  );
  const loosened = rest.reduce(
    (whole, part) =>
      part.edges.length > 0
        ? whole.with({ edges: [...whole.edges, ...part.edges] })
        : whole.constrain(part),
    new Spec({ name: root.name }),
  );
  return withRoots((other) => (other === root ? loosened : other));
}

/** The spec without one variant or kind of flags of one package. */
export function withoutSetting(spec: Spec, name: string, kind: string): Spec {
  const edges = spec.edges.map((edge) => ({
    ...edge,
    spec: withoutSetting(edge.spec, name, kind),
  }));
  if (spec.name !== name) return spec.with({ edges });
  return spec.with({
    edges,
    variants: new Map([...spec.variants].filter(([key]) => key !== kind)),
    flags: new Map([...spec.flags].filter(([key]) => key !== kind)),
  });
}
