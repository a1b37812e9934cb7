import { withBootstrappedTools } from "./bootstrap/tools-path.ts";
import { commandNames, version } from "./command-names.build-time.ts";
import type { Context } from "./context.ts";
import { dispatch, parseLevel } from "./dispatch.ts";
import { globalOptions, type GlobalOptions } from "./global-options.ts";
import { loadCommand } from "./load-command.ts";
import { reportError } from "./report-error.ts";
import { Terminal } from "./terminal.ts";

/** Config is read here only for a word that is no built-in command. */
async function withAliasExpanded(words: string[], context: Context): Promise<string[]> {
  if (commandNames.includes(words[0])) return words;
  return (await import("./added-commands.ts")).expandAlias(context, words);
}

async function run([name, ...rest]: readonly string[], context: Context): Promise<number> {
  if (commandNames.includes(name)) return dispatch([name], await loadCommand(name), rest, context);
  return (await import("./added-commands.ts")).runExtension(context, [name, ...rest]);
}

async function main(words: readonly string[]): Promise<number> {
  const variables = { ...process.env };
  let terminal = new Terminal(variables);
  let showStack = Boolean(variables.SPACK_BACKTRACE);
  let context: Context | undefined;
  try {
    const settings = { stopAtPositional: true, warn: terminal.warn };
    const { values, rest } = await parseLevel([], words, globalOptions, settings);
    const options = values as GlobalOptions;
    if (options.color || options.timestamp) terminal = new Terminal(variables, options);
    showStack ||= options.debug || options.backtrace;
    if (options.version) {
      terminal.print(version);
      return 0;
    }
    const wantsHelp = values.help || options["all-help"] || rest.length === 0;
    context = { options, variables, terminal, workingDirectory: process.cwd() };
    const line = await withAliasExpanded(wantsHelp ? ["help", ...rest] : [...rest], context);
    context = withBootstrappedTools(context, line[0]);
    return await run(line, context);
  } catch (error) {
    const { debugIsConfigured } = await import("./parts/config.ts");
    if (context) showStack ||= debugIsConfigured(context, error);
    return reportError(error, terminal, showStack);
  }
}

void main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
