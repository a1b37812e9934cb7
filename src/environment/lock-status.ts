/* How a lockfile stands to its manifest. */
import { parseSpec } from "../spec/parse.ts";
import { TspackError } from "../system/errors.ts";
import type { LockedRoot, Lockfile } from "./lockfile.ts";
import { requestKey, type SpecGroup } from "./manifest.ts";
import type { ListedSpec } from "./spec-lists.ts";

export interface Request extends ListedSpec {
  readonly group: string;
  /** Empty until it is solved. Only the oldest lockfiles have several answers to one request. */
  readonly locked: readonly LockedRoot[];
}

export interface LockStatus {
  /** In the manifest's order. */
  readonly requests: readonly Request[];
  /** Roots that the manifest no longer asks for. */
  readonly obsolete: readonly LockedRoot[];
}

/** An older Spack may have written the request in another order, or in a syntax that is gone. */
function canonical(request: string): string {
  try {
    return requestKey(parseSpec(request));
  } catch (error) {
    if (error instanceof TspackError) return request;
    throw error;
  }
}

export function lockStatus(groups: readonly SpecGroup[], { roots }: Lockfile): LockStatus {
  const byRequest = new Map<string, LockedRoot[]>();
  for (const root of roots) {
    const key = `${root.group}\n${canonical(root.request)}`;
    byRequest.set(key, [...(byRequest.get(key) ?? []), root]);
  }
  const requests = groups.flatMap(({ name: group, specs }) =>
    specs.map((listed): Request => {
      const { namespace } = listed.spec;
      const locked = (byRequest.get(`${group}\n${requestKey(listed.spec)}`) ?? []).filter(
        ({ node }) => namespace === undefined || node.namespace === namespace,
      );
      return { ...listed, group, locked };
    }),
  );
  const wanted = new Set(requests.flatMap(({ locked }) => locked));
  return { requests, obsolete: roots.filter((root) => !wanted.has(root)) };
}

const hashesOf = (included: Lockfile["included"]): string =>
  [...new Set([...included.values()].flat().map(({ node }) => node.hash))].sort().join();

/** In words, each way in which the lockfile no longer matches. `included` is what those files hold now. */
export function lockMismatches(
  groups: readonly SpecGroup[],
  lockfile: Lockfile,
  included: Lockfile["included"],
): string[] {
  const { requests, obsolete } = lockStatus(groups, lockfile);
  return [
    ...requests
      .filter(({ locked }) => locked.length === 0)
      .map(({ spec }) => `${spec} is not locked`),
    ...obsolete.map(({ request }) => `${request} is locked, but no longer asked for`),
    ...(hashesOf(included) === hashesOf(lockfile.included)
      ? []
      : ["an included lockfile has changed"]),
  ];
}
