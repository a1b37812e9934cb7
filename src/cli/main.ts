import { basename } from "node:path";
import { withBootstrappedTools } from "../context/bootstrapped-tools.ts";
import { debugIsConfigured } from "../context/config.ts";
import { fetchIncludes } from "../context/fetch-includes.ts";
import { SPACK_VERSION } from "../system/spack-version.ts";
import { version } from "../system/version.build-time.ts";
import { commandContext } from "./command-context.ts";
import { widenThreadPool } from "./engine-tuning.ts";
import { globalOptions, type GlobalOptions } from "./options/global.ts";
import { reportError } from "./output/report-error.ts";
import { Terminal } from "./output/terminal.ts";
import { commandNames } from "./parser/command-names.build-time.ts";
import type { CommandContext } from "./parser/command.ts";
import { dispatch, parseLevel } from "./parser/dispatch.ts";
import { loadCommand } from "./parser/load-command.ts";

/** They print code for the user's shell, whose PATH must not gain the bootstrapped tools. */
const SHELL_COMMANDS = ["load", "unload", "env"];
const ARCHIVE_COMMANDS = ["install", "buildcache", "ci"];

/** Config is read here only for a word that is no built-in command. */
async function withAliasExpanded(words: string[], context: CommandContext): Promise<string[]> {
  if (commandNames.includes(words[0])) return words;
  await fetchIncludes(context);
  return (await import("./parser/added-commands.ts")).expandAlias(context, words);
}

async function run([name, ...rest]: readonly string[], context: CommandContext): Promise<number> {
  if (commandNames.includes(name)) return dispatch([name], await loadCommand(name), rest, context);
  return (await import("./parser/added-commands.ts")).runExtension(context, [name, ...rest]);
}

async function main(words: readonly string[]): Promise<number> {
  const { TSPACK_NAME: calledAs = basename(process.argv[1]), ...variables } = process.env;
  delete process.env.TSPACK_NAME;
  let terminal = new Terminal(variables);
  let showStack = Boolean(variables.SPACK_BACKTRACE);
  let context: CommandContext | undefined;
  try {
    const settings = { stopAtPositional: true, warn: terminal.warn };
    const { values, rest } = await parseLevel([], words, globalOptions, settings);
    const options = values as GlobalOptions;
    if (options.color || options.timestamp) terminal = new Terminal(variables, options);
    showStack ||= options.debug || options.backtrace;
    if (options.version) {
      // Tools compare the start of this with the releases of Spack that they know.
      terminal.print(calledAs === "spack" ? `${SPACK_VERSION} (tspack ${version})` : version);
      return 0;
    }
    const wantsHelp = values.help || options.allHelp || rest.length === 0;
    context = commandContext(options, variables, terminal);
    const line = await withAliasExpanded(wantsHelp ? ["help", ...rest] : [...rest], context);
    if (!SHELL_COMMANDS.includes(line[0])) context = withBootstrappedTools(context);
    if (ARCHIVE_COMMANDS.includes(line[0])) widenThreadPool();
    // Node looks programs up on its own PATH.
    if (context.variables.PATH !== undefined) process.env.PATH = context.variables.PATH;
    return await run(line, context);
  } catch (error) {
    if (context) showStack ||= debugIsConfigured(context);
    return reportError(error, terminal, showStack);
  }
}

// Node also exits when work waits for what can never come. That must not pass for success.
process.exitCode = 1;
void main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
