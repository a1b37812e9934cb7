/* Makes the record of mentions.ts. Comments and unused branches count too, which errs on the safe side. */
import { basename, dirname, join } from "node:path";
import { filesIn } from "../../elf/binary.ts";
import { isInside } from "../../store/prefix-files.ts";
import { existsSync, readFileSync, realpathSync, statSync } from "../../system/any-name-fs.ts";
import { defineFileJob } from "../../system/file-threads.ts";
import { withoutComments } from "../headers/header-tokens.ts";
import {
  compiledFiles,
  CONTINUATION,
  readCommands,
  systemFolders,
  type CompiledFile,
} from "./compiled-files.ts";
import { generatedNumbers } from "./generated-numbers.ts";
import { saveMentions } from "./mentions.ts";
import { PiecedIncludes } from "./pieced-includes.ts";
import { readScripts, type ScriptMentions, type ScriptSources } from "./scripts.ts";
import { findUnseenCode } from "./unseen-code.ts";

/** The wrapper makes this among its copies if a compiler got text that it could not copy. */
const INCOMPLETE = "incomplete";
const FORTRAN_CONTINUATION =
  /&.*\n(?:\s*!.*\n)*\s*&|(?:!.*)?\n(?:(?:[c*!].*)?\n)*(?: {5}[^\s0]|\t[1-9])/g;
/** What `##` may join: its operands, a macro's whole argument or body, and halves such as API_ and _MINOR. */
const PIECE =
  /\b(?=\w)(?!\d\w{3})(?:(?<=##\s*)\w+|(?<=[(,]\s*)\w+\b(?=\s*[,)])|(?<=define[ \t]+\w+[ \t=]+)\w+\b(?=[ \t]*(?:$|\/))|_\w+|\w+\b(?:(?<=\w_)|(?=\s*##)))/gm;
const WORD = /\b[A-Za-z_]\w*/g;
const FILE_NAME = /(?<=["<])[\w./+-]+(?=[">])/g;
const DIRECTIVE = /#[ \t]*(?:if|el|define|include).*/g;
/** Where a macro is only named or asked about, so that its value does not reach the code. */
const FLAG_USE = /#[ \t]*(?:define[ \t]+\w+|(?:if|el|undef).*)/g;
/** What Autoconf, CMake and Meson write to try the compiler. None of it is installed. */
const PROBE = /\/(conftest\w*\.\w+$|CMakeFiles\/(CMake(Tmp|Scratch)|[\d.]+)\/|meson-private\/)/;
const [OWN, SEVERAL] = [-1, -2];

/** Fortran ignores case, and in fixed form blanks and line ends too. A module has its names in lower case. */
function asFortran(text: string): string {
  const lower = text.toLowerCase().replaceAll("\r", "");
  // Fixed form also ends a line at column 72.
  const joined = [lower, lower.replace(/^(.{72}).+/gm, "$1")].map((one) =>
    one.replace(FORTRAN_CONTINUATION, ""),
  );
  return [text, ...joined, ...joined.map((one) => one.replace(/[ \t]+/g, "")), lower].join("\n");
}

export interface FinishedBuild extends ScriptSources {
  readonly name: string;
  readonly prefix: string;
  /** The folder of the stage in which the wrapper has left its copies. */
  readonly copies: string;
  /** A file that was written since, by the file system's clock, is one that the build generated. */
  readonly started: number;
}

class Collector {
  /** For each word, whose text has it. */
  readonly #owners = new Map<string, number>();
  readonly #directives = new Set<string>();
  readonly #pieces = new Set<string>();
  readonly #files = new Set<string>();
  /** Each generated number, with the names that it defines if it counts only by those. */
  readonly #numbers = new Map<string, Set<string | undefined>>();
  /** The words whose values the package's own code may use. */
  readonly #valued = new Set<string>();

  constructor(private readonly name: string) {}

  add({ path, text, isFortran }: CompiledFile, owner: number): void {
    this.#files.add(basename(path)).add(basename(existsSync(path) ? realpathSync(path) : path));
    const joined = text.replace(CONTINUATION, "");
    const code = isFortran ? asFortran(joined) : joined;
    for (const word of code.match(WORD) ?? []) {
      const known = this.#owners.get(word);
      if (known !== owner && known !== SEVERAL)
        this.#owners.set(word, known === undefined ? owner : SEVERAL);
    }
    for (const piece of joined.match(PIECE) ?? []) this.#pieces.add(piece);
    const directives = joined.match(DIRECTIVE)?.join("\n") ?? "";
    for (const pattern of [WORD, FILE_NAME])
      for (const word of directives.match(pattern) ?? []) this.#directives.add(word);
    if (owner !== OWN || PROBE.test(path)) return;
    for (const word of (isFortran ? code : withoutComments(code))
      .replace(FLAG_USE, "")
      .match(WORD) ?? [])
      this.#valued.add(word);
  }

  addGenerated(text: string): void {
    for (const [number, name] of generatedNumbers(text, this.name))
      this.#numbers.set(number, (this.#numbers.get(number) ?? new Set<undefined>()).add(name));
  }

  save(prefix: string, scripts: ScriptMentions): void {
    const counts = (name?: string): boolean => name === undefined || this.#valued.has(name);
    saveMentions(prefix, {
      ...scripts,
      word: [...this.#owners].flatMap(([word, owner]) => (owner < 0 ? word : [])),
      directive: this.#directives,
      piece: this.#pieces,
      file: this.#files,
      number: [...this.#numbers].flatMap(([one, names]) => ([...names].some(counts) ? one : [])),
    });
  }
}

/** Of a command, its macros. Of magic.h, the lines that magic.h.in did not have. */
function generatedLines({ path, text }: CompiledFile, templates: readonly string[]): string {
  if (!path) return text.match(DIRECTIVE)?.join("\n") ?? "";
  const linesOf = (source: string): string[] =>
    withoutComments(source.replace(CONTINUATION, "")).split("\n");
  const given = new Set(
    templates
      .filter((one) => one.includes(`/${basename(path)}.`))
      .flatMap((one) => linesOf(readFileSync(one, "latin1"))),
  );
  return linesOf(text)
    .filter((line) => !given.has(line))
    .join("\n");
}

/** Returns why it wrote no record. */
async function write(build: FinishedBuild): Promise<string | undefined> {
  const { prefix, copies, dependencies, started } = build;
  if (existsSync(join(copies, INCOMPLETE))) return "the compiler wrapper could not copy a source";
  const commands = readCommands(copies);
  if (commands.length === 0) return "the compiler wrapper is that of another release";
  const staged = filesIn(dirname(copies));
  const unseen = findUnseenCode(commands, staged, prefix);
  if (unseen) return unseen;
  const system = systemFolders(copies);
  const others = [...dependencies, ...system].filter((one) => existsSync(one)).map(realpathSync);
  const compiling = commands.filter(({ compiles }) => compiles);
  const templates = staged.filter(
    (path) => path.endsWith(".in") && statSync(path).mtimeMs < started,
  );
  const [collector, includes] = [new Collector(build.name), new PiecedIncludes()];
  for (const file of compiledFiles(copies, compiling, system)) {
    const owner = others.findIndex((one) => isInside(file.path, one));
    // Its own modules repeat all that their sources could have used.
    if (owner === OWN && file.path.endsWith(".mod")) continue;
    // `#define PACKAGE "file"` names the script that libtool puts in the program's place.
    if (file.text.startsWith("#!")) continue;
    collector.add(file, owner);
    includes.add(file);
    if (owner === OWN && file.modified >= started && !PROBE.test(file.path))
      collector.addGenerated(generatedLines(file, templates));
  }
  const pieced = includes.find();
  if (pieced) return `macros piece together the name of a header in ${pieced}`;
  collector.save(prefix, readScripts(staged, build));
  return undefined;
}

export const writeMentions = defineFileJob("mentions", write);
