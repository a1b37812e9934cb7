import { readFileSync } from "node:fs";
import { hasErrorCode } from "./errors.ts";

type Variables = Readonly<Record<string, string | undefined>>;

export interface Login {
  readonly username: string;
  readonly password: string;
}

/** A macro runs to an empty line. A "#" starts a comment only at the start of a line. */
const IGNORED = /^[ \t]*#.*|(?<!\S)macdef[ \t].*(\r?\n[ \t]*\S.*)*/gm;
const WORD = /"((?:\\.|[^"\\])*)"|\S+/g;
const TAKES_VALUE = ["machine", "login", "password", "account"];

function readNetrc({ NETRC, HOME }: Variables): string {
  try {
    return NETRC || HOME ? readFileSync(NETRC || `${HOME}/.netrc`, "utf8") : "";
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ENOTDIR", "EACCES", "EISDIR")) return "";
    throw error;
  }
}

/** The first login for each host. The `default` entry is left out: it would go to every site. */
export function readNetrcLogins(variables: Variables): Map<string, Login> {
  const words = [...readNetrc(variables).replace(IGNORED, "").matchAll(WORD)].map(
    ([word, quoted]) => quoted?.replace(/\\(.)/g, "$1") ?? word,
  );
  const entries: Partial<Record<string, string>>[] = [{}];
  for (let at = 0; at < words.length; at++) {
    const key = words[at];
    if (key === "machine" || key === "default") entries.unshift({});
    if (TAKES_VALUE.includes(key)) entries[0][key] = words[++at];
  }
  return new Map(
    entries.flatMap(({ machine, login: username = "", password = "" }) =>
      machine && (username || password) ? [[machine.toLowerCase(), { username, password }]] : [],
    ),
  );
}
