import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";
import { storeOf } from "../../context/store.ts";
import { specsFromArguments } from "../../operations/concretize/parse-request.ts";
import { selectInstalled } from "../../operations/query/select-installed.ts";
import { loadedHashes } from "../../shell/loaded-packages.ts";
import { shellCode } from "../../shell/shell-code.ts";
import type { Spec } from "../../spec/spec.ts";
import { unloadPackages } from "../../store/load-packages.ts";
import { hasErrorCode, TspackError, usageError } from "../../system/errors.ts";
import { shellOptions, shellOutputOf } from "../output/shell-output.ts";
import { defineCommand, type CommandContext } from "../parser/command.ts";

async function loadedHash(context: CommandContext, spec: Spec): Promise<string> {
  const hashes = loadedHashes(context.variables);
  const statuses = ["installed", "deprecated", "missing"] as const;
  try {
    return (await selectInstalled(context, spec, { hashes, statuses, adjective: "loaded" })).hash;
  } catch (error) {
    // What was uninstalled since it was loaded is known only by its hash.
    const gone = hashes.filter((hash) => !storeOf(context).recordOf(hash));
    if (gone.length === 0 || !hasErrorCode(error, "NOT_INSTALLED")) throw error;
    const named = gone.find((hash) => spec.hash && hash.startsWith(spec.hash));
    if (named) return named;
    const words = gone.map((hash) => `/${hash.slice(0, 7)}`).join(" ");
    throw new TspackError("NOT_INSTALLED", `${spec.toString()} matches no loaded packages.`, {
      hint: `To unload what has been uninstalled meanwhile: tspack unload ${words}`,
    });
  }
}

export default defineCommand({
  summary: "Take back what `load` changed in this shell",
  group: "Find and use",
  arguments: "[SPEC...]",
  examples: ["tspack unload glog", "tspack unload"],
  description: "Without a spec, it unloads every package.",
  options: { ...shellOptions, all: { type: "boolean", short: "a", help: "Unload every package" } },
  async run({ options, positionals }, context) {
    if (options.all && positionals.length > 0) {
      throw usageError("--all and a spec do not go together.", "Leave one out.");
    }
    const { variables } = context;
    const specs = specsFromArguments(context, positionals);
    const named = await Promise.all(specs.map((spec) => loadedHash(context, spec)));
    const output = shellOutputOf(context, options, "unload", 'eval "$(tspack unload --sh SPEC)"');
    const hashes = specs.length > 0 ? named : loadedHashes(variables);
    const unloaded = await unloadPackages(variables, hashes, runEnvironmentSourcesOf(context));
    output.send(shellCode(output.shell, variables, unloaded));
  },
});
