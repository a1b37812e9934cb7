/* A program cannot change its parent shell. It prints code, or sends it to the `tspack` function. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { quote, SHELLS, type Shell } from "../../shell/quote.ts";
import { TspackError } from "../../system/errors.ts";
import { packageRoot } from "../../system/package-root.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import type { CommandContext, OptionDefinitions } from "../parser/command.ts";

/** Spread these into the options of a command that changes the shell. */
export const shellOptions = {
  sh: { type: "boolean", help: "Print the code for sh, bash or zsh instead" },
  csh: { type: "boolean", help: "Print the code for tcsh instead" },
  fish: { type: "boolean", help: "Print the code for fish instead" },
  bat: { type: "boolean", help: "Print the code for cmd.exe", unsupported: "refuse" },
  pwsh: { type: "boolean", help: "Print the code for PowerShell", unsupported: "refuse" },
} as const satisfies OptionDefinitions;

export interface ShellOutput {
  readonly shell: Shell;
  /** Call it once, last: a command that fails must change nothing. */
  send(code: string): void;
}

function noShellSupport(command: string, alternative: string): TspackError {
  const file = (ending: string): string =>
    quote(join(packageRoot, "share/spack", `setup-env.${ending}`));
  const hint = [
    "Set it up first, here or in your shell's start-up file:",
    `  . ${file("sh")}          # sh, bash, zsh`,
    `  source ${file("fish")}   # fish`,
    `  source ${file("csh")}    # tcsh`,
    `Or do without: ${alternative}`,
  ];
  return new TspackError("NO_SHELL_SUPPORT", `\`tspack ${command}\` needs shell support.`, {
    hint: hint.join("\n"),
  });
}

/** Where the code goes: to standard output with --sh and its kind, or else to the shell function. */
export function shellOutputOf(
  { variables, terminal }: CommandContext,
  options: Readonly<Partial<Record<Shell, boolean>>>,
  command: string,
  alternative: string,
): ShellOutput {
  requireAtMostOne(options, SHELLS);
  const asked = SHELLS.find((shell) => options[shell]);
  if (asked) return { shell: asked, send: (code) => terminal.write(code) };
  const shell = SHELLS.find((name) => name === variables.TSPACK_SHELL);
  const output = variables.TSPACK_SHELL_OUTPUT;
  if (!shell || !output) throw noShellSupport(command, alternative);
  return {
    shell,
    send: (code) => writeFileSync(/^\d+$/.test(output) ? Number(output) : output, code),
  };
}
