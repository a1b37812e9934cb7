import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { ARCHIVED_LOG } from "../../build/provenance.ts";
import { activeLocationOf } from "../../context/active-environment.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError } from "../../system/errors.ts";
import { ambiguity, queryInstalled } from "./select-installed.ts";

/** The one installed package that matches needs no solve, and may not be what a solve gives now. */
export async function nodeFor(
  context: Context,
  spec: Spec,
  known: ConcreteSpec[],
): Promise<ConcreteSpec> {
  const installed = activeLocationOf(context)
    ? []
    : (await queryInstalled(context, spec)).map((record) => record.spec);
  if (installed.length > 1) throw await ambiguity(spec, installed);
  if (installed.length === 1) return installed[0];
  const { lockedOrSolved } = await import("../environment/solve-inside.ts");
  return lockedOrSolved(context, spec, { known });
}

export async function logOf(context: Context, spec: Spec, node: ConcreteSpec): Promise<string> {
  const store = storeOf(context);
  const { stageOf } = await import("../../build/stage.ts");
  const { buildSettings } = await import("../../build/build-settings.ts");
  const { directory, logPath } = stageOf(node, buildSettings(configOf(context), context.variables));
  const record = store.recordOf(node.hash);
  // A rebuild that has failed or is running is newer than the installation.
  const written = statSync(logPath, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (node.external || (record?.installed && written <= record.installationTime * 1000)) {
    const archived = join(store.prefixOf(node), ARCHIVED_LOG);
    // Spack has not always compressed them.
    const path = [archived, archived.replace(/\.gz$/, "")].find(existsSync);
    if (path && !node.external) return path;
    throw new TspackError(
      "NO_LOG",
      `No logs are available for ${spec}${node.external ? ", which is external" : ""}.`,
    );
  }
  if (existsSync(logPath)) return logPath;
  const message = existsSync(directory)
    ? `No logs are available for ${spec}.`
    : `${spec} is not installed or staged.`;
  throw new TspackError("NO_LOG", message, {
    hint: "Give the spec as it was given to `tspack install`.",
  });
}
