import { TspackError, type SourceLocation } from "../system/errors.ts";
import { didYouMean } from "../system/suggest.ts";
import { expandPath, expandVariables, instanceRoot } from "./expand-path.ts";
import { changeInCurrentForm } from "./older-forms/change.ts";
import { resolveScopes, type ResolvedScopes } from "./resolve-scopes.ts";
import { fileOf, ScopeReader, sectionsPath } from "./scope-reader.ts";
import { directoryScope, memoryScope, type Scope } from "./scope.ts";
import { SECTION_NAMES, SECTION_SCHEMAS, type SectionName, type Sections } from "./sections.ts";
import type { ConfigInputs } from "./config-inputs.ts";
import { reportMisleadingKeys } from "./unsupported-keys.ts";
import { editYamlFile, type EditOptions } from "./yaml-file.ts";
import type { YamlDocument } from "./yaml/document.ts";
import { mergeNodes } from "./yaml/merge.ts";
import {
  EMPTY_MAP,
  entryOf,
  fromValue,
  nodeAt,
  toValue,
  type Placed,
  type YamlNode,
  type YamlPath,
} from "./yaml/tree.ts";

/** The settings of all scopes. A file is read only when one of its sections is asked for. */
export class Config {
  readonly inputs: ConfigInputs;
  readonly reader: ScopeReader;
  /** Those above the user's own, lowest first, without what they include. */
  #upperScopes: readonly Scope[];
  #resolved: ResolvedScopes | undefined;
  readonly #merged = new Map<SectionName, YamlNode>();
  readonly #values = new Map<SectionName, unknown>();

  constructor(inputs: ConfigInputs, upperScopes: readonly Scope[] = []) {
    this.inputs = inputs;
    this.#upperScopes = upperScopes;
    this.reader = new ScopeReader(inputs);
  }

  /** The instance root, which config calls `$spack`. */
  get home(): string {
    return instanceRoot(this.inputs);
  }

  /** Every scope in effect, lowest first. */
  get scopes(): readonly Scope[] {
    return this.#resolve().scopes;
  }

  /** The lockfiles that `include` names, which are an environment's to read. */
  get includedLockfiles(): readonly string[] {
    return this.#resolve().lockfiles;
  }

  /** A section with all scopes merged. One that no scope has is an empty mapping or list. */
  get<Name extends SectionName>(section: Name): Sections[Name] {
    if (!this.#values.has(section)) this.#values.set(section, toValue(this.node(section)));
    return this.#values.get(section) as Sections[Name];
  }

  /** What one scope says by itself. */
  getIn<Name extends SectionName>(scope: Scope, section: Name): Sections[Name] {
    return toValue(this.node(section, scope)) as Sections[Name];
  }

  /** A section as nodes that know their files and lines. */
  node(section: SectionName, scope?: Scope | readonly Scope[]): YamlNode {
    const sections = scope ? this.#merge([scope].flat(), section) : this.#sections(section);
    const empty = SECTION_SCHEMAS[section].kind === "list" ? fromValue([]) : EMPTY_MAP;
    return entryOf(sections, section)?.value ?? empty;
  }

  /** Where a merged value was said, such as `["packages", "mpi", "require", 0]`. */
  sourceOf(path: YamlPath): SourceLocation | undefined {
    const parent = nodeAt(this.#sections(path[0] as SectionName), path.slice(0, -1));
    const last = path[path.length - 1];
    const place: Placed | undefined =
      typeof last === "number" ? nodeAt(parent, [last]) : entryOf(parent, last);
    return place?.file === undefined ? undefined : { file: place.file, line: place.line };
  }

  /** Fills in `$spack`, `$user`, `$VARIABLE`, `~` and the like. */
  expandVariables(text: string): string {
    return expandVariables(text, this.inputs);
  }

  /** Also makes the path absolute, from the folder of `source`. Of URLs, only `file://` become paths. */
  expandPath(text: string, source?: SourceLocation): string {
    return expandPath(text, this.inputs, source);
  }

  /** The expanded path that stands at `path`, such as `["config", "misc_cache"]`. */
  pathAt(path: YamlPath): string | undefined {
    const node = nodeAt(this.#sections(path[0] as SectionName), path);
    return node?.kind === "scalar" ? this.expandPath(node.text, this.sourceOf(path)) : undefined;
  }

  /** The same config with one more scope on top. */
  withScope(scope: Scope): Config {
    return new Config(this.inputs, [...this.#upperScopes, scope]);
  }

  /** The same config with some values on top, such as `{ config: { build_jobs: 2 } }`. */
  withValues(values: Partial<Record<SectionName, unknown>>, origin = "command line"): Config {
    return this.withScope(memoryScope(origin, fromValue(values)));
  }

  /** The scope of that name, or else the one that edits go to. */
  scopeNamed(name: string | undefined): Scope {
    if (name === undefined) return this.#resolve().editedByDefault;
    const isNamed = (scope: Scope): boolean =>
      scope.name === name || (name === "env" && scope.kind === "manifest");
    const found = this.scopes.findLast(isNamed);
    if (found) return found;
    // A platform's subfolder need not exist yet.
    const parent = this.scopes.find((scope) => `${scope.name}/${process.platform}` === name);
    if (parent?.kind === "directory") {
      return directoryScope(name, `${parent.path}/${process.platform}`, parent.writable);
    }
    const names = this.scopes.map((scope) => scope.name).reverse();
    throw new TspackError("UNKNOWN_SCOPE", `There is no config scope "${name}".`, {
      hint: didYouMean(name, names) ?? `The scopes are: ${names.join(", ")}.`,
      exitCode: 2,
    });
  }

  /**
   * Changes one scope's section, given in today's form with paths that start inside it. Only the
   * lines concerned are rewritten. Returns the file's path.
   */
  edit(
    section: SectionName,
    scopeName: string | undefined,
    change: (document: YamlDocument) => void,
  ): string {
    return this.editCurrentForm(this.scopeNamed(scopeName), section, {}, (sections) =>
      change(sections.at([section])),
    );
  }

  /** Like `edit`, with paths that start at the section's name. */
  editCurrentForm(
    scope: Scope,
    section: SectionName,
    options: EditOptions,
    change: (sections: YamlDocument) => void,
  ): string {
    const translate = (sections: YamlNode): YamlNode =>
      this.reader.translate(sections, fileOf(scope, section)).sections;
    const edit = (sections: YamlDocument): void =>
      sections.change([], (written) => changeInCurrentForm(written, section, translate, change));
    return this.editSections(scope, section, edit, options);
  }

  /** Edits the mapping of sections, as it is written, in the file that holds `section`. */
  editSections(
    scope: Scope,
    section: SectionName,
    change: (sections: YamlDocument) => void,
    options: EditOptions = {},
  ): string {
    const file = this.fileOf(scope, section);
    const changeSections = (document: YamlDocument): void =>
      change(document.at(sectionsPath(scope.kind, document.node())));
    if (editYamlFile(file, changeSections, options)) this.reload();
    return file;
  }

  /** The file that an edit of this section would change. It need not exist. */
  fileOf(scope: Scope, section: SectionName): string {
    if (scope.kind !== "memory" && scope.kind !== "factory" && !scope.isDownloaded)
      return fileOf(scope, section);
    throw new TspackError("READ_ONLY_SCOPE", `The scope "${scope.name}" cannot be changed.`, {
      hint: "Choose another with --scope; `tspack config scopes` lists them.",
    });
  }

  /** Adds values for the rest of this run, where they could not be saved. */
  assume(values: Partial<Record<SectionName, unknown>>, origin: string): void {
    this.#upperScopes = this.withValues(values, origin).#upperScopes;
    this.reload();
  }

  /** Reads every file of every scope, to give their errors now. */
  check(): void {
    for (const scope of this.scopes.filter(({ kind }) => kind !== "factory"))
      for (const section of SECTION_NAMES) this.reader.read(scope, section);
  }

  /** Forgets what has been read, after a file has changed. */
  reload(): void {
    this.reader.forget();
    this.#resolved = undefined;
    this.#merged.clear();
    this.#values.clear();
  }

  #resolve(): ResolvedScopes {
    return (this.#resolved ??= resolveScopes(this.reader, this.#upperScopes));
  }

  #merge(scopes: readonly Scope[], section: SectionName): YamlNode {
    let merged: YamlNode = EMPTY_MAP;
    for (const scope of scopes) {
      for (const part of this.reader.read(scope, section)) {
        if (scope.kind !== "factory") reportMisleadingKeys(part, this.inputs.warn);
        merged = mergeNodes(merged, part);
      }
    }
    return merged;
  }

  #sections(section: SectionName): YamlNode {
    let merged = this.#merged.get(section);
    if (merged) return merged;
    this.#merged.set(section, (merged = this.#merge(this.scopes, section)));
    return merged;
  }
}
