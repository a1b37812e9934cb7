/*
 * No binary shows which macros and constants were compiled into it. So a build records the names
 * of its dependencies' headers that any other compiled text mentions. One that is not among them
 * was not used. Comments and unused branches count too, which errs on the safe side.
 */
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { isInside } from "../../store/prefix-files.ts";
import { existsSync, readFileSync, realpathSync, writeFileSync } from "../../system/any-name-fs.ts";
import { defineFileJob } from "../../system/file-threads.ts";
import { compiledFiles } from "./compiled-files.ts";

/** The wrapper makes this among its copies if a compiler got text that it could not copy. */
const INCOMPLETE = "incomplete";
const CONTINUATION = /\\[ \t]*\r?\n/g;
const FORTRAN_CONTINUATION =
  /&.*\n(?:\s*!.*\n)*\s*&|(?:!.*)?\n(?:(?:[c*!].*)?\n)*(?: {5}[^\s0]|\t[1-9])/g;
/** What `##` may join: its operands, a macro's whole argument or body, and halves such as API_ and _MINOR. */
const PIECE =
  /\b(?=\w)(?!\d\w{3})(?:(?<=##\s*)\w+|(?<=[(,]\s*)\w+\b(?=\s*[,)])|(?<=define[ \t]+\w+[ \t=]+)\w+\b(?=[ \t]*(?:$|\/))|_\w+|\w+\b(?:(?<=\w_)|(?=\s*##)))/gm;
const [OWN, SEVERAL] = [-1, -2];

const recordPath = (prefix: string): string => join(prefix, ".spack", "mentioned-names.txt.gz");

/** Whether two or more pieces spell `name`. Almost any code has every single letter, so only one may be used. */
function isPasted(name: string, pieces: ReadonlySet<string>, start = 0, letters = 1): boolean {
  for (let end = start + 1; end <= name.length - (start === 0 ? 1 : 0); end++) {
    const piece = name.slice(start, end);
    if (!pieces.has(piece)) continue;
    const left = letters - (/^[a-z]$/i.test(piece) ? 1 : 0);
    if (left >= 0 && (end === name.length || isPasted(name, pieces, end, left))) return true;
  }
  return false;
}

/** Fortran ignores case, and in fixed form blanks and line ends too. A module has its names in lower case. */
function asFortran(text: string): string {
  const lower = text.toLowerCase().replaceAll("\r", "");
  // Fixed form also ends a line at column 72.
  const joined = [lower, lower.replace(/^(.{72}).+/gm, "$1")].map((one) =>
    one.replace(FORTRAN_CONTINUATION, ""),
  );
  return [text, ...joined, ...joined.map((one) => one.replace(/[ \t]+/g, "")), lower].join("\n");
}

export interface FinishedBuild {
  readonly prefix: string;
  /** The folder in which the wrapper has left its copies. */
  readonly copies: string;
  /** The prefixes whose headers it may have included. */
  readonly dependencies: readonly string[];
}

async function writeRecord({ prefix, copies, dependencies }: FinishedBuild): Promise<void> {
  if (existsSync(join(copies, INCOMPLETE))) return;
  const prefixes = dependencies.filter((one) => existsSync(one)).map(realpathSync);
  const owners = new Map<string, number>();
  const pieces = new Set<string>();
  for (const { path = "", text, isFortran } of compiledFiles(copies)) {
    const owner = prefixes.findIndex((one) => isInside(path, one));
    // Its own modules repeat all that their sources could have used.
    if (owner === OWN && path.endsWith(".mod")) continue;
    const joined = text.replace(CONTINUATION, "");
    for (const word of (isFortran ? asFortran(joined) : joined).match(/\b[A-Za-z_]\w*/g) ?? []) {
      const known = owners.get(word);
      if (known !== owner && known !== SEVERAL)
        owners.set(word, known === undefined ? owner : SEVERAL);
    }
    for (const piece of joined.match(PIECE) ?? []) pieces.add(piece);
  }
  const names = [...owners].flatMap(([word, owner]) =>
    owner === SEVERAL || (owner !== OWN && isPasted(word, pieces)) ? word : [],
  );
  writeFileSync(recordPath(prefix), gzipSync(names.sort().join("\n")));
}

export const recordMentionedNames = defineFileJob("mentioned names", writeRecord);

/** Undefined for a package that was built without such a record. */
export function readMentionedNames(prefix: string): string[] | undefined {
  const path = recordPath(prefix);
  return existsSync(path) ? gunzipSync(readFileSync(path)).toString().split("\n") : undefined;
}
