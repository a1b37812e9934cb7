import { brokenRequirements } from "../../concretize/broken-requirements.ts";
import { readPolicy } from "../../concretize/config/read-solver-inputs.ts";
import { SpecCache } from "../../concretize/inputs/spec-cache.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import type { Environment } from "../../environment/environment.ts";
import { lockStatus } from "../../environment/lock-status.ts";
import { allRootsOf } from "../../environment/lockfile.ts";
import { detectHost } from "../../spec/host.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { TspackError } from "../../system/errors.ts";
import { refsAsWritten } from "../concretize/place-refs.ts";
import { reuseOrigins } from "./reuse-origins.ts";

/** What to say if the locked graphs break the rules that config has now. */
export async function requirementsError(
  context: Context,
  environment: Environment,
): Promise<TspackError | undefined> {
  const { requests } = lockStatus(environment.completeGroups, environment.lockfile);
  const catalog = await reposOf(context);
  const broken = new Set<string>();
  for (const group of environment.completeGroups) {
    const answers = requests
      .filter((request) => request.group === group.name)
      .flatMap(({ spec, locked }) => locked.map(({ node }) => [spec, node] as const));
    const config = environment.configFor(group);
    const placedRefs = refsAsWritten(config);
    const policy = readPolicy({ config, catalog, host: detectHost(), placedRefs, warn() {} });
    const asIfFresh = { catalog, specs: new SpecCache(), policy, reusable: () => [] };
    if (brokenRequirements(answers, asIfFresh).length === 0) continue;

    // Only now is it worth asking the store and the build caches what a solve would reuse.
    const { withSolver } = await import("../concretize/session.ts");
    const given = allRootsOf(environment.lockfile).filter(
      (root) => !environment.lockfile.roots.includes(root) || group.needs.includes(root.group),
    );
    const offered = traverseNodes(given.map(({ node }) => node));
    const settings = { config, placedRefs, places: reuseOrigins(context) };
    const found = await withSolver(context, [], settings, async (inputs) =>
      brokenRequirements(answers, {
        ...inputs,
        reusable: (name) => [...inputs.reusable(name), ...offered],
      }),
    );
    for (const line of found) broken.add(line);
  }
  if (broken.size === 0) return undefined;
  const message = ["The lockfile breaks the present requirements:", ...broken].join("\n  ");
  return new TspackError("LOCKFILE_OUTDATED", message, {
    source: { file: environment.lockfilePath },
    hint: "`tspack concretize --force` solves it again.",
  });
}

export async function warnOfBrokenRequirements(
  context: Context,
  environment: Environment,
): Promise<void> {
  const broken = await requirementsError(context, environment);
  if (broken) context.reporter.warn(`${broken.message}\n${broken.hint}`);
}
