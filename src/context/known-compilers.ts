import { configuredExternals, type ConfiguredExternal } from "../config/externals.ts";
import type { ExternalSettings } from "../config/schemas/packages.ts";
import type { Scope } from "../config/scope.ts";
import { compilerPackageName } from "../spec/compiler-names.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { parseSpec } from "../spec/parse.ts";
import type { Spec } from "../spec/spec.ts";
import { VersionSet } from "../spec/version-set.ts";
import { COMPILER_TAG } from "./compilers.ts";
import { configOf } from "./config.ts";
import type { Context } from "./context.ts";
import { reposAbout, reposOf } from "./repos.ts";
import { storeOf } from "./store.ts";

export interface KnownCompiler {
  /** Such as "gcc@12.2.0". */
  readonly label: string;
  readonly spec: Spec;
  readonly settings: ExternalSettings;
  /** Absent for one that tspack installed. */
  readonly external?: ConfiguredExternal;
  /** It is not installed, but a build cache has it. */
  readonly isRemote?: boolean;
}

export const compilerMark = ({ external, isRemote }: KnownCompiler): string =>
  external ? "[e]" : isRemote ? "[b]" : "[+]";

export function compilerJson({ spec, settings, external }: KnownCompiler): object {
  return {
    name: spec.name,
    version: spec.versions.concrete?.toString() ?? null,
    external: external !== undefined,
    ...settings,
    source: external?.source ?? null,
  };
}

/** Takes the older spellings `%gcc@12` and `clang@15` too. */
export function parseCompilerQuery(text: string): Spec {
  const spec = parseSpec(text.replace(/^%/, ""));
  return spec.with({ name: spec.name && compilerPackageName(spec.name) });
}

/** Only the recipes of what is configured or installed are looked at. */
async function compilerNames(context: Context): Promise<readonly string[]> {
  const configured = Object.entries(configOf(context).get("packages")).flatMap(([name, one]) =>
    one?.externals ? name : [],
  );
  const present = [...configured, ...storeOf(context).names()];
  return (await reposAbout(context, present)).packagesTagged(COMPILER_TAG);
}

export async function configuredCompilers(
  context: Context,
  scope?: Scope,
): Promise<KnownCompiler[]> {
  return externalCompilers(context, await compilerNames(context), scope);
}

function externalCompilers(
  context: Context,
  names: readonly string[],
  scope?: Scope,
): KnownCompiler[] {
  return configuredExternals(configOf(context), names, scope).map((external) => {
    const { name, spec, settings } = external;
    const version = spec.versions.concreteRangeAsVersion;
    const exact = version ? spec.with({ versions: VersionSet.exactly(version) }) : spec;
    return { label: version ? `${name}@${version}` : name, spec: exact, settings, external };
  });
}

function builtCompiler(
  { name, version, os, target, hash }: ConcreteSpec,
  prefix?: string,
): KnownCompiler {
  return {
    label: `${name}@${version}`,
    spec: parseSpec(`${name}@=${version} os=${os} target=${target}`),
    settings: { spec: `${name}@${version} /${hash.slice(0, 7)}`, prefix },
  };
}

async function remoteCompilers(
  context: Context,
  names: readonly string[],
): Promise<KnownCompiler[]> {
  const { indexedBinariesOf } = await import("./build-caches.ts");
  const binaries = await indexedBinariesOf(context);
  return names
    .flatMap((name) => binaries.specsNamed(name))
    .filter((node) => !node.external && !storeOf(context).isInstalled(node))
    .map((node) => ({ ...builtCompiler(node), isRemote: true }));
}

/** The externals of all scopes or of one, and the compilers in the store, by name and version. */
export async function knownCompilers(
  context: Context,
  { scope: scopeName, remote }: { readonly scope?: string; readonly remote?: boolean },
): Promise<KnownCompiler[]> {
  const scope = scopeName === undefined ? undefined : configOf(context).scopeNamed(scopeName);
  const names =
    remote || scope
      ? (await reposOf(context)).packagesTagged(COMPILER_TAG)
      : await compilerNames(context);
  const installed = (scope ? [] : names)
    .flatMap((name) => storeOf(context).query(parseSpec(name)))
    .filter(({ spec }) => !spec.external)
    .map(({ spec, path }) => builtCompiler(spec, path ?? undefined));
  const cached = remote ? await remoteCompilers(context, names) : [];
  const all = [...externalCompilers(context, names, scope), ...installed, ...cached];
  return all.sort((a, b) => a.label.localeCompare(b.label, "en", { numeric: true }));
}
