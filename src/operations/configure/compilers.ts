import { addToScope } from "../../config/add.ts";
import { removeExternals } from "../../config/remove-external.ts";
import { fromValue } from "../../config/yaml/tree.ts";
import { COMPILER_TAG } from "../../context/compilers.ts";
import { withConfigLock } from "../../context/config-lock.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { configuredCompilers, parseCompilerQuery } from "../../context/known-compilers.ts";
import { reposOf } from "../../context/repos.ts";
import { searchForExternals } from "../../context/search-externals.ts";
import { asPackageSettings, type NewExternal } from "../../repo/detection/new-externals.ts";
import { formatLocation, TspackError } from "../../system/errors.ts";

export function noSuchCompiler(query: string): TspackError {
  return new TspackError("NO_SUCH_COMPILER", `No compiler matches "${query}".`, {
    hint: "`tspack compiler list` shows those that are known.",
  });
}

/** Looks for compilers that the config lacks, in `folders` or else on PATH, and adds them to `file`. */
export async function recordCompilers(
  context: Context,
  folders: readonly string[],
  scope?: string,
): Promise<{ file: string; found: NewExternal[] }> {
  const config = configOf(context);
  const file = config.fileOf(config.scopeNamed(scope), "packages");
  const names = (await reposOf(context)).packagesTagged(COMPILER_TAG);
  const found = await searchForExternals(context, names, folders);
  const sections = fromValue({ packages: asPackageSettings(found) });
  if (found.length > 0)
    await withConfigLock(context, () => addToScope(config, scope, sections, "detection"));
  return { file, found };
}

export const indented = (lines: Iterable<string>): string =>
  [...lines].map((line) => `    ${line}`).join("\n");

export async function removeCompilers(
  context: Context,
  text: string,
  options: { readonly scope?: string; readonly all?: boolean },
): Promise<void> {
  const config = configOf(context);

  const query = parseCompilerQuery(text);
  const scopes = options.scope
    ? [config.scopeNamed(options.scope)]
    : config.scopes.filter(({ writable }) => writable);
  const byScope = await Promise.all(
    scopes.map(async (scope) =>
      (await configuredCompilers(context, scope)).filter(({ spec }) => spec.satisfies(query)),
    ),
  );
  const matching = byScope.flat();
  const listing = indented(
    matching.map(
      ({ label, external }) => `${label}  ${external && formatLocation(external.source)}`,
    ),
  );
  if (matching.length === 0) throw noSuchCompiler(text);
  if (matching.length > 1 && !options.all) {
    throw new TspackError("AMBIGUOUS_SPEC", `Several compilers match "${text}":\n${listing}`, {
      hint: "Name a version or a --scope, or add -a to remove them all.",
    });
  }
  await withConfigLock(context, () =>
    byScope.forEach((compilers, at) => {
      if (compilers.length > 0)
        removeExternals(
          config,
          scopes[at],
          compilers.flatMap(({ external }) => external ?? []),
        );
    }),
  );
  context.reporter.status(`The following compilers have been removed:\n${listing}`);
}
