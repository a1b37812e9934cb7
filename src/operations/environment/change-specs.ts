import { withRenewedHashes } from "../../concretize/changed-recipes.ts";
import type { Context } from "../../context/context.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import { reposOf } from "../../context/repos.ts";
import { listedIn, replaceSpecs, ROOT_LIST } from "../../environment/edit-specs.ts";
import type { Environment } from "../../environment/environment.ts";
import { lockStatus } from "../../environment/lock-status.ts";
import type { Lockfile } from "../../environment/lockfile.ts";
import { requestKey } from "../../environment/manifest.ts";
import { overriddenBy, rewriteNodes, withRoots } from "../../environment/rewrite-nodes.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { overrideSpec } from "../../spec/override-spec.ts";
import { parseSpec, parseSpecArguments } from "../../spec/parse.ts";
import { Spec } from "../../spec/spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { withCommits } from "../concretize/with-commits.ts";
import { indirectSpec } from "./remove-specs.ts";
import { updateViews } from "./views.ts";

export interface Change {
  readonly match: Spec;
  readonly change: Spec;
}

const matches = (spec: Spec, match: Spec): boolean =>
  spec.name === (match.name ?? spec.name) && spec.satisfies(match);

export const changed = (written: Spec, expanded: Spec, changes: readonly Change[]): Spec =>
  changes.reduce(
    (spec, { match, change }) => (matches(expanded, match) ? overrideSpec(spec, change) : spec),
    written,
  );

export function requireChangeable(
  environment: Environment,
  list: string,
  match: Spec,
  all: boolean,
): void {
  const found = listedIn(environment, list).filter(({ spec }) => matches(spec, match));
  if (found.length === 0) {
    throw new TspackError("NOT_IN_ENVIRONMENT", `No spec in '${list}' matches ${match}.`, {
      hint: "Add it with `tspack add`, or change only what is locked with --concrete-only.",
    });
  }
  if (found.length > 1 && !all) {
    throw new TspackError(
      "AMBIGUOUS_SPEC",
      `${match} matches multiple specs: ${found.map(({ spec }) => spec).join(", ")}.`,
      {
        hint: "Pick one with --match-spec, or add --all.",
      },
    );
  }
  for (const listed of found.filter(({ through }) => through)) {
    const { message, hint } = indirectSpec(listed);
    throw new TspackError("CANNOT_EDIT", message, { source: listed.source, hint });
  }
}

/** Its roots answer the changed requests, so that the next `install` does not solve them again. */
async function changedLockfile(
  context: Context,
  environment: Environment,
  changes: readonly Change[],
  renames: boolean,
): Promise<Lockfile> {
  const { requests } = lockStatus(environment.groups, environment.lockfile);
  const asked = new Map(
    requests.flatMap(({ spec, locked }) => locked.map((root) => [root, spec] as const)),
  );
  const roots = environment.lockfile.roots.map((root) => {
    const spec = renames ? asked.get(root) : undefined;
    return spec ? { ...root, request: requestKey(changed(spec, spec, changes)) } : root;
  });
  const lockfile = changes.reduce<Lockfile>(
    (earlier, { match, change }) => rewriteNodes(earlier, overriddenBy(match, change)),
    { ...environment.lockfile, roots },
  );
  // Another version or variant has other sources, patches and methods.
  const before = new Set(environment.nodes.map(({ hash }) => hash));
  const newIn = (graphs: readonly ConcreteSpec[]): ConcreteSpec[] =>
    traverseNodes(graphs).filter(({ hash }) => !before.has(hash));
  const graphs = lockfile.roots.map(({ node }) => node);
  const pinned = await withCommits(context, environment.config, graphs, newIn(graphs));
  const stale = new Set(newIn(pinned).map(({ hash }) => hash));
  return withRoots(lockfile, withRenewedHashes(pinned, stale, await reposOf(context)));
}

export interface ChangeOptions {
  /** A definition, in place of the specs. */
  readonly listName?: string;
  /** Change the spec that matches this, rather than the one of the same name. */
  readonly matchSpec?: string;
  readonly all?: boolean;
  /** Change the locked packages too, without solving. */
  readonly concrete?: boolean;
  readonly concreteOnly?: boolean;
}

export async function changeSpecs(
  context: Context,
  words: readonly string[],
  options: ChangeOptions,
): Promise<void> {
  const { listName: list = ROOT_LIST, matchSpec: pattern, concreteOnly: onlyLocked } = options;
  const environment = requireEnvironment(context, "change");
  const changes = parseSpecArguments(words).map((change): Change => {
    if (pattern !== undefined) return { change, match: parseSpec(pattern) };
    if (change.name !== undefined) return { change, match: new Spec({ name: change.name }) };
    throw usageError(
      `"${change}" does not say which spec to change.`,
      "Put a name first, or add --match-spec.",
    );
  });
  const changesLocked = options.concrete || onlyLocked;
  await changeEnvironment(context, environment, async () => {
    for (const { match } of onlyLocked ? [] : changes)
      requireChangeable(environment, list, match, options.all ?? false);
    const lockfile =
      changesLocked && (await changedLockfile(context, environment, changes, !onlyLocked));
    if (!onlyLocked)
      replaceSpecs(environment, list, (written, expanded) => changed(written, expanded, changes));
    if (lockfile) environment.saveLockfile(lockfile);
  });
  if (changesLocked) await updateViews(context);
}
