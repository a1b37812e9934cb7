/* Config that is valid, but is unlikely to do what its author meant. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Config } from "../../config/config.ts";
import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { traverseNodes } from "../../spec/traverse.ts";
import { formatLocation, type SourceLocation, type Warn } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import type { Policy, Requirement } from "../inputs/policy.ts";
import type { SolverInputs } from "../inputs/solver-inputs.ts";

export const placed = (source: SourceLocation | undefined, text: string): string =>
  source ? `${formatLocation(source)}: ${text}` : text.charAt(0).toUpperCase() + text.slice(1);

/** Warns of entries for packages, virtuals and providers that no repository has. */
export function warnOfUnknownNames(config: Config, catalog: RecipeCatalog, warn: Warn): void {
  // Without the public recipes, most of a site's config is about packages that are merely absent.
  if (catalog.unknownPackageHint !== undefined) return;
  const factory = config.scopes
    .filter(({ name }) => name.startsWith("defaults"))
    .flatMap(({ path }) => path ?? []);
  const report = (
    path: (string | number)[],
    text: string,
    name: string,
    known: () => readonly string[],
  ): void => {
    const source = config.sourceOf(["packages", ...path]);
    if (!source || factory.some((folder) => source.file.startsWith(folder))) return;
    warn(
      placed(source, `${text}, so this has no effect. ${didYouMean(name, known()) ?? ""}`.trim()),
    );
  };
  const { all, ...others } = config.get("packages");
  for (const name of Object.keys(others)) {
    if (catalog.has(name) || catalog.providersOf(name).length > 0) continue;
    report([name], `there is no package "${name}"`, name, () => [
      ...catalog.packageNames(),
      ...catalog.virtualNames(),
    ]);
  }
  for (const [virtual, listed = []] of Object.entries(all?.providers ?? {})) {
    const providers = catalog.providersOf(virtual);
    const path = ["all", "providers", virtual];
    if (providers.length === 0)
      report(path, `no package provides "${virtual}"`, virtual, () => catalog.virtualNames());
    for (const [index, text] of providers.length === 0 ? [] : listed.entries()) {
      const name = /^[\w-]*/.exec(text)?.[0] ?? text;
      if (!providers.includes(name))
        report([...path, index], `"${name}" is no provider of ${virtual}`, name, () => providers);
    }
  }
}

/** A package that uses no compiler misses such a preference, so the solve drops what needs that package. */
export function warnOfCompilerPreferences(
  policy: Policy,
  catalog: RecipeCatalog,
  warn: Warn,
): void {
  for (const { kind, members, when, source } of policy.requirementsOnVirtual("all")) {
    const edge =
      kind === "prefer" && !when && members[0].edges.find((one) => one.direct && !one.when);
    if (!edge || !catalog.packagesTagged("compiler").includes(edge.spec.name ?? "")) continue;
    const text = `packages:all:prefer has ${members[0]}, which counts against each package that uses no compiler and can turn default variants off. Use packages:c:prefer:[${edge.spec}] instead, and the same for cxx and fortran.`;
    warn(source ? placed(source, text) : text);
  }
}

/** `mpi: {require: ^mpich}` asks for a provider that depends on mpich, not for mpich. */
export function warnOfIndirectProviders(
  virtual: string,
  { members, source }: Requirement,
  catalog: RecipeCatalog,
  warn: Warn,
): void {
  for (const member of members.filter(({ name }) => name === undefined)) {
    const edge = member.edges.find(({ spec }) =>
      catalog.providersOf(virtual).includes(spec.name ?? ""),
    );
    if (!edge) continue;
    const text = `under packages:${virtual}, ${member} means a provider that depends on ${edge.spec.name}. To name the provider itself, write ${edge.spec}.`;
    warn(placed(source, text));
  }
}

/** For the externals that an answer uses, and once for a prefix that several share. */
export function warnOfMissingPrefixes(
  roots: readonly ConcreteSpec[],
  { externals }: SolverInputs,
  warn: Warn,
): void {
  const reported = new Set<string>();
  for (const { name, version, hash, external } of traverseNodes(roots)) {
    // A module may be what mounts the prefix.
    if (external?.path === undefined || external.modules?.length || existsSync(external.path))
      continue;
    const entry = externals(name).find(({ spec }) => spec.hash === hash);
    if (!entry || reported.has(resolve(external.path))) continue;
    reported.add(resolve(external.path));
    warn(
      placed(
        entry.source,
        `the prefix ${external.path} of the external ${name}@${version} does not exist.`,
      ),
    );
  }
}
