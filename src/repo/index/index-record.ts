import type { RecipeMetadata } from "../../recipe/metadata.ts";
import type { FileStamp } from "../file-stamp.ts";
import { fingerprints } from "../fingerprints.build-time.ts";
import type { IndexedRecipe } from "../recipe-language.ts";
import { languageOf, type LanguageName, type RecipeFile, type Repository } from "../repository.ts";
import { encodeDependencyNames, nameInSpec, namesSetBy } from "./dependency-names.ts";
import {
  LOOKUPS,
  type Column,
  type EncodedEntry,
  type IndexContents,
  type IndexFile,
  type Lookup,
} from "./index-file.ts";

/** All that the index holds about one recipe, in the form that an update works on. */
export interface IndexRecord {
  readonly name: string;
  /** The recipe's own file comes first. */
  readonly inputs: readonly string[];
  readonly entry: EncodedEntry;
  readonly broken: boolean;
  readonly columns: Readonly<Record<Column, string>>;
  readonly keys: Record<Lookup, string[]>;
}

export interface ExtensionFacts {
  readonly extendable?: boolean;
  readonly extends: readonly { readonly spec: string; readonly when: string }[];
}

const extensionFacts = (metadata: RecipeMetadata | undefined): ExtensionFacts => ({
  extendable: metadata?.extendable,
  extends: metadata?.extends.map(({ spec, when }) => ({ spec, when })) ?? [],
});

const byColumn = <Value>(valueOf: (column: Column) => Value): Record<Column, Value> => ({
  dependencyNames: valueOf("dependencyNames"),
  namesSet: valueOf("namesSet"),
  description: valueOf("description"),
  extension: valueOf("extension"),
});

export function recordOf(recipe: IndexedRecipe): IndexRecord {
  const metadata = "metadata" in recipe ? recipe.metadata : undefined;
  const patching = metadata?.dependencies.filter(({ patches }) => patches?.length);
  return {
    name: recipe.file.name,
    inputs: [...new Set([recipe.file.path, ...recipe.inputs])],
    entry: Buffer.from(JSON.stringify("error" in recipe ? { error: recipe.error } : { metadata })),
    broken: !metadata,
    columns: {
      dependencyNames: encodeDependencyNames(metadata?.dependencies ?? []),
      namesSet: metadata ? ` ${namesSetBy(metadata).join(" ")} ` : "",
      description: metadata?.description ?? "",
      extension: JSON.stringify(extensionFacts(metadata)),
    },
    keys: {
      provides: metadata?.provides.map(({ spec }) => nameInSpec(spec)) ?? [],
      tags: metadata?.tags.map((tag) => tag.toLowerCase()) ?? [],
      patches: patching?.map(({ spec }) => nameInSpec(spec)) ?? [],
    },
  };
}

/** `paths` are all that the index watches, in order. */
export function storedRecords(index: IndexFile, paths: readonly string[]): IndexRecord[] {
  const { lookups, broken } = index.tables;
  const records = index.names.map((name, position): IndexRecord => ({
    name,
    inputs: Array.from(index.inputsOf(position), (input) => paths[input]),
    entry: index.storedEntry(position),
    broken: broken.includes(position),
    columns: byColumn((column) => index.column(column)[position]),
    keys: { provides: [], tags: [], patches: [] },
  }));
  for (const lookup of LOOKUPS) {
    for (const [key, positions] of Object.entries(lookups[lookup])) {
      for (const position of positions) records[position].keys[lookup].push(key);
    }
  }
  return records;
}

/** Whether the result might differ with other repositories in use. */
export function dependsOnNeighbours(
  { broken, inputs }: IndexRecord,
  { root }: Repository,
): boolean {
  const inside = `${root}/`;
  return broken || inputs.some((path) => !path.startsWith(inside));
}

function lookupTable(records: readonly IndexRecord[], lookup: Lookup): Record<string, number[]> {
  const table = new Map<string, number[]>();
  records.forEach(({ keys }, position) => {
    for (const key of new Set(keys[lookup])) {
      if (!table.get(key)?.push(position)) table.set(key, [position]);
    }
  });
  return Object.fromEntries(table);
}

export interface IndexSources {
  readonly repository: Repository;
  readonly neighbours: string;
  /** With `records`, in the same order. */
  readonly files: readonly RecipeFile[];
  readonly records: readonly IndexRecord[];
  readonly lookedAt: readonly string[];
  readonly stampOf: (path: string) => FileStamp;
}

export function indexContents(sources: IndexSources): IndexContents {
  const { repository, files, records } = sources;
  const { packagesDirectory } = repository;
  const inputs = new Set(files.map(({ path }) => path));
  for (const record of records) for (const path of record.inputs) inputs.add(path);
  const watched = [...inputs, ...sources.lookedAt];
  const positions = new Map([...inputs].map((path, position) => [path, position]));
  const languages = new Set<LanguageName>(files.map(({ path }) => languageOf(path)));
  const needsNeighbours = records.some((record) => dependsOnNeighbours(record, repository));
  return {
    tables: {
      id: process.getBuiltinModule("node:crypto").randomUUID(),
      packagesDirectory,
      fingerprints: Object.fromEntries([...languages].map((name) => [name, fingerprints[name]])),
      neighbours: needsNeighbours ? sources.neighbours : undefined,

      firstLookedAt: inputs.size,
      lookups: {
        provides: lookupTable(records, "provides"),
        tags: lookupTable(records, "tags"),
        patches: lookupTable(records, "patches"),
      },
      broken: records.flatMap(({ broken }, position) => (broken ? [position] : [])),
    },
    names: records.map(({ name }) => name),
    watched: watched.map((path) =>
      path.startsWith(`${packagesDirectory}/`) ? path.slice(packagesDirectory.length + 1) : path,
    ),
    stamps: watched.map(sources.stampOf),
    entries: records.map(({ entry }) => entry),
    columns: byColumn((column) => records.map(({ columns }) => columns[column])),
    inputs: records.map((record) => record.inputs.map((path) => positions.get(path) ?? 0)),
  };
}
