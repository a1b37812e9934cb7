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
import { defineCommand } from "../command.ts";
import { listOption } from "../environment/options.ts";
import { indirectSpec } from "../environment/remove-specs.ts";
import { updateViews } from "../environment/views.ts";
import { changeEnvironment, requireEnvironment } from "../parts/environment.ts";

interface Change {
  readonly match: Spec;
  readonly change: Spec;
}

const matches = (spec: Spec, match: Spec): boolean =>
  spec.name === (match.name ?? spec.name) && spec.satisfies(match);

const changed = (written: Spec, expanded: Spec, changes: readonly Change[]): Spec =>
  changes.reduce(
    (spec, { match, change }) => (matches(expanded, match) ? overrideSpec(spec, change) : spec),
    written,
  );

function requireChangeable(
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
function changedLockfile(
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

export default defineCommand({
  summary: "Change a spec of the environment",
  group: "Environments",
  arguments: "SPEC...",
  description: "What SPEC states replaces what the spec of that name says. The rest of it stays.",
  options: {
    ...listOption,
    "match-spec": { type: "string", value: "SPEC", help: "Change the spec that matches this" },
    all: { type: "boolean", short: "a", help: "Change every match" },
    concrete: {
      type: "boolean",
      short: "c",
      help: "Change the locked packages too, without solving",
    },
    "concrete-only": { type: "boolean", short: "C", help: "Change only the locked packages" },
  },
  examples: ["tspack change hdf5~mpi", "tspack change --match-spec zlib@1.2 zlib@1.3"],
  async run({ options, positionals }, context) {
    const {
      "list-name": list = ROOT_LIST,
      "match-spec": pattern,
      "concrete-only": onlyLocked,
    } = options;
    const environment = requireEnvironment(context, "change");
    const changes = parseSpecArguments(positionals).map((change): Change => {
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
        requireChangeable(environment, list, match, options.all);
      const lockfile = changesLocked && changedLockfile(environment, changes, !onlyLocked);
      if (!onlyLocked)
        replaceSpecs(environment, list, (written, expanded) => changed(written, expanded, changes));
      if (lockfile) environment.saveLockfile(lockfile);
    });
    if (changesLocked) await updateViews(context);
  },
});
