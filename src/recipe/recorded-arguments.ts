import { join } from "node:path";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { formatCommand } from "../system/process.ts";
import { resolve } from "./build-system.ts";
import type { BuildContext } from "./context.ts";
import type { Computed } from "./definition.ts";

/** A recipe's own configure arguments, which are also noted in the prefix for modules to show. */
export async function recordedArguments(
  written: Computed<readonly string[]> | undefined,
  context: BuildContext,
): Promise<readonly string[]> {
  const args = await resolve(written, context, []);
  const text = args.map((word) => formatCommand(word, [])).join(" ");
  const path = join(context.prefix, ".spack", "spack-configure-args.txt");
  writeFileAtomic(path, text, { durable: false });
  return args;
}
