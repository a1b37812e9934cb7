import { withBootstrappedTools } from "./bootstrap/tools-path.ts";
import { commandNames, version } from "./command-names.build-time.ts";
import type { Context } from "./context.ts";
import { dispatch, parseLevel } from "./dispatch.ts";
import { globalOptions, type GlobalOptions } from "./global-options.ts";
import { loadCommand } from "./load-command.ts";
import { reportError } from "./report-error.ts";
import { Terminal } from "./terminal.ts";

/** Config is read here only for a word that is no built-in command. */
async function run(words: readonly string[], context: Context): Promise<number> {
  const added = commandNames.includes(words[0]) ? undefined : await import("./added-commands.ts");
  const [name, ...rest] = added?.expandAlias(context, words) ?? words;
  if (added && !commandNames.includes(name)) return added.runExtension(context, [name, ...rest]);
  return dispatch([name], await loadCommand(name), rest, withBootstrappedTools(context, name));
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
    if (options.color) terminal = new Terminal(variables, options.color);
    showStack ||= options.debug || options.backtrace;
    if (options.version) {
      terminal.print(version);
      return 0;
    }
    const wantsHelp = values.help || options["all-help"] || rest.length === 0;
    context = { options, variables, terminal, workingDirectory: process.cwd() };
    return await run(wantsHelp ? ["help", ...rest] : rest, context);
  } catch (error) {
    if (context) showStack ||= (await import("./parts/config.ts")).debugIsConfigured(context);
    return reportError(error, terminal, showStack);
  }
}

void main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
