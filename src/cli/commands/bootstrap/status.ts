import { adviceFor, checkTool, TOOLS, type ToolState } from "../../../context/outside-tools.ts";
import { version } from "../../../system/version.build-time.ts";
import { jsonOption } from "../../options/json.ts";
import { defineCommand, type CommandContext } from "../../parser/command.ts";

export const developmentOption = {
  dev: { type: "boolean", help: "Spack's tools for its own developers", unsupported: "warn" },
} as const;

/** Returns whether the tools that are `required` are present. */
function report(
  { terminal, variables }: CommandContext,
  title: string,
  states: readonly ToolState[],
  required = true,
): boolean {
  const { paint } = terminal;
  const arePresent = states.every(({ path }) => path);
  const shortfall = required ? paint("red", "[FAIL]") : paint("yellow", "[WARN]");
  terminal.print(`\n${arePresent ? paint("green", "[PASS]") : shortfall} ${title}`);
  for (const { tool, path, problem = "" } of states) {
    const state = path ?? `${paint("red", problem)}: ${adviceFor(tool, variables)}`;
    terminal.print(`  ${tool.name.padEnd(9)} ${`to ${tool.purpose}`.padEnd(34)} ${state}`);
  }
  return !required || arePresent;
}

const checkAll = ({ variables }: CommandContext): Promise<ToolState[]> =>
  Promise.all(TOOLS.map((tool) => checkTool(tool, variables)));

export async function reportAll(context: CommandContext, needsAll: boolean): Promise<number> {
  const states = await checkAll(context);
  const core = states.filter(({ tool }) => tool.isCore);
  const others = states.filter(({ tool }) => !tool.isCore);
  context.terminal.print(`tspack ${version}, on Node.js ${process.versions.node}`);
  const verdicts = [
    report(context, "Solving, signing and relocation: built in", []),
    report(context, "Core tools", core),
    report(context, "Optional tools", others, needsAll),
  ];
  return verdicts.every(Boolean) ? 0 : 1;
}

export default defineCommand({
  summary: "Show which outside tools are present; fails if a core one is not",
  options: {
    optional: { type: "boolean", help: "Fail for a missing optional tool too" },
    ...developmentOption,
    ...jsonOption,
  },
  async run({ options }, context) {
    if (!options.json) return reportAll(context, options.optional);
    const rows = (await checkAll(context)).map(({ tool, path }) => ({
      name: tool.name,
      purpose: tool.purpose,
      core: tool.isCore ?? false,
      path: path ?? null,
    }));
    context.terminal.printJson(rows);
    return rows.some(({ core, path }) => !path && (core || options.optional)) ? 1 : 0;
  },
});
