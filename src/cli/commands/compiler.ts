import { addToScope } from "../../config/add.ts";
import { removeExternals } from "../../config/remove-external.ts";
import { stringifyYaml } from "../../config/yaml/render.ts";
import { fromValue } from "../../config/yaml/tree.ts";
import { asPackageSettings } from "../../repo/detection/new-externals.ts";
import { formatLocation, TspackError } from "../../system/errors.ts";
import { defineCommand, defineGroup } from "../command.ts";
import {
  compilerJson,
  compilerMark,
  configuredCompilers,
  knownCompilers,
  parseCompilerQuery,
  type KnownCompiler,
} from "../config/known-compilers.ts";
import { compilerListOptions, listCompilers } from "../config/list-compilers.ts";
import { withConfigLock } from "../config/lock.ts";
import { detectionJobsOption, scopeOption } from "../config/options.ts";
import { searchForExternals } from "../config/search-externals.ts";
import { countOf } from "../package-listing.ts";
import { COMPILER_TAG } from "../parts/compilers.ts";
import { configOf } from "../parts/config.ts";
import { reposOf } from "../parts/repos.ts";

/** What Spack's `compiler info` calls the programs. */
const PROGRAM_NAMES: Readonly<Record<string, string>> = { c: "cc" };

const indented = (lines: Iterable<string>): string =>
  [...lines].map((line) => `    ${line}`).join("\n");

function noSuchCompiler(query: string): TspackError {
  return new TspackError("NO_SUCH_COMPILER", `No compiler matches "${query}".`, {
    hint: "`tspack compiler list` shows those that are known.",
  });
}

const find = defineCommand({
  summary: "Look for compilers on PATH or in some folders, and record them",
  aliases: ["add"],
  arguments: "[FOLDER...]",
  options: {
    ...scopeOption,
    ...detectionJobsOption,
    "mixed-toolchain": {
      type: "boolean",
      help: "Join compilers of several vendors",
      unsupported: "warn",
    },
    "no-mixed-toolchain": {
      type: "boolean",
      help: "Keep each vendor's compilers apart (the default)",
    },
  },
  examples: ["tspack compiler find", "tspack compiler find --scope site /usr/local/gcc-14"],
  async run({ positionals, options }, context) {
    const { terminal } = context;
    const config = configOf(context);
    const file = config.fileOf(config.scopeNamed(options.scope), "packages");
    const names = (await reposOf(context)).packagesTagged(COMPILER_TAG);
    const found = await searchForExternals(context, names, positionals);
    if (found.length === 0) {
      terminal.status("Found no new compilers");
    } else {
      const sections = fromValue({ packages: asPackageSettings(found) });
      await withConfigLock(context, () => addToScope(config, options.scope, sections, "detection"));
      terminal.status(`Added ${countOf(found.length, "new compiler")} to ${file}`);
      terminal.print(indented(found.map(({ name, spec }) => `${name}@${spec.versions}`)));
    }
    const files = new Set(
      (await configuredCompilers(context)).flatMap(({ external }) => external?.source.file ?? []),
    );
    if (files.size > 0)
      terminal.status(`Compilers are defined in the following files:\n${indented(files)}`);
  },
});

function describe(compiler: KnownCompiler): string {
  const { settings, external } = compiler;
  const { compilers = {}, ...attributes } = settings.extra_attributes ?? {};
  const programs = Object.entries(compilers).map(
    ([language, path]) => [PROGRAM_NAMES[language] ?? language, path] as const,
  );
  const details = stringifyYaml({
    prefix: settings.prefix,
    compilers: programs.length > 0 ? Object.fromEntries(programs) : undefined,
    ...attributes,
    modules: settings.modules,
    "defined in": external && formatLocation(external.source),
  });
  return `${compilerMark(compiler)}  ${settings.spec}\n${details.replace(/^(?=.)/gm, "  ")}`;
}

const info = defineCommand({
  summary: "Show the programs and settings of a compiler",
  arguments: "SPEC...",
  options: compilerListOptions,
  async run({ positionals, options }, context) {
    const text = positionals.join(" ");
    const query = parseCompilerQuery(text);
    const matching = (await knownCompilers(context, options)).filter(({ spec }) =>
      spec.satisfies(query),
    );
    if (matching.length === 0) throw noSuchCompiler(text);
    if (options.json) return context.terminal.printJson(matching.map(compilerJson));
    context.terminal.write(matching.map(describe).join("\n"));
  },
});

const remove = defineCommand({
  summary: "Remove a compiler from the config",
  aliases: ["rm"],
  arguments: "SPEC...",
  options: { ...scopeOption, all: { type: "boolean", short: "a", help: "Remove all that match" } },
  async run({ positionals, options }, context) {
    const config = configOf(context);
    const text = positionals.join(" ");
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
    context.terminal.status(`The following compilers have been removed:\n${listing}`);
  },
});

export default defineGroup({
  summary: "Find, list and remove compilers",
  group: "Configure",
  subcommands: { find, list: { ...listCompilers, aliases: ["ls"] }, info, remove },
});
