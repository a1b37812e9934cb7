/* A replacement's prefix keeps the spec of each package that links to it, for `reindex` to find. */
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { specToJson } from "../spec/spec-json.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import type { StoreReader } from "./store-reader.ts";

const notesFolder = (prefix: string): string => join(prefix, ".spack", "deprecated");
const notePath = (prefix: string, { hash }: ConcreteSpec): string =>
  join(notesFolder(prefix), `${hash}_spec.json`);

export function deprecationNotesIn(prefix: string): string[] {
  const folder = notesFolder(prefix);
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => /^\w+_spec\.\w+$/.test(name)).map((name) => join(folder, name));
}

export function writeDeprecationNote(prefix: string, deprecated: ConcreteSpec): void {
  writeFileAtomic(notePath(prefix, deprecated), JSON.stringify(specToJson(deprecated)));
}

/** For a new prefix of `node`, which takes the place of one that had the notes. */
export function renewDeprecationNotes(
  store: StoreReader,
  node: ConcreteSpec,
  prefix: string,
): void {
  for (const record of store.mentionsOf(node.hash))
    if (record.deprecatedFor === node.hash) writeDeprecationNote(prefix, record.spec);
}

export function removeDeprecationNote(prefix: string, deprecated: ConcreteSpec): void {
  rmSync(notePath(prefix, deprecated), { force: true });
}
