import { join } from "node:path";
import { bootstrapRoot } from "../../config/locations.ts";
import { removeTree } from "../../store/prefix-files.ts";
import { TspackError } from "../../system/errors.ts";
import { toolLinksFolder, withBootstrappedTools } from "../bootstrap/tools-path.ts";
import { adviceFor, locateTool, TOOLS, type Tool } from "../bootstrap/tools.ts";
import { version } from "../command-names.build-time.ts";
import { defineCommand, defineGroup, type Command, type OptionDefinitions } from "../command.ts";
import { withConfigLock } from "../config/lock.ts";
import { scopeOption } from "../config/options.ts";
import type { Context } from "../context.ts";
import { jsonOption } from "../json-option.ts";
import { configOf } from "../parts/config.ts";
import { yesOption } from "../yes-option.ts";

const developmentOption = {
  dev: { type: "boolean", help: "Spack's tools for its own developers", unsupported: "warn" },
} as const;

/** Beside Spack's own bootstrap store, which is left alone. */
const storeRootOf = (context: Context): string =>
  join(bootstrapRoot(configOf(context)), "tspack-store");

/** Returns whether the tools that are `required` are present. */
function report(
  { terminal, variables }: Context,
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

function reportAll(context: Context, needsAll: boolean): number {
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

const status = defineCommand({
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

const now = defineCommand({
  summary: "Install the missing tools that have recipes, into a store of their own",
  options: developmentOption,
  async run(_invocation, context) {
    const missing = TOOLS.filter((tool) => !locateTool(tool, context.variables));
    if (missing.length === 0) return context.terminal.status("Every tool is present.");
    if (configOf(context).get("bootstrap").enable === false) {
      throw new TspackError("BOOTSTRAP_DISABLED", "Bootstrapping is disabled in the config.", {
        source: configOf(context).sourceOf(["bootstrap", "enable"]),
        hint: "Run `tspack bootstrap enable`.",
      });
    }
    const { installTools } = await import("../bootstrap/install-tools.ts");
    await installTools(context, missing, storeRootOf(context));
    return reportAll(withBootstrappedTools(context, "bootstrap"), false);
  },
});

const root = defineCommand({
  summary: "Show or set the folder that `now` installs below",
  arguments: "[PATH]",
  options: { ...scopeOption, ...jsonOption },
  async run({ positionals: [path], options }, context) {
    const config = configOf(context);
    if (path) {
      await withConfigLock(context, () =>
        config.edit("bootstrap", options.scope, (bootstrap) =>
          bootstrap.set(["root"], config.expandPath(path)),
        ),
      );
    }
    if (options.json) context.terminal.printJson(bootstrapRoot(config));
    else context.terminal.print(bootstrapRoot(config));
  },
});

const reset = defineCommand({
  summary: "Remove the tools that `now` has installed",
  options: yesOption,
  async run({ options }, context) {
    const store = storeRootOf(context);
    if (!options["yes-to-all"] && !(await context.terminal.confirm(`Remove ${store}?`))) return 1;
    for (const folder of [toolLinksFolder(context), store]) removeTree(folder);
  },
});

const switching = (summary: string, isEnabled: boolean): Command =>
  defineCommand({
    summary,
    arguments: "[SOURCE]",
    options: scopeOption,
    async run({ options, positionals: [source] }, context) {
      if (source !== undefined)
        return context.terminal.warn(`tspack does not use Spack's bootstrapping source ${source}.`);
      await withConfigLock(context, () =>
        configOf(context).edit("bootstrap", options.scope, (bootstrap) =>
          bootstrap.set(["enable"], isEnabled),
        ),
      );
    },
  });

const flag = { type: "boolean", help: "Has no effect" } as const;

/** Scripts that prepare Spack for a machine without a network call these, and must go on. */
const needless = (operands: string | undefined, options: OptionDefinitions = {}): Command =>
  defineCommand({
    summary: "Spack's command for the sources of its solver, which tspack has built in",
    hidden: true,
    arguments: operands,
    options,
    run: (_invocation, { terminal }) =>
      terminal.warn(
        "tspack has its solver built in, and does not act on Spack's bootstrapping sources.",
      ),
  });

export default defineGroup({
  summary: "Check for the outside tools that tspack uses, and get them",
  group: "Administer",
  examples: ["tspack bootstrap status", "tspack bootstrap now"],
  subcommands: {
    status,
    now,
    root,
    reset,
    enable: switching("Allow `now`", true),
    disable: switching("Forbid `now`", false),
    add: needless("NAME FOLDER", { ...scopeOption, trust: flag }),
    list: needless(undefined, scopeOption),
    remove: needless("NAME"),
    mirror: needless("FOLDER", { "binary-packages": flag, dev: flag }),
  },
});
