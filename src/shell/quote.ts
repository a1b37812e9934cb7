/** The three syntaxes: "sh" serves dash, bash and zsh too, and "csh" serves tcsh. */
export type Shell = "sh" | "csh" | "fish";

export const SHELLS: readonly Shell[] = ["sh", "csh", "fish"];

// zsh expands "=word" at the start and after a colon, and fish expands "%self".
const PLAIN = /^(?![=%])(?!.*:=)[\w@%+=:,./-]+$/;

function escapeForCsh(character: string): string {
  // A real line break would be lost on the way through eval and backquotes.
  return character === "\n" ? "'$'\\n''" : `'\\${character}'`;
}

/** `text` as one word that `shell` reads back unchanged. */
export function quote(text: string, shell: Shell = "sh"): string {
  if (PLAIN.test(text)) return text;
  switch (shell) {
    case "sh":
      return `'${text.replaceAll("'", "'\\''")}'`;
    case "fish":
      return `'${text.replace(/['\\]/g, "\\$&")}'`;
    case "csh":
      return `'${text.replace(/['\\!\n]/g, escapeForCsh)}'`;
  }
}
