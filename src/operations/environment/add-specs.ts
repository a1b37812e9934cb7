import { readToolchains } from "../../config/toolchains.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { appendSpecs, listedIn, ROOT_LIST } from "../../environment/edit-specs.ts";
import type { Environment } from "../../environment/environment.ts";
import { DEFAULT_GROUP, requestKey } from "../../environment/manifest.ts";
import { unknownPackageError } from "../../repo/unknown-package.ts";
import type { Spec } from "../../spec/spec.ts";
import { expandToolchains } from "../../spec/toolchain.ts";
import { TspackError } from "../../system/errors.ts";

/** A definition may hold mere constraints, such as `%gcc`, but a root must name a package. */
export async function requirePackages(context: Context, specs: readonly Spec[]): Promise<void> {
  for (const spec of specs.filter(({ hash }) => hash === undefined)) {
    if (spec.name === undefined) {
      throw new TspackError(
        "ANONYMOUS_SPEC",
        `The spec "${spec}" names no package, so it cannot be a root.`,
        {
          hint: "Put a package's name first.",
        },
      );
    }
    const repos = await reposOf(context);
    if (!repos.has(spec.name) && repos.providersOf(spec.name).length === 0)
      throw unknownPackageError(repos, spec.name);
  }
}

/** Writes those of `specs` that the list lacks. The caller holds the environment's lock. */
export function addSpecs(
  { reporter }: Context,
  environment: Environment,
  specs: readonly Spec[],
  list = ROOT_LIST,
): void {
  const isRoot = list === ROOT_LIST;
  const toolchains = isRoot ? readToolchains(environment.config) : {};
  const listed = isRoot
    ? environment.groups.find(({ name }) => name === DEFAULT_GROUP)?.specs
    : listedIn(environment, list);
  const present = new Set(listed?.map(({ spec }) => requestKey(spec)));
  const fresh = specs.filter((spec) => {
    const key = requestKey(expandToolchains(spec, toolchains));
    return !present.has(key) && present.add(key);
  });
  appendSpecs(environment, list, fresh);
  for (const spec of specs) {
    if (fresh.includes(spec)) reporter.status(`Adding ${spec} to environment ${environment.name}`);
    else reporter.status(`Package ${spec} was already added to ${environment.name}`);
  }
}
