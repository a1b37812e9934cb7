import type { Context } from "../../context/context.ts";
import { changeEnvironment, requireEnvironment } from "../../context/environment.ts";
import {
  listedIn,
  manifestScopeOf,
  replaceSpecs,
  ROOT_LIST,
} from "../../environment/edit-specs.ts";
import type { Environment } from "../../environment/environment.ts";
import { lockStatus } from "../../environment/lock-status.ts";
import { requestKey } from "../../environment/manifest.ts";
import type { ListedSpec } from "../../environment/spec-lists.ts";
import type { Spec } from "../../spec/spec.ts";
import { formatLocation, TspackError, usageError } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { updateViews } from "./views.ts";

/** Why a spec cannot be edited in the list where it was found, and what to do instead. */
export function indirectSpec({ spec, through = "" }: ListedSpec): {
  message: string;
  hint: string;
} {
  const hint = through.startsWith("$")
    ? `Add --list-name ${through.slice(1)} to edit that list.`
    : "Edit the matrix, or its `exclude`, with `tspack config edit`.";
  return { message: `${spec} is not written out in the list: it comes from ${through}.`, hint };
}

/** The roots whose locked graphs have one of these hashes. */
export function requestsFor(
  environment: Environment,
  isWanted: (hash: string) => boolean,
): ListedSpec[] {
  const { requests } = lockStatus(environment.groups, environment.lockfile);
  return requests.filter(({ locked }) => locked.some(({ node }) => isWanted(node.hash)));
}

/** With `unlock`, their concrete roots go too. The caller holds the environment's lock. */
export function removeSpecs(
  { reporter }: Context,
  environment: Environment,
  specs: readonly ListedSpec[],
  { list = ROOT_LIST, unlock = false }: { list?: string; unlock?: boolean },
): void {
  const keys = new Set(specs.map(({ spec }) => requestKey(spec)));
  const before = unlock ? lockStatus(environment.groups, environment.lockfile).requests : [];
  replaceSpecs(environment, list, (written, expanded) =>
    keys.has(requestKey(list === ROOT_LIST ? expanded : written)) ? undefined : written,
  );
  for (const staying of listedIn(environment, list).filter(({ spec }) =>
    keys.has(requestKey(spec)),
  )) {
    const { message, hint } = indirectSpec(staying);
    reporter.warn(`${formatLocation(staying.source)}: ${message} ${hint}`);
  }
  if (!unlock) return;
  const wanted = new Set(listedIn(environment, ROOT_LIST).map(({ spec }) => requestKey(spec)));
  const dropped = before
    .filter(({ spec }) => keys.has(requestKey(spec)) || !wanted.has(requestKey(spec)))
    .flatMap(({ locked }) => locked.map(({ request }) => request));
  const { lockfile } = environment;
  if (dropped.length > 0)
    environment.saveLockfile({
      ...lockfile,
      roots: lockfile.roots.filter(({ request }) => !dropped.includes(request)),
    });
}

function matchesOf(
  environment: Environment,
  list: string,
  query: Spec,
  force: boolean,
): ListedSpec[] {
  const listed = listedIn(environment, list);
  const { hash } = query;
  const matches = [
    ...listed.filter(
      ({ spec }) => spec.name === (query.name ?? spec.name) && spec.satisfies(query),
    ),
    ...(hash !== undefined && list === ROOT_LIST
      ? requestsFor(environment, (one) => one.startsWith(hash))
      : []),
  ];
  if (matches.length === 0) {
    const names = listed.flatMap(({ spec }) => spec.name ?? []);
    throw new TspackError(
      "NOT_IN_ENVIRONMENT",
      `Cannot remove '${query}': no spec in '${list}' matches.`,
      {
        source: { file: environment.manifestPath },
        hint:
          (!names.includes(query.name ?? "") && didYouMean(query.name ?? "", names)) ||
          "`tspack find -r` lists the roots as they are written.",
      },
    );
  }
  if (force || matches.some(({ through }) => !through)) return matches;
  const { message, hint } = indirectSpec(matches[0]);
  throw new TspackError("CANNOT_EDIT", message, { source: matches[0].source, hint });
}

export function removeAll(environment: Environment, list: string): void {
  if (list !== ROOT_LIST) return replaceSpecs(environment, list, () => undefined);
  environment.config.editSections(manifestScopeOf(environment), "definitions", (sections) =>
    sections.set([ROOT_LIST], []),
  );
  environment.saveLockfile({ ...environment.lockfile, roots: [] });
}

/** With `force`, they leave the lockfile and the views at once. */
export async function removeMatching(
  context: Context,
  words: readonly string[],
  options: { readonly listName?: string; readonly all: boolean; readonly force: boolean },
): Promise<void> {
  const { listName: list = ROOT_LIST, all, force } = options;
  const environment = requireEnvironment(context, "remove");
  const queries = specsFromArguments(context, words);
  if (all === queries.length > 0)
    throw usageError("Give either specs or --all.", "Usage: tspack remove [OPTIONS] SPEC...");
  await changeEnvironment(context, environment, () => {
    if (all) return removeAll(environment, list);
    const specs = queries.flatMap((query) => matchesOf(environment, list, query, force));
    removeSpecs(context, environment, specs, { list, unlock: force });
  });
  for (const what of all ? ["Every spec"] : queries)
    context.reporter.status(`${what} has been removed from ${environment.manifestPath}`);
  if (all || force) await updateViews(context);
}
