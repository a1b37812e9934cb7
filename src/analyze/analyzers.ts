import type { Config } from "../config/config.ts";
import { runSiteProgram, siteCommand } from "../install/hooks.ts";
import { TspackError } from "../system/errors.ts";
import type { Analyzer } from "./analyzer.ts";
import { libabigail, symbols } from "./binary-analyzers.ts";
import { configureArguments, environmentVariables, installFiles } from "./provenance-analyzers.ts";

/** In place of a name, it chooses every analyzer. */
export const ALL = "all";

const BUILT_IN = [installFiles, environmentVariables, configureArguments, symbols, libabigail];

/** It is run as the program of a hook is, and prints its result as JSON. */
function programAnalyzer(name: string, description: string, command: string[]): Analyzer {
  return {
    name,
    description,
    async run({ node, prefix, folder, variables, signal }): Promise<unknown> {
      const details = { spec: node, prefix, analyzer: name };
      const withFolder = { ...variables, TSPACK_OUTPUT: folder };
      const output = (await runSiteProgram(command, details, withFolder, signal)).trim();
      try {
        return output === "" ? undefined : JSON.parse(output);
      } catch {
        const start = JSON.stringify(output.slice(0, 60));
        throw new TspackError("BAD_ANALYZER", `It must print JSON, but began with ${start}.`);
      }
    },
  };
}

/** The built-in ones, then those of analyzers.yaml. */
export function analyzersOf(config: Config): Analyzer[] {
  const site = Object.entries(config.get("analyzers")).map(([name, { command, description }]) => {
    const isTaken = name === ALL || BUILT_IN.some((analyzer) => analyzer.name === name);
    if (isTaken || !/^\w[\w-]{0,99}$/.test(name)) {
      throw new TspackError("INVALID_CONFIG", `An analyzer cannot be named "${name}".`, {
        source: config.sourceOf(["analyzers", name]),
        hint: isTaken ? "That name is taken. Choose another." : "Use letters, digits, _ and -.",
      });
    }
    const words = siteCommand(config, ["analyzers", name, "command"], command);
    return programAnalyzer(name, description ?? `Runs ${words[0]}`, words);
  });
  return [...BUILT_IN, ...site];
}
