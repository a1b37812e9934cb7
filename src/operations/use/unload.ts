import type { Context } from "../../context/context.ts";
import { runEnvironmentSourcesOf } from "../../context/run-environment.ts";
import { storeOf } from "../../context/store.ts";
import { loadedHashes } from "../../shell/loaded-packages.ts";
import type { Variables } from "../../shell/modification.ts";
import type { Spec } from "../../spec/spec.ts";
import { unloadPackages } from "../../store/load-packages.ts";
import { hasErrorCode, TspackError } from "../../system/errors.ts";
import { selectInstalled } from "../query/select-installed.ts";

async function loadedHash(context: Context, spec: Spec): Promise<string> {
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

/** The context's variables without the loaded match of each spec, or without any package. */
export async function unload(context: Context, specs: readonly Spec[]): Promise<Variables> {
  const { variables } = context;
  const named = await Promise.all(specs.map((spec) => loadedHash(context, spec)));
  const hashes = specs.length > 0 ? named : loadedHashes(variables);
  return unloadPackages(variables, hashes, runEnvironmentSourcesOf(context));
}
