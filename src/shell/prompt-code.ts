/* Code that puts a label before the prompt, and takes it away while keeping later changes. */
import { quote, type Shell } from "./quote.ts";

/** Shells expand their prompts each time, so quoting is not enough to keep a name from running. */
export const promptLabel = (name: string): string => `[${name.replace(/[^\w.+-]/g, "_")}]`;

/** Labels come back through the environment, where anything may have changed them. */
const labelText = (label: string): string => `${promptLabel(label.slice(1, -1))} `;

/** csh expands a line before it tests the condition, and a script has no prompt. */
const ifPrompting = (code: string): string => `if ( $?prompt ) eval ${quote(code, "csh")};\n`;

export function addToPrompt(shell: Shell, label: string): string {
  const text = labelText(label);
  switch (shell) {
    case "sh":
      return `PS1='${text}'"\${PS1-}";\n`;
    case "csh":
      return ifPrompting(`set prompt = "${text}"$prompt:q`);
    case "fish":
      return (
        "if functions -q fish_prompt; and not functions -q _tspack_prompt; " +
        "functions -c fish_prompt _tspack_prompt; " +
        // The prompt runs first, so that it sees the status of the user's command.
        `function fish_prompt; set -l lines (_tspack_prompt); printf %s '${text}'; ` +
        "string join \\n -- $lines; end; end;\n"
      );
  }
}

export function removeFromPrompt(shell: Shell, label: string): string {
  const text = labelText(label);
  switch (shell) {
    case "sh":
      return `case \${PS1-} in *'${text}'*) PS1=\${PS1%%'${text}'*}\${PS1#*'${text}'} ;; esac;\n`;
    case "csh":
      return ifPrompting(`set prompt = "$prompt:s/${text}//"`);
    case "fish":
      return (
        "if functions -q _tspack_prompt; functions -e fish_prompt; " +
        "functions -c _tspack_prompt fish_prompt; functions -e _tspack_prompt; end;\n"
      );
  }
}
