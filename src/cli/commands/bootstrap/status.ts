import { adviceFor, locateTool, TOOLS, type Tool } from "../../../context/outside-tools.ts";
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
  tools: readonly Tool[],
  required = true,
): boolean {
  const { paint } = terminal;
  const paths = tools.map((tool) => locateTool(tool, variables));
  const shortfall = required ? paint("red", "[FAIL]") : paint("yellow", "[WARN]");
  terminal.print(`\n${paths.every(Boolean) ? paint("green", "[PASS]") : shortfall} ${title}`);
  for (const [index, tool] of tools.entries()) {
    const state = paths[index] ?? `${paint("red", "MISSING")}: ${adviceFor(tool, variables)}`;
    terminal.print(`  ${tool.name.padEnd(9)} ${`to ${tool.purpose}`.padEnd(34)} ${state}`);
  }
  return !required || paths.every(Boolean);
}

export function reportAll(context: CommandContext, needsAll: boolean): number {
  const core = TOOLS.filter(({ isCore }) => isCore);
  const others = TOOLS.filter(({ isCore }) => !isCore);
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
  run({ options }, context) {
    if (!options.json) return reportAll(context, options.optional);
    const rows = TOOLS.map((tool) => ({
      name: tool.name,
      purpose: tool.purpose,
      core: tool.isCore ?? false,
      path: locateTool(tool, context.variables) ?? null,
    }));
    context.terminal.printJson(rows);
    return rows.some(({ core, path }) => !path && (core || options.optional)) ? 1 : 0;
  },
});
