import { dirname, join } from "node:path";
import type { DetectExternals, OpenRecipeSession } from "../recipe/behaviour.ts";
import type { RecipeCatalog } from "../recipe/catalog.ts";
import type { HookInputs, InputsRecord } from "../recipe/hook-inputs.ts";
import type {
  CanonicalPiece,
  RecipeMetadata,
  RuntimeRule,
  VariantValue,
} from "../recipe/metadata.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { TypeSet } from "../spec/type-set.ts";
import { readJsonCache, writeJsonCache } from "../system/cache-file.ts";
import { TspackError } from "../system/errors.ts";
import { fingerprints } from "./fingerprints.build-time.ts";
import { decodeDependencyNames } from "./index/dependency-names.ts";
import type { Column, Lookup, RecipeFault } from "./index/index-file.ts";
import type { ExtensionFacts } from "./index/index-record.ts";
import { openIndex, type OpenedIndex } from "./index/open-index.ts";
import type { IndexOptions } from "./index/stored-index.ts";
import { groupByLanguage, languageLoader, type LoadedLanguages } from "./languages.ts";
import { openMixedSession } from "./mixed-session.ts";
import { metadataWith } from "./package-attributes.ts";
import { providersFrom } from "./provides.ts";
import { recipeIfReadable } from "./recipe-if-readable.ts";
import { RecipeInputs } from "./recipe-inputs.ts";
import type { LanguageCatalog, LanguageOptions, RecipeLanguage } from "./recipe-language.ts";
import { languageOf, type RecipeFile, type Repository } from "./repository.ts";

export type RepositoriesOptions = Omit<LanguageOptions, keyof LanguageCatalog> &
  Pick<IndexOptions, "checkLater" | "about" | "onProgress" | "onWait"> &
  Pick<RecipeCatalog, "unknownPackageHint">;

interface StoredAnswers<Answer> {
  readonly inputs: InputsRecord;
  readonly answers: Readonly<Record<string, Answer>>;
}

interface Member extends OpenedIndex {
  readonly repository: Repository;
  readonly loaded: Map<string, RecipeMetadata>;
}

/** The repositories in use. A name means the recipe in the first one that has it. */
export class Repositories implements RecipeCatalog {
  readonly unknownPackageHint: string | undefined;
  readonly languageOptions: LanguageOptions;
  readonly #members: Member[] = [];
  readonly #languages: LoadedLanguages = {};
  readonly #namesRead = new Set<string>();
  readonly #options: IndexOptions & Pick<LanguageOptions, "attributesOf">;
  readonly #lookedUp: Record<Lookup, Map<string, readonly string[]>> = {
    provides: new Map(),
    tags: new Map(),
    patches: new Map(),
  };

  /** Brings each repository's index up to date. */
  static async open(repoOptions: RepositoriesOptions): Promise<Repositories> {
    const opened = new Repositories(repoOptions);
    try {
      for (const repository of repoOptions.repositories) {
        const index = await openIndex(repository, opened.#options);
        opened.#members.push({ repository, ...index, loaded: new Map() });
      }
    } catch (error) {
      await opened.close();
      throw error;
    }
    return opened;
  }

  private constructor(repoOptions: RepositoriesOptions) {
    this.unknownPackageHint = repoOptions.unknownPackageHint;
    this.languageOptions = {
      ...repoOptions,
      providers: providersFrom(this),
      recipesTagged: (tag) => this.#recipesUnder("tags", tag.toLowerCase()),
      recipeNamed: (name) => this.recipeFile(name),
      extendeesOf: (node) =>
        (recipeIfReadable(this, node)?.extends ?? [])
          .filter(({ when }) => node.satisfies(when))
          .map(({ spec }) => spec),
    };
    this.#options = {
      ...repoOptions,
      neighbours: repoOptions.repositories.map(({ root }) => root).join("\n"),
      loadLanguage: languageLoader(this.languageOptions, this.#languages),
    };
  }

  async close(): Promise<void> {
    for (const { index } of this.#members) index.close();
    for (const language of Object.values(this.#languages)) await (await language).close?.();
  }

  /** With `checkLater`, has another thread start on the work of `confirm`. */
  startConfirming(): void {
    for (const { read } of this.#members) read?.startCheckOfAll();
  }

  /** With `checkLater`, no answer counts until this has returned true. */
  confirm(): boolean {
    return this.#members.every(({ read }) => read?.startCheckOfAll().finish() ?? true);
  }

  /** The same for an answer that only the recipes read so far, and `others`, can affect. */
  confirmRead(others: readonly string[]): boolean {
    return this.#members.every(({ read }) => read?.areUnchanged(others) ?? true);
  }

  /** The recipes that an answer so far may rest on. */
  namesRead(): string[] {
    return [...this.#namesRead];
  }

  /** Plain data that changes with any index, and with what config sets on these recipes. */
  stateOf(names: readonly string[]): unknown {
    return [
      this.#members.map(({ index }) => index.tables.id),
      names.map((name) => this.#options.attributesOf?.(name)?.values),
    ];
  }

  /** Best first. */
  get repositories(): Repository[] {
    return this.#members.map(({ repository }) => repository);
  }

  get hookInputs(): HookInputs {
    return new RecipeInputs(this.repositories, this.#options.attributesOf);
  }

  has(name: string, namespace?: string): boolean {
    return this.#memberWith(name, namespace) !== undefined && this.providersOf(name).length === 0;
  }

  metadata(name: string, namespace?: string): RecipeMetadata | undefined {
    const member = this.#memberWith(name, namespace);
    const known = member?.loaded.get(name);
    if (known || !member || this.providersOf(name).length > 0) return known;
    const position = member.index.positionOf(name);
    this.#note(member, position);
    // Work on a recipe that has been edited will be thrown away, so it may as well end now.
    if (member.read?.mayBeUnchanged(position) === false) {
      throw new TspackError(
        "STALE_INDEX",
        `The recipe of ${name} has changed since it was indexed.`,
      );
    }
    const entry = member.index.entry(position);
    if ("error" in entry) {
      const { message, source } = entry.error;
      throw new TspackError("BROKEN_RECIPE", `The recipe of ${name} is broken: ${message}`, {
        source,
      });
    }
    const metadata = metadataWith(entry.metadata, this.#options.attributesOf?.(name));
    member.loaded.set(name, metadata);
    return metadata;
  }

  packageNames(namespace?: string): readonly string[] {
    const virtuals = new Set(this.virtualNames());
    // The sort only merges, as each list is sorted already.
    return ([] as string[])
      .concat(...this.#membersIn(namespace).map(({ index }) => index.names))
      .sort()
      .filter((name, place, names) => name !== names[place + 1] && !virtuals.has(name));
  }

  virtualNames(namespace?: string): readonly string[] {
    const keys = this.#membersIn(namespace).flatMap(({ index }) =>
      Object.keys(index.tables.lookups.provides),
    );
    return [...new Set(keys)].filter((virtual) => this.providersOf(virtual).length > 0).sort();
  }

  tagNames(): readonly string[] {
    const keys = this.#members.flatMap(({ index }) => Object.keys(index.tables.lookups.tags));
    return [...new Set(keys)].filter((tag) => this.packagesTagged(tag).length > 0).sort();
  }

  providersOf(virtual: string): readonly string[] {
    return this.#lookUp("provides", virtual);
  }

  packagesTagged(tag: string): readonly string[] {
    return this.#lookUp("tags", tag.toLowerCase());
  }

  /** The packages whose recipes have patches for this dependency. */
  patchersOf(name: string): readonly string[] {
    return this.#lookUp("patches", name);
  }

  dependencyNamesOf(name: string): ReadonlyMap<string, TypeSet> {
    const text = this.#cell("dependencyNames", name);
    return text === undefined ? new Map() : decodeDependencyNames(text);
  }

  settersOf(name: string): readonly string[] {
    const word = ` ${name} `;
    return this.#members.flatMap(({ index }) => {
      const column = index.column("namesSet");
      return index.names.filter((_, position) => column[position].includes(word));
    });
  }

  /** Like `extensionFactsOf`, it reads no entry, and so suits a search of all recipes. */
  descriptionOf(name: string, namespace?: string): string {
    return this.#cell("description", name, namespace) ?? "";
  }

  extensionFactsOf(name: string): ExtensionFacts {
    const text = this.#cell("extension", name);
    return text === undefined ? { extends: [] } : (JSON.parse(text) as ExtensionFacts);
  }

  /** What is wrong with each recipe that cannot be read, by package name. */
  brokenRecipes(): Map<string, RecipeFault> {
    const faults = new Map<string, RecipeFault>();
    for (const member of this.#members) {
      for (const position of member.index.tables.broken) {
        const name = member.index.names[position];
        const entry = member.index.entry(position);
        if ("error" in entry && this.#memberWith(name) === member) faults.set(name, entry.error);
      }
    }
    return faults;
  }

  recipeFile(name: string, namespace?: string): RecipeFile | undefined {
    const member = this.#memberWith(name, namespace);
    if (!member) return undefined;
    const path = member.index.pathOf(member.index.positionOf(name));
    return { name, path, repository: member.repository };
  }

  recipeDirectory(name: string, namespace?: string): string | undefined {
    const file = this.recipeFile(name, namespace);
    return file && dirname(file.path);
  }

  async runtimeRules(compiler: ConcreteSpec): Promise<readonly RuntimeRule[]> {
    const { name, hash } = compiler;
    if (!this.metadata(name)?.hasRuntimeRules) return [];
    return this.#ask(name, hash, (language, file) => language.runtimeRules(file, compiler));
  }

  validateValues(name: string, variant: string, values: readonly VariantValue[]): Promise<string> {
    return this.#ask(
      name,
      `${variant}:=${values.join()}`,
      async (language, file) => (await language.validateValues?.(file, variant, values)) ?? "",
    );
  }

  acceptsValue(name: string, variant: string, value: string): Promise<boolean> {
    return this.#ask(name, `${variant}=${value}`, (language, file) =>
      language.acceptsValue(file, variant, value),
    );
  }

  /** Undefined for a recipe that Spack cannot read. */
  async canonicalSource(file: RecipeFile): Promise<readonly CanonicalPiece[] | undefined> {
    return (await this.#options.loadLanguage(languageOf(file.path))).canonicalSource?.(file);
  }

  readonly detect: DetectExternals = async (candidates) => {
    const requests = [...candidates].flatMap(([name, paths]) => {
      const file = this.recipeFile(name);
      return file && paths.length > 0 ? [{ file, paths }] : [];
    });
    const found = groupByLanguage(requests, ({ file }) => file).map(async ([name, group]) =>
      (await this.#options.loadLanguage(name)).detect(group),
    );
    return (await Promise.all(found)).flat();
  };

  readonly openSession: OpenRecipeSession = (options) => {
    // A graph solved elsewhere may name a repository that is absent here. Another recipe of the
    // same name still describes the installed package, but must not build under that hash.
    const recipeOf = (node: ConcreteSpec): RecipeFile | undefined => {
      const own = this.recipeFile(node.name, node.namespace);
      const built = options.build && node.hash === options.roots[0].hash;
      return (
        own ?? (built && this.metadata(node.name)?.hasCode ? undefined : this.recipeFile(node.name))
      );
    };
    const patchersOf = (name: string): RecipeFile[] => this.#recipesUnder("patches", name);
    return openMixedSession(options, { recipeOf, patchersOf }, this.#options.loadLanguage);
  };

  #note({ index, read }: Member, position: number): void {
    this.#namesRead.add(index.names[position]);
    read?.note(position);
  }

  #cell(column: Column, name: string, namespace?: string): string | undefined {
    const member = this.#memberWith(name, namespace);
    if (!member) return undefined;
    const position = member.index.positionOf(name);
    this.#note(member, position);
    return member.index.column(column)[position];
  }

  /** A virtual may have a recipe too, without versions, that holds tests for its providers. */
  #isRealPackage(name: string): boolean {
    const member = this.#memberWith(name);
    if (!member) return false;
    const position = member.index.positionOf(name);
    this.#note(member, position);
    const entry = member.index.entry(position);
    return "metadata" in entry && entry.metadata.versions.length > 0;
  }

  #membersIn(namespace: string | undefined): readonly Member[] {
    if (namespace === undefined) return this.#members;
    return this.#members.filter(({ repository }) => repository.namespace === namespace);
  }

  #memberWith(name: string, namespace?: string): Member | undefined {
    for (const member of this.#membersIn(namespace))
      if (member.index.positionOf(name) >= 0) return member;
    return undefined;
  }

  /** The packages under a key, leaving out recipes that a better repository replaces. */
  #lookUp(lookup: Lookup, key: string): readonly string[] {
    const known = this.#lookedUp[lookup].get(key);
    if (known) return known;
    const found = this.#members.flatMap((member) => {
      const {
        names,
        tables: { lookups },
      } = member.index;
      const positions = Object.hasOwn(lookups[lookup], key) ? lookups[lookup][key] : [];
      return positions.map((at) => names[at]).filter((name) => this.#memberWith(name) === member);
    });
    const hidden = lookup === "provides" && found.length > 0 && this.#isRealPackage(key);
    const result = hidden ? [] : found.sort();
    this.#lookedUp[lookup].set(key, result);
    return result;
  }

  #recipesUnder(lookup: Lookup, key: string): RecipeFile[] {
    return this.#lookUp(lookup, key).flatMap((name) => this.recipeFile(name) ?? []);
  }

  /** An answer that takes recipe code to find, kept on disk until a file behind the recipe changes. */
  async #ask<Answer>(
    name: string,
    question: string,
    compute: (language: RecipeLanguage, file: RecipeFile) => Promise<Answer>,
  ): Promise<Answer> {
    const file = this.recipeFile(name);
    if (!file) throw new TspackError("UNKNOWN_PACKAGE", `Unknown package "${name}".`);
    const language = languageOf(file.path);
    const { cacheDirectory, loadLanguage } = this.#options;
    const path = join(cacheDirectory, "answers", `${file.repository.namespace}.${name}.json`);
    const key = `${fingerprints[language]} ${file.path}`;
    const inputs = this.hookInputs;
    const stored = readJsonCache<StoredAnswers<Answer>>(path, key);
    const answers = stored && inputs.areUnchanged(stored.inputs) ? stored.answers : {};
    if (Object.hasOwn(answers, question)) return answers[question];
    const answer = await compute(await loadLanguage(language), file);
    if (this.confirm()) {
      writeJsonCache(path, key, {
        inputs: inputs.describe([], this.#filesBehind(name)),
        answers: { ...answers, [question]: answer },
      });
    }
    return answer;
  }

  /** The recipe's file, with all that it imports or reads from any repository. */
  #filesBehind(name: string): string[] {
    const index = this.#memberWith(name)?.index;
    return index
      ? Array.from(index.inputsOf(index.positionOf(name)), (input) => index.pathOf(input))
      : [];
  }
}
