import { join, resolve } from "node:path";
import type { Context } from "../../context/context.ts";
import { requireEnvironment } from "../../context/environment.ts";
import { scopePathOf } from "../../context/layer-config.ts";
import { depfileText, type DepfileSettings } from "../../environment/depfile.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { packageRoot } from "../../system/package-root.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { matchingNodes } from "./matching.ts";

export interface DepfileOptions extends Omit<DepfileSettings, "directory" | "command"> {
  /** The file to write it to, if any. */
  readonly output?: string;
}

/** The Makefile for the packages that `words` name, or for the whole environment. */
export async function depfile(
  context: Context,
  words: readonly string[],
  { output, ...settings }: DepfileOptions,
): Promise<string> {
  const environment = requireEnvironment(context, "env depfile");
  const specs = specsFromArguments(context, words);
  const roots =
    specs.length > 0 ? await matchingNodes(context, specs, environment.nodes) : environment.roots;
  if (roots.length === 0)
    context.reporter.warn(
      "The environment has no such concrete specs. Run `tspack concretize` first.",
    );
  const scopes = context.settings.scopes.flatMap((folder) => ["-C", scopePathOf(context, folder)]);
  const command = [process.execPath, join(packageRoot, "bin", "tspack"), ...scopes];
  const text = depfileText(roots, { ...settings, directory: environment.directory, command });
  if (output !== undefined) writeFileAtomic(resolve(context.workingDirectory, output), text);
  return text;
}
