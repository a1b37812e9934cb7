import { isUnplaced } from "../../concretize/config/named-versions.ts";
import { withVariantsMovedBack } from "../../concretize/inputs/old-spelling.ts";
import type { Config } from "../../config/config.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import type { Repositories } from "../../repo/repositories.ts";
import { requireNamespace } from "../../repo/unknown-package.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { Spec } from "../../spec/spec.ts";
import { VersionSet } from "../../spec/version-set.ts";
import { placeRef } from "./place-refs.ts";
import { selectByHash } from "./select-by-hash.ts";

export interface PreparedRequest {
  readonly roots: Spec[];
  /** The existing specs that the roots name by hash. */
  readonly named: ConcreteSpec[];
}

/** Settles what the solver cannot: whom a hash stands for, and which version a git ref is. */
export async function prepareRequest(
  context: Context,
  repos: Repositories,
  specs: readonly Spec[],
  known: readonly ConcreteSpec[],
  config: Config = configOf(context),
): Promise<PreparedRequest> {
  const named: ConcreteSpec[] = [];

  async function withHash(spec: Spec, prefix: string): Promise<Spec> {
    const given = known
      .flatMap((root) => root.traverse())
      .find(({ hash }) => hash.startsWith(prefix));
    const wanted = new Spec({ name: spec.name, hash: prefix });
    const node = given ?? (await selectByHash(context, config, wanted, specs));
    named.push(node);
    return spec.with({ name: spec.name ?? node.name, hash: node.hash });
  }

  async function withGitVersion(spec: Spec): Promise<Spec> {
    const version = spec.versions.concrete;
    if (!isUnplaced(version)) return spec;
    const ref = { name: spec.name ?? "", namespace: spec.namespace, version };
    const placed = await placeRef(context, configOf(context), ref);
    return spec.with({ versions: VersionSet.exactly(placed) });
  }

  async function prepare(spec: Spec): Promise<Spec> {
    if (spec.namespace !== undefined && spec.hash === undefined)
      requireNamespace(repos, spec.namespace);
    const edges = [];
    for (const edge of spec.edges) edges.push({ ...edge, spec: await prepare(edge.spec) });
    return (
      spec.hash === undefined ? await withGitVersion(spec) : await withHash(spec, spec.hash)
    ).with({ edges });
  }

  const roots: Spec[] = [];
  for (const spec of specs)
    roots.push(withVariantsMovedBack(await prepare(spec), repos, context.reporter.warn));
  return { roots, named };
}
