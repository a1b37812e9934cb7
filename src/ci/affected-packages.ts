/* Which packages the last commit of the recipe repositories can have changed. */
import { basename } from "node:path";
import type { Repositories } from "../repo/repositories.ts";
import type { Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { traverseNodes } from "../spec/traverse.ts";
import { captureProcess } from "../system/process.ts";

/** The files below a folder that the last commit changed; none outside git or in a first commit. */
async function changedFiles(
  cwd: string,
  variables: Variables,
  patterns: readonly string[] = [],
): Promise<string[]> {
  const scope = patterns.length > 0 ? ["--", ...patterns] : ["--relative"];
  const args = ["diff", "--no-renames", "--name-only", "-z", "HEAD^", "HEAD", ...scope];
  const { status, stdout } = await captureProcess("git", args, {
    cwd,
    variables,
    allowFailure: true,
  });
  return status === 0 ? stdout.split("\0").filter(Boolean) : [];
}

/** Whether the last commit changed the environment's own files, or the project's pipeline. */
export async function stackHasChanged(directory: string, variables: Variables): Promise<boolean> {
  const patterns = [":(glob)spack.*", ":(top,glob)**/*.gitlab-ci.yml"];
  return (await changedFiles(directory, variables, patterns)).length > 0;
}

/** The nodes in whose recipe's folder the last commit changed a file; nothing if it changed none. */
export async function touchedNodes(
  nodes: readonly ConcreteSpec[],
  repositories: Repositories,
  variables: Variables,
): Promise<ConcreteSpec[] | undefined> {
  const touched = new Set<string>();
  for (const { namespace, packagesDirectory } of repositories.repositories) {
    for (const file of await changedFiles(packagesDirectory, variables))
      touched.add(`${namespace}/${file.split("/")[0]}`);
  }
  if (touched.size === 0) return undefined;
  return nodes.filter(({ name, namespace }) =>
    touched.has(`${namespace}/${basename(repositories.recipeDirectory(name, namespace) ?? "")}`),
  );
}

/** The hashes of `touched`, of their dependents up to `depth` steps away, and of all that those need. */
export function affectedHashes(
  nodes: readonly ConcreteSpec[],
  touched: readonly ConcreteSpec[],
  depth: number,
): Set<string> {
  const reached = new Set<string>();
  let fresh = touched;
  for (let step = 0; step <= depth && fresh.length > 0; step++) {
    for (const { hash } of fresh) reached.add(hash);
    fresh = nodes.filter(
      ({ hash, edges }) => !reached.has(hash) && edges.some(({ spec }) => reached.has(spec.hash)),
    );
  }
  const affected = traverseNodes(nodes.filter(({ hash }) => reached.has(hash)));
  return new Set(affected.map(({ hash }) => hash));
}
