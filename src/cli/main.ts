import { version } from "./command-names.build-time.ts";
import { dispatch, parseLevel } from "./dispatch.ts";
import { globalOptions, type GlobalOptions } from "./global-options.ts";
import { loadCommand } from "./load-command.ts";
import { reportError } from "./report-error.ts";
import { Terminal } from "./terminal.ts";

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
    const [name, ...commandWords] = wantsHelp ? ["help", ...rest] : rest;
    const context = { options, variables, terminal, workingDirectory: process.cwd() };
    return await dispatch([name], await loadCommand(name), commandWords, context);
  } catch (error) {
    return reportError(error, terminal, showStack);
  }
}

void main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
