import { existsSync } from "node:fs";
import { join } from "node:path";
import { ARCHIVED_LOG } from "../../build/provenance.ts";
import { readLogBytes } from "../../build/read-log.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError } from "../../system/errors.ts";
import { activePlaceOf } from "../active-environment.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { jsonOption } from "../json-option.ts";
import { configOf } from "../parts/config.ts";
import { storeOf } from "../parts/store.ts";
import { ambiguity, queryInstalled } from "../select-installed.ts";
import { onlySpec, specFilesIn } from "../spec-arguments.ts";

/** The one installed package that matches needs no solve, and may not be what a solve gives now. */
async function nodeFor(context: Context, spec: Spec, known: ConcreteSpec[]): Promise<ConcreteSpec> {
  const installed = activePlaceOf(context)
    ? []
    : (await queryInstalled(context, spec)).map((record) => record.spec);
  if (installed.length > 1) throw await ambiguity(spec, installed);
  if (installed.length === 1) return installed[0];
  const { lockedOrSolved } = await import("../environment/solve-inside.ts");
  return lockedOrSolved(context, spec, { known });
}

async function logOf(context: Context, spec: Spec, node: ConcreteSpec): Promise<string> {
  const store = storeOf(context);
  if (node.external || store.isInstalled(node)) {
    const archived = join(store.prefixOf(node), ARCHIVED_LOG);
    // Spack has not always compressed them.
    const path = [archived, archived.replace(/\.gz$/, "")].find(existsSync);
    if (path && !node.external) return path;
    throw new TspackError(
      "NO_LOG",
      `No logs are available for ${spec}${node.external ? ", which is external" : ""}.`,
    );
  }
  const { stageOf } = await import("../../build/stage.ts");
  const { buildSettings } = await import("../../build/build-settings.ts");
  const { directory, logPath } = stageOf(node, buildSettings(configOf(context), context.variables));
  if (existsSync(logPath)) return logPath;
  const message = existsSync(directory)
    ? `No logs are available for ${spec}.`
    : `${spec} is not installed or staged.`;
  throw new TspackError("NO_LOG", message, {
    hint: "Give the spec as it was given to `tspack install`.",
  });
}

export default defineCommand({
  summary: "Print the build log of an installed, failed or running build",
  group: "Build and install",
  arguments: "SPEC...",
  options: jsonOption,
  examples: ["tspack logs demo-gravity"],
  async run({ positionals, options }, context) {
    const spec = onlySpec(context, positionals, "logs zlib");
    const node = await nodeFor(context, spec, specFilesIn(context, positionals));
    const path = await logOf(context, spec, node);
    const bytes = readLogBytes(path);
    if (options.json)
      context.terminal.printJson({
        name: node.name,
        hash: node.hash,
        path,
        text: bytes.toString(),
      });
    else context.terminal.write(bytes);
  },
});
