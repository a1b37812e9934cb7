import { TspackError } from "../system/errors.ts";
import type { CommandContext } from "./parser/command.ts";

/** The one that the user has named, or on a terminal vi, which elsewhere would wait for ever. */
export function editorOf({ variables, terminal }: CommandContext): string | undefined {
  const named = variables.SPACK_EDITOR || variables.VISUAL || variables.EDITOR;
  return named || (terminal.inputIsTerminal ? "vi" : undefined);
}

/** Opens files in the user's editor, and waits for that to end. */
export async function openInEditor(context: CommandContext, ...files: string[]): Promise<void> {
  const { variables } = context;
  const editor = editorOf(context);
  if (!editor) {
    throw new TspackError("NO_EDITOR", "Cannot start an editor without a terminal.", {
      hint: `Set EDITOR to one that needs none, or open ${files.join(" and ")} yourself.`,
    });
  }
  // As with git, the setting is shell code, such as `code --wait`. The files' names are not.
  const { execa } = await import("execa");
  const settings = { env: variables, extendEnv: false, stdio: "inherit", reject: false } as const;
  // Ctrl-C is the editor's, and must not end tspack under it.
  const ignore = (): void => {};
  process.on("SIGINT", ignore);
  const { exitCode: status } = await execa(
    "/bin/sh",
    ["-c", `${editor} "$@"`, "sh", ...files],
    settings,
  );
  process.off("SIGINT", ignore);
  if (status === 0) return;
  throw new TspackError(
    "EDITOR_FAILED",
    `The editor "${editor}" ended with status ${status ?? "unknown"}.`,
    {
      hint: `Set EDITOR to one that is installed, or open ${files.join(" and ")} yourself.`,
    },
  );
}
