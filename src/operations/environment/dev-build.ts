import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Context } from "../../context/context.ts";
import { builtFrom } from "../../environment/develop.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { concretizeSpecs, type ConcretizerOptions } from "../concretize/concretize.ts";
import { install } from "../install/install.ts";
import type { InstallOptions } from "../install/options.ts";
import { inEnvironment } from "./solve-inside.ts";

export interface DevBuildOptions extends InstallOptions {
  /** The working directory unless given. */
  readonly sourcePath?: string;
  readonly concretizer: ConcretizerOptions;
}

/** Solves and installs `spec` as built from a folder of the user's. */
export async function devBuild(
  context: Context,
  spec: Spec,
  { sourcePath = ".", concretizer, ...options }: DevBuildOptions,
): Promise<ConcreteSpec> {
  if (!spec.versions.concreteRangeAsVersion)
    throw usageError(
      `${spec} must have a single, concrete version.`,
      `Say which version the sources are, as in ${spec.name}@main.`,
    );
  const path = resolve(context.workingDirectory, sourcePath);
  if (!existsSync(path))
    throw new TspackError("DEV_PATH_MISSING", `${path} does not exist.`, {
      hint: "Correct --source-path.",
    });
  const [node] = await concretizeSpecs(
    context,
    [builtFrom(spec, path)],
    inEnvironment(context, { options: concretizer, tests: options.tests }),
  );
  await install(context, { ...options, roots: [node] });
  return node;
}
