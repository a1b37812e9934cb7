import { stringifyYaml } from "../../../config/yaml/render.ts";
import {
  compilerJson,
  compilerMark,
  knownCompilers,
  parseCompilerQuery,
  type KnownCompiler,
} from "../../../context/known-compilers.ts";
import { noSuchCompiler } from "../../../operations/configure/compilers.ts";
import { formatLocation } from "../../../system/errors.ts";
import { defineCommand } from "../../parser/command.ts";
import { compilerListOptions } from "./list.ts";

/** What Spack's `compiler info` calls the programs. */
const PROGRAM_NAMES: Readonly<Record<string, string>> = { c: "cc" };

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

export default defineCommand({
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
