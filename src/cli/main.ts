import { withBootstrappedTools } from "./bootstrap/tools-path.ts";
import { commandNames, version } from "./command-names.build-time.ts";
import type { Context } from "./context.ts";
import { dispatch, parseLevel } from "./dispatch.ts";
import { globalOptions, type GlobalOptions } from "./global-options.ts";
import { loadCommand } from "./load-command.ts";
import { reportError } from "./report-error.ts";
import { Terminal } from "./terminal.ts";

/** Looks a word that is no command up in `config:aliases`. */
async function withAliasExpanded(
  [name, ...rest]: readonly string[],
  context: Context,
): Promise<string[]> {
  if (commandNames.includes(name)) return [name, ...rest];
  const { configOf } = await import("./parts/config.ts");
  const aliases = configOf(context).get("config").aliases ?? {};
  if (!Object.hasOwn(aliases, name)) return [name, ...rest];
  const { splitShellWords } = await import("../shell/split-words.ts");
  return [...splitShellWords(aliases[name]), ...rest];
}

async function main(words: readonly string[]): Promise<number> {
  const variables = { ...process.env };
  let terminal = new Terminal(variables);
  let showStack = Boolean(variables.SPACK_BACKTRACE);
  try {
    const settings = { stopAtPositional: true, warn: terminal.warn };
    const { values, rest } = await parseLevel([], words, globalOptions, settings);
    const options = values as GlobalOptions;
    if (options.color) terminal = new Terminal(variables, options.color);
    showStack ||= options.debug || options.backtrace;
    if (options.version) {
      terminal.print(version);
      return 0;
    }
    const wantsHelp = values.help || options["all-help"] || rest.length === 0;
    const context = { options, variables, terminal, workingDirectory: process.cwd() };
    const [name, ...commandWords] = wantsHelp
      ? ["help", ...rest]
      : await withAliasExpanded(rest, context);
    const command = await loadCommand(name);
    return await dispatch([name], command, commandWords, withBootstrappedTools(context, name));
  } catch (error) {
    return reportError(error, terminal, showStack);
  }
}

void main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
