import { listedIn, replaceSpecs, ROOT_LIST } from "../../environment/edit-specs.ts";
import type { Environment } from "../../environment/environment.ts";
import { lockStatus } from "../../environment/lock-status.ts";
import { requestKey } from "../../environment/manifest.ts";
import type { ListedSpec } from "../../environment/spec-lists.ts";
import { formatLocation } from "../../system/errors.ts";
import type { Context } from "../context.ts";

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
  { terminal }: Context,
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
    terminal.warn(`${formatLocation(staying.source)}: ${message} ${hint}`);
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
