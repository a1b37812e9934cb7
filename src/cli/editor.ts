import { TspackError } from "../system/errors.ts";
import type { Context } from "./context.ts";
import { runInForeground } from "./run-in-foreground.ts";

/** Opens files in the user's editor, and waits for that to end. */
export async function openInEditor({ variables }: Context, ...files: string[]): Promise<void> {
  const editor = variables.SPACK_EDITOR || variables.VISUAL || variables.EDITOR || "vi";
  // As with git, the setting is shell code, such as `code --wait`. The files' names are not.
  const status = await runInForeground(
    ["/bin/sh", "-c", `${editor} "$@"`, "sh", ...files],
    variables,
  );
  if (status === 0) return;
  throw new TspackError("EDITOR_FAILED", `The editor "${editor}" ended with status ${status}.`, {
    hint: `Set EDITOR to one that is installed, or open ${files.join(" and ")} yourself.`,
  });
}
