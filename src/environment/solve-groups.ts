import { refusalOfAll } from "../concretize/explain/refused-roots.ts";
import type { Config } from "../config/config.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { resolveHostAliases } from "../spec/host.ts";
import type { Spec } from "../spec/spec.ts";
import { TspackError } from "../system/errors.ts";
import { builtFrom, developmentsOf } from "./develop.ts";
import type { Environment } from "./environment.ts";
import { lockStatus } from "./lock-status.ts";
import type { LockedRoot, Lockfile } from "./lockfile.ts";
import type { SpecGroup } from "./manifest.ts";
import type { ListedSpec } from "./spec-lists.ts";

/** One call of the solver, for some roots of one group. */
export interface GroupRequest {
  readonly group: string;
  readonly specs: readonly ListedSpec[];
  readonly config: Config;
  /** Roots that stay as they are, and that the new ones are unified with. */
  readonly keep: readonly ConcreteSpec[];
  /** Graphs that may be reused, whatever the reuse policy says. */
  readonly reuse: readonly ConcreteSpec[];
  /** Each holds for the nodes of its name. */
  readonly constraints: readonly Spec[];
  /** Reuse nothing from the store. */
  readonly fresh?: boolean;
  /** A branch or tag that one of these was built from stays at that commit. */
  readonly commitsFrom?: readonly ConcreteSpec[];
}

export type Solve = (request: GroupRequest) => Promise<ConcreteSpec[]>;

/** Solves again some or all of a group's roots, given with their present graphs. */
export type Revise = (
  request: GroupRequest,
  present: readonly ConcreteSpec[],
) => Promise<readonly ConcreteSpec[]>;

export interface SolveSettings {
  readonly groups: readonly SpecGroup[];
  /** What stays, as far as the manifest still asks for it. */
  readonly lockfile: Lockfile;
  readonly solve: Solve;
  readonly revise?: Revise;
}

function requireNamed({ spec, source }: ListedSpec): void {
  if (spec.name !== undefined || spec.hash !== undefined) return;
  throw new TspackError("INVALID_MANIFEST", `The spec "${spec}" names no package.`, {
    source,
    hint: "Put a package's name first, or use it in a matrix beside a row of names.",
  });
}

/** Such an error does not keep the other groups from being solved, and their errors from being shown. */
function isAboutRoots(error: unknown, roots: readonly ListedSpec[]): error is TspackError {
  return (
    error instanceof TspackError &&
    (error.code === "UNSATISFIABLE" ||
      roots.some(({ source }) => source && source === error.source))
  );
}

/** A lockfile that answers every request of `groups`. Nothing is written. */
export async function solveGroups(
  environment: Environment,
  { groups, lockfile, solve, revise }: SolveSettings,
): Promise<Lockfile> {
  const included = environment.readIncluded();
  const includedRoots = [...included.values()].flat().map(({ node }) => node);
  const { requests } = lockStatus(groups, lockfile);
  requests.forEach(requireNamed);
  const roots: LockedRoot[] = [];

  const refusals = new Map<string, TspackError | undefined>();

  for (const group of groups) {
    if (group.needs.some((needed) => refusals.has(needed))) {
      refusals.set(group.name, undefined);
      continue;
    }
    const config = environment.configFor(group);
    const own = requests.filter((request) => request.group === group.name);
    const asked = (some: readonly ListedSpec[], keep: readonly ConcreteSpec[]): GroupRequest => ({
      group: group.name,
      specs: some.map((listed) => ({ ...listed, spec: resolveHostAliases(listed.spec) })),
      config,
      keep: [...keep, ...includedRoots],
      reuse: roots.filter((root) => group.needs.includes(root.group)).map(({ node }) => node),
      constraints: developmentsOf(config, environment.directory).map(({ spec, path }) =>
        builtFrom(spec, path),
      ),
    });

    const answers = new Map(
      own.map((request) => [request, request.locked.map(({ node }) => node)]),
    );
    async function reviseAnswers(): Promise<void> {
      const solved = [...answers].filter(([, nodes]) => nodes.length > 0);
      if (!revise || solved.length === 0) return;
      const revised = await revise(
        asked(
          solved.map(([request]) => request),
          [],
        ),
        solved.map(([, [node]]) => node),
      );
      solved.forEach(([request], at) => answers.set(request, [revised[at]]));
    }
    await reviseAnswers();
    const open = own.filter(({ locked }) => locked.length === 0);
    if (open.length > 0) {
      try {
        const nodes = await solve(asked(open, [...answers.values()].flat()));
        open.forEach((request, at) => answers.set(request, [nodes[at]]));
        // A root that was loosened from app@1 to app@1: has just reused the installed version 1.
        await reviseAnswers();
      } catch (error) {
        if (!isAboutRoots(error, open)) throw error;
        refusals.set(group.name, error);
      }
    }
    for (const [{ spec }, nodes] of answers) {
      for (const node of nodes)
        roots.push({ request: spec.toQualifiedString(), group: group.name, node });
    }
  }
  if (refusals.size > 0) throw refusalOfAll([...refusals.values()].flatMap((error) => error ?? []));
  const isAnyKept = requests.some(({ locked }) => locked.length > 0);
  return { roots, included, olderSpack: isAnyKept ? lockfile.olderSpack : undefined };
}
