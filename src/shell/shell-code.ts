import { TspackError } from "../system/errors.ts";
import type { Variables } from "./modification.ts";
import { quote, type Shell } from "./quote.ts";

const UNSET = { sh: "unset", csh: "unsetenv", fish: "set -e" };

/** One line that exports a variable, or removes it when `value` is undefined. */
export function assignmentCode(shell: Shell, name: string, value: string | undefined): string {
  if (!/^[A-Za-z_]\w*$/.test(name) || value?.includes("\0")) {
    throw new TspackError("BAD_VARIABLE", `A shell cannot set the variable "${name}".`, {
      hint: "Names hold letters, digits and _, and values no NUL. Correct the recipe or config.",
    });
  }
  if (value === undefined) return `${UNSET[shell]} ${name};\n`;
  const word = quote(value, shell);
  if (shell === "sh") return `export ${name}=${word};\n`;
  return `${shell === "csh" ? "setenv" : "set -gx"} ${name} ${word};\n`;
}

/** The code that turns a shell's environment from `before` into `after`. */
export function shellCode(shell: Shell, before: Variables, after: Variables): string {
  const changed = Object.keys({ ...before, ...after }).filter(
    (name) => before[name] !== after[name],
  );
  // Node puts this character for bytes that it cannot decode. Written back, it would replace them.
  const garbled = changed.find((name) =>
    [before, after].every((one) => one[name]?.includes("\uFFFD")),
  );
  if (garbled) {
    throw new TspackError("BAD_VARIABLE", `${garbled} holds text that is not UTF-8.`, {
      hint: "Take that entry out of it, or reach the folder through a link with a plain name.",
    });
  }
  return changed
    .sort()
    .map((name) => assignmentCode(shell, name, after[name]))
    .join("");
}
