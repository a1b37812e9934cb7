import type { Context } from "../../context/context.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import { listedIn, replaceSpecs, ROOT_LIST } from "../../environment/edit-specs.ts";
import type { Environment } from "../../environment/environment.ts";
import { lockStatus } from "../../environment/lock-status.ts";
import type { Lockfile } from "../../environment/lockfile.ts";
import { requestKey } from "../../environment/manifest.ts";
import { overriddenBy, rewriteNodes } from "../../environment/rewrite-nodes.ts";
import { overrideSpec } from "../../spec/override-spec.ts";
import { parseSpec, parseSpecArguments } from "../../spec/parse.ts";
import { Spec } from "../../spec/spec.ts";
import { TspackError, usageError } from "../../system/errors.ts";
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
export function changedLockfile(
  environment: Environment,
  changes: readonly Change[],
  renames: boolean,
): Lockfile {
  const { requests } = lockStatus(environment.groups, environment.lockfile);
  const asked = new Map(
    requests.flatMap(({ spec, locked }) => locked.map((root) => [root, spec] as const)),
  );
  const roots = environment.lockfile.roots.map((root) => {
    const spec = renames ? asked.get(root) : undefined;
    return spec ? { ...root, request: requestKey(changed(spec, spec, changes)) } : root;
  });
  return changes.reduce<Lockfile>(
    (lockfile, { match, change }) => rewriteNodes(lockfile, overriddenBy(match, change)),
    { ...environment.lockfile, roots },
  );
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
  await changeEnvironment(context, environment, () => {
    for (const { match } of onlyLocked ? [] : changes)
      requireChangeable(environment, list, match, options.all ?? false);
    const lockfile = changesLocked && changedLockfile(environment, changes, !onlyLocked);
    if (!onlyLocked)
      replaceSpecs(environment, list, (written, expanded) => changed(written, expanded, changes));
    if (lockfile) environment.saveLockfile(lockfile);
  });
  if (changesLocked) await updateViews(context);
}
