import { existsSync, readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { filesIn } from "../../elf/binary.ts";
import { readFortranModule } from "./fortran-module.ts";
import { isName, tokenizeHeader, tokensOf } from "./header-tokens.ts";
import { scanHeader, type Declaration, type DeclarationKind } from "./scan-header.ts";
import { sourceNameOf } from "./symbol-names.ts";

export const C_HEADER = /\.(h|hh|hpp|hxx|h\+\+|H|inl|ipp|tcc|txx|inc|def|cuh)$|\/include\//;
const FORTRAN_MODULE = /\.s?mod$/;
/** Where pkg-config and CMake find the flags that a consumer compiles with. */
const FLAGS_FILE = /\.(pc|cmake)$/;
const FLAGS_LINE = /^(Cflags:|\s*INTERFACE_COMPILE_(DEFINITIONS|OPTIONS) )(.*)/gim;
const RELEASE_LINE = /^(?:Version:[ \t]*|set\(PACKAGE_VERSION ")(\d[^\s"]*)/gm;

export type HeaderKind = DeclarationKind | "Fortran module" | "Fortran constant";

export interface PlacedDeclaration extends Declaration {
  /** Of its file, from the prefix. */
  readonly path: string;
  /** That, and the namespaces and classes around it. */
  readonly place: string;
}

/** The headers and their like below a prefix, by their paths from it. */
export const headerPathsIn = (prefix: string): string[] =>
  filesIn(prefix)
    .map((path) => `/${relative(prefix, path)}`)
    .filter(
      (path) =>
        FLAGS_FILE.test(path) ||
        (!/^\/share\/(doc|.*examples?)\//.test(path) &&
          (C_HEADER.test(path) || FORTRAN_MODULE.test(path))),
    );

/** What the installed headers of a package declare. */
export class Headers {
  /** A name has several texts if it is overloaded, or differs between the branches of an #if. */
  readonly declarations = new Map<HeaderKind, Map<string, Set<string>>>();
  readonly placed: PlacedDeclaration[] = [];
  readonly paths = new Set<string>();
  readonly fileNames = new Set<string>();
  /** Every token of every header. */
  readonly words = new Set<string>();
  /** Those in an #if. */
  readonly testedWords = new Set<string>();
  /** Those that define a macro or change how code is made. */
  readonly consumerFlags: string[] = [];
  /** The release, as pkg-config and CMake give it. */
  readonly releases = new Set<string>();
  /** Those by which pkg-config knows it. */
  readonly packageNames: string[] = [];
  /** Whether a `#pragma pack` may reach beyond the place where it stands. */
  packsAcrossFiles = false;
  readonly #declared = new Set<string>();

  constructor(prefix: string, paths: readonly string[]) {
    for (const path of paths.filter((one) => existsSync(join(prefix, one)))) {
      const bytes = readFileSync(join(prefix, path));
      const text = (): string => bytes.toString().replaceAll(prefix, "");
      if (FLAGS_FILE.test(path)) {
        if (path.endsWith(".pc")) this.packageNames.push(basename(path, ".pc"));
        this.#addFlags(text());
        continue;
      }
      this.fileNames.add(basename(path));
      if (FORTRAN_MODULE.test(path)) this.#addModule(basename(path), bytes);
      else this.#addHeader(path.slice(1), text());
    }
    // GMP declares mpz_add, which a macro turns into __gmpz_add.
    for (const [name, texts] of this.declarations.get("macro") ?? [])
      if (this.#declared.has(name)) for (const text of texts) this.#declared.add(text);
  }

  get hasClasses(): boolean {
    return ["class", "namespace", "template", "::"].some((word) => this.words.has(word));
  }

  textsOf(kind: HeaderKind, name: string): ReadonlySet<string> | undefined {
    return this.declarations.get(kind)?.get(name);
  }

  /** Whether they give the type of a library's symbol. A class declares all its members. */
  declares(symbol: string): boolean {
    const source = sourceNameOf(symbol);
    if (!source || this.#declared.has(source.name)) return true;
    const isClass = (name = ""): boolean => this.textsOf("type", name) !== undefined;
    if (symbol.startsWith("_Z"))
      return (
        isClass(source.name) || isClass(source.owner) || this.#declared.has(`${source.name}()`)
      );
    // gfortran makes these for a derived type.
    const module = /^__(\w+?)_MOD___(vtab|def_init|copy|final)_/.exec(symbol)?.[1];
    return module !== undefined && this.fileNames.has(`${module}.mod`);
  }

  #addFlags(text: string): void {
    for (const [, release] of text.matchAll(RELEASE_LINE)) this.releases.add(release);
    for (const [, , , line] of text.matchAll(FLAGS_LINE))
      this.consumerFlags.push(
        ...line.split(/[\s;"]+/).filter((flag) => /^(-[DUfm]|\w|\$\{)/.test(flag)),
      );
  }

  #addModule(file: string, bytes: Buffer): void {
    const { parts, symbols } = readFortranModule(bytes);
    for (const [name, text] of parts) {
      if (text.startsWith(`${name} `) && /^[^[]*\["PARAMETER"/.test(text))
        this.#add("Fortran constant", name, `${file} ${text}`);
      else this.#add("Fortran module", name ? `${file}, in ${name},` : file, text);
    }
    for (const symbol of symbols) this.#declared.add(symbol);
  }

  #addHeader(path: string, source: string): void {
    const header = tokenizeHeader(source);
    this.paths.add(path);
    for (const word of header.words) this.words.add(word);
    for (const word of header.testedWords) this.testedWords.add(word);
    const packs = header.directives
      .map(({ words }) => words.join(""))
      .filter((one) => /pack\(/.test(one));
    const ends = packs.filter((one) => /^pragmapack\((pop|\))/.test(one));
    this.packsAcrossFiles ||=
      packs.some((one) => /^pragma|_Pragma/.test(one)) && packs.length !== 2 * ends.length;
    for (const found of scanHeader(header)) {
      const { kind, name, text, scope } = found;
      this.#add(kind, name, text);
      if (kind !== "enumerator" && kind !== "calling convention")
        this.placed.push({ ...found, path, place: `${path} ${scope}` });
      if ((kind === "inline function" || kind === "constant") && !found.isMember)
        this.#declared.add(name);
      if (kind === "declaration" && !found.isMember) this.#addDeclared(tokensOf(text));
    }
  }

  /** The names that stand where that of a function or variable can, also in a macro's arguments. */
  #addDeclared(words: readonly string[]): void {
    const isForward = words.length < 3 && /^(struct|class|union|enum)$/.test(words[0]);
    const variable = words.slice(0, words.indexOf("[") >>> 0).findLast(isName);
    if (variable && words.length > 1 && !isForward && !words.includes("("))
      this.#declared.add(variable);
    words.forEach((word, at) => {
      const [after, second] = [words.at(at + 1), words.at(at + 2)];
      // In C, `f()` says nothing of the parameters.
      if (after === "(" && second === ")") this.#declared.add(`${word}()`);
      else if (
        word === "operator" ||
        after === "(" ||
        (second === "(" && words[at - 1] !== "struct")
      )
        this.#declared.add(word);
    });
  }

  #add(kind: HeaderKind, name: string, text: string): void {
    const names = this.declarations.get(kind) ?? new Map<string, Set<string>>();
    this.declarations.set(kind, names.set(name, (names.get(name) ?? new Set<string>()).add(text)));
  }
}
