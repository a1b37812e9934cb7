import { readdirSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { formatLocation, hasErrorCode, TspackError } from "../system/errors.ts";
import { packageRoot } from "../system/package-root.ts";
import { directoryFromVariable, expandPath } from "./expand-path.ts";
import { factorySettings } from "./factory-settings.build-time.ts";
import { translateOlderForms, type Translation } from "./older-forms/translate.ts";
import { record } from "./schema.ts";
import type { Scope } from "./scope.ts";
import { SECTION_NAMES, SECTION_SCHEMAS, type SectionName } from "./sections.ts";
import { settle } from "./settle.ts";
import type { ConfigInputs } from "./config-inputs.ts";
import { validate, validateKeys, type Validation } from "./validate.ts";
import { readYamlFile } from "./yaml-file.ts";
import {
  EMPTY_MAP,
  entriesOf,
  entryOf,
  isNull,
  nodeAt,
  textOf,
  type YamlNode,
  type YamlPath,
} from "./yaml/tree.ts";

export const FACTORY_DIRECTORY = join(packageRoot, "etc", "spack", "defaults");

/** Older files of the second section hold settings that now belong to the first. */
const FORMER_HOMES: Partial<Record<SectionName, SectionName>> = {
  packages: "compilers",
  modules: "config",
};

/** What a manifest may hold besides the sections. */
const MANIFEST_KEYS = ["specs", "container", "concretization", "include_concrete"];

/** Where the sections stand in a scope's file. The oldest manifests say `env:`. */
export function sectionsPath(kind: Scope["kind"], root: YamlNode | undefined): YamlPath {
  if (kind !== "manifest" && kind !== "file") return [];
  const key = ["spack", "env"].find((name) => entryOf(root, name));
  return key ? [key] : kind === "manifest" ? ["spack"] : [];
}

/** The older form that lies outside the sections, if the file has it. */
export function wrapperNotes(
  kind: Scope["kind"],
  root: YamlNode | undefined,
): Translation["notes"] {
  const isOld = sectionsPath(kind, root)[0] === "env";
  return isOld ? [{ form: "env is now spack", line: entryOf(root, "env")?.line }] : [];
}

export function fileOf(scope: Scope, section: SectionName): string {
  if (scope.kind === "memory") return scope.origin;
  const isFolder = scope.kind === "directory" || scope.kind === "factory";
  return isFolder ? join(scope.path, `${section}.yaml`) : scope.path;
}

/** Reads the files of scopes, each once, and only when one of its sections is asked for. */
export class ScopeReader {
  readonly inputs: ConfigInputs;
  readonly #listings = new Map<string, ReadonlySet<string>>();
  readonly #files = new Map<string | YamlNode, YamlNode>();

  constructor(inputs: ConfigInputs) {
    this.inputs = inputs;
  }

  /** Where parsed files are kept: for each user, as the place cannot depend on config. */
  get cacheDirectory(): string | undefined {
    const { HOME } = this.inputs.variables;
    let base = directoryFromVariable("XDG_CACHE_HOME", this.inputs);
    // Under sudo HOME may be another user's, who could then neither trust nor remove these files.
    if (!base && HOME && statSync(HOME, { throwIfNoEntry: false })?.uid === process.getuid?.()) {
      base = join(HOME, ".cache");
    }
    return base && join(base, "tspack", "yaml");
  }

  forget(): void {
    this.#listings.clear();
    this.#files.clear();
  }

  /** The names in a folder, which spares asking for each file that might be there. */
  listing(directory: string): ReadonlySet<string> {
    let names = this.#listings.get(directory);
    if (names) return names;
    try {
      names = new Set(statSync(directory, { throwIfNoEntry: false }) ? readdirSync(directory) : []);
    } catch (error) {
      if (!hasErrorCode(error, "ENOTDIR", "EACCES")) throw error;
      const problem = `${directory} is not a folder that you can read`;
      // A path that runs through a file holds no config, but a closed folder may.
      if (this.inputs.isStrict && hasErrorCode(error, "EACCES")) {
        throw new TspackError("INVALID_CONFIG", `${problem}, so its config would be ignored.`, {
          hint: "Correct its permissions, or do without it: SPACK_DISABLE_LOCAL_CONFIG=1 leaves out the user and system scopes.",
        });
      }
      this.inputs.warn(`${problem}, so its config is ignored.`);
      names = new Set();
    }
    this.#listings.set(directory, names);
    return names;
  }

  /** What a scope says about a section, lowest first, as checked mappings with that one key. */
  read(scope: Scope, section: SectionName): YamlNode[] {
    const formerHome = scope.kind === "directory" ? FORMER_HOMES[section] : undefined;

    return (formerHome ? [formerHome, section] : [section]).flatMap((home) => {
      const entries = entriesOf(this.#sections(scope, home)).filter(({ key }) => key === section);
      if (entries.length === 0) return [];
      const node = { kind: "map", entries } as const;
      const settings = this.settingsFor(fileOf(scope, home));
      // A test checks the factory's values, so that no run has to.
      return scope.kind === "factory"
        ? settle(node, record(SECTION_SCHEMAS), settings)
        : validate(node, [section], settings);
    });
  }

  /** How a file is checked in this run. */
  settingsFor(file: string): Validation {
    const { warn, isStrict } = this.inputs;
    return { file, warn, isStrict };
  }

  translate(sections: YamlNode, file: string): Translation {
    const { inputs } = this;
    const namespaceAt = (path: string): string | undefined => {
      const description = join(expandPath(path, inputs, { file }), "repo.yaml");
      return textOf(nodeAt(readYamlFile(description, this.cacheDirectory), ["repo", "namespace"]));
    };
    return translateOlderForms(sections, { ...this.settingsFor(file), namespaceAt });
  }

  #sections(scope: Scope, section: SectionName): YamlNode {
    const file = fileOf(scope, section);
    const key = scope.kind === "memory" ? scope.root : file;
    let sections = this.#files.get(key);
    if (!sections) this.#files.set(key, (sections = this.#load(scope, section, file)));
    return sections;
  }

  #load(scope: Scope, section: SectionName, file: string): YamlNode {
    if (scope.kind === "factory") {
      const json = factorySettings[relative(FACTORY_DIRECTORY, file)] as string | undefined;
      return json ? (JSON.parse(json) as YamlNode) : EMPTY_MAP;
    }
    const isFolder = scope.kind === "directory";
    if (isFolder && !this.listing(scope.path).has(`${section}.yaml`)) return EMPTY_MAP;
    const root = scope.kind === "memory" ? scope.root : readYamlFile(file, this.cacheDirectory);
    const [wrapper] = sectionsPath(scope.kind, root);
    const written = wrapper === undefined ? root : entryOf(root, String(wrapper))?.value;
    if (!written || isNull(written)) return EMPTY_MAP;
    const { warn } = this.inputs;
    const expected: readonly string[] = isFolder
      ? [section]
      : [...SECTION_NAMES, ...(wrapper === undefined ? [] : MANIFEST_KEYS)];
    const isOwn = (key: string): boolean => expected.includes(key);
    const strays = entriesOf(written).filter(({ key }) => !isOwn(key));
    validateKeys(
      written.kind === "map" ? { ...written, entries: strays } : written,
      expected,
      this.settingsFor(file),
    );

    const entries = entriesOf(written).filter(({ key }) => isOwn(key));
    const { sections, notes: inner } = this.translate({ kind: "map", entries }, file);
    const notes = [...wrapperNotes(scope.kind, root), ...inner];
    if (notes.length > 0) {
      const place = formatLocation({ file, line: notes[0].line });
      const forms = [...new Set(notes.map(({ form }) => form))].join("; ");
      const command = isFolder
        ? `config --scope ${scope.name} update ${section}`
        : scope.kind === "manifest" && scope.writable
          ? "env update"
          : "config update";
      const remedy = scope.kind === "memory" ? "" : ` \`tspack ${command}\` rewrites the file.`;
      warn(`${place}: Older forms were translated: ${forms}.${remedy}`);
    }
    // They are externals now, but `config get compilers` should still show them.
    const compilers = entryOf(sections, "compilers")
      ? []
      : entries.filter(({ key }) => key === "compilers");
    return { kind: "map", entries: [...entriesOf(sections), ...compilers] };
  }
}
