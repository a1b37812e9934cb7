import { withPackagesLoaded } from "../../operations/install/run-with.ts";
import { usageError } from "../../system/errors.ts";
import { firstOption, selectionFrom } from "../options/first.ts";
import { TerminalReporter } from "../output/terminal-reporter.ts";
import { Terminal } from "../output/terminal.ts";
import { defineCommand } from "../parser/command.ts";
import { runInForeground } from "../run-in-foreground.ts";

/** Standard output is the command's alone, so that it can be piped. */
class MessageTerminal extends Terminal {
  override readonly outputIsTerminal = this.messagesAreTerminal;
  override readonly paint = this.paintMessage;

  override write(text: string | Uint8Array): void {
    this.writeMessage(text);
  }
}

export default defineCommand({
  summary: "Run a command with packages loaded, installing them if need be",
  group: "Find and use",
  arguments: "SPEC...",
  takesCommand: true,
  options: {
    ...firstOption,
    fresh: { type: "boolean", short: "U", help: "Solve afresh, even if a match is installed" },
  },
  examples: [
    "tspack run cmake@3.27: -- cmake --version",
    "tspack run python py-numpy -- python3 model.py",
  ],
  async run({ options, positionals, command }, context) {
    if (command.length === 0)
      throw usageError("COMMAND is missing.", "Usage: tspack run [OPTIONS] SPEC... -- COMMAND...");
    const reporter = new TerminalReporter(
      new MessageTerminal(context.variables, context.options),
      context.options,
    );
    const request = { specs: positionals, fresh: options.fresh, selection: selectionFrom(options) };
    return withPackagesLoaded({ ...context, reporter }, request, (variables) =>
      runInForeground(command, variables),
    );
  },
});
