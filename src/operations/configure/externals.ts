import { addToScope } from "../../config/add.ts";
import { configuredExternals } from "../../config/externals.ts";
import { fromValue } from "../../config/yaml/tree.ts";
import { withConfigLock } from "../../context/config-lock.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import { searchForExternals } from "../../context/search-externals.ts";
import { asPackageSettings, type NewExternal } from "../../repo/detection/new-externals.ts";
import type { Repositories } from "../../repo/repositories.ts";
import { unknownPackageError } from "../../repo/unknown-package.ts";
import { TspackError } from "../../system/errors.ts";

export const DETECTABLE_TAG = "detectable";

const DEFAULT_TAGS = ["core-packages", "build-tools"];

const withoutNamespace = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

function checkDetectable(repos: Repositories, name: string): void {
  if (!repos.has(name)) throw unknownPackageError(repos, name);
  if (repos.packagesTagged(DETECTABLE_TAG).includes(name)) return;
  throw new TspackError("NOT_DETECTABLE", `The recipe of ${name} does not say how to find it.`, {
    hint: `Declare it yourself: tspack config add 'packages:${name}:externals:[{spec: ${name}@VERSION, prefix: PATH}]'`,
  });
}

/** The packages, and the virtuals that they provide, for which nothing else is to be built. */
export function unbuildable(repos: Repositories, names: readonly string[]): string[] {
  const virtuals = repos
    .virtualNames()
    .filter((virtual) => repos.providersOf(virtual).some((name) => names.includes(name)));
  return [...new Set([...names, ...virtuals])];
}

export interface ExternalSearch {
  readonly scope?: string;
  readonly all?: boolean;
  readonly tag: readonly string[];
  readonly exclude: readonly string[];
  /** Folders to search, in place of PATH. */
  readonly path: readonly string[];
  readonly notBuildable?: boolean;
}

/** Looks for installations that the config lacks, and adds them to `file`. */
export async function recordExternals(
  context: Context,
  words: readonly string[],
  options: ExternalSearch,
): Promise<{ file: string; found: NewExternal[] }> {
  const config = configOf(context);
  const file = config.fileOf(config.scopeNamed(options.scope), "packages");
  const repos = await reposOf(context);
  const named = words.map(withoutNamespace);
  for (const name of named) checkDetectable(repos, name);
  const tags = options.all ? [DETECTABLE_TAG] : options.tag.length > 0 ? options.tag : DEFAULT_TAGS;
  const excluded = options.exclude.map(withoutNamespace);
  const wanted = named.length > 0 ? named : tags.flatMap((tag) => repos.packagesTagged(tag));
  const names = [...new Set(wanted)].filter((name) => !excluded.includes(name)).sort();

  const found = await searchForExternals(context, names, options.path);
  const packages: Record<string, object> = asPackageSettings(found);
  if (options.notBuildable) {
    const present = [...found, ...configuredExternals(config, named)].map(({ name }) => name);
    for (const name of unbuildable(repos, present))
      packages[name] = { ...packages[name], buildable: false };
  }
  if (Object.keys(packages).length > 0) {
    await withConfigLock(context, () =>
      addToScope(config, options.scope, fromValue({ packages }), "detection"),
    );
  }
  return { file, found };
}
