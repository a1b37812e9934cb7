/* Makes the records afresh: the prefixes say what is installed, and the old records how and when. */
import { existsSync, readFileSync, statSync } from "node:fs";
import { relative } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { labelOf } from "../spec/format.ts";
import { hasErrorCode, TspackError, type Warn } from "../system/errors.ts";
import { Database, type Entries } from "./database.ts";
import { deprecationNotesIn } from "./deprecation-notes.ts";
import type { InstallRecord } from "./install-record.ts";
import { isPresent, PrefixClaims } from "./prefix-claims.ts";
import { pathBelow } from "./prefix-ownership.ts";
import { RecordEditor } from "./record-edits.ts";
import { scanPrefixes, type Scan } from "./scan-prefixes.ts";
import { writeStoreFile } from "./store-file.ts";
import { StoreReader } from "./store-reader.ts";
import type { Store } from "./store.ts";
import { specFileReader } from "./stored-specs.ts";

export interface Reindexed {
  readonly path: string;
  /** The copy of the old index, if there was one. */
  backup?: string;
  installed: number;
  /** How many of them had no record, and are now taken as explicit so that `gc` spares them. */
  recovered: number;
}

interface Installation {
  readonly node: ConcreteSpec;
  readonly path: string;
  /** The hash of its replacement. */
  readonly deprecatedFor?: string;
}

/** What can still be read of the old records. A database that is too new is not ours to replace. */
function readOldRecords({ root, upstreams }: Store, warn: Warn): Map<string, InstallRecord> {
  const records = new Map<string, InstallRecord>();
  const tolerating = (read: () => void): void => {
    try {
      read();
    } catch (error) {
      if (!(error instanceof TspackError) || hasErrorCode(error, "DATABASE_TOO_NEW")) throw error;
      warn(error.message);
    }
  };
  tolerating(() => {
    const reader = new StoreReader({ root, upstreams });
    for (const hash of new Database(root).entries.keys()) {
      tolerating(() => {
        const record = reader.recordOf(hash);
        if (record && !record.upstream && record.status !== "missing" && record.spec)
          records.set(hash, record);
      });
    }
  });
  return records;
}

/** Old records hold for as long as their prefixes are there, and are all that knows of externals. */
function stillPresent(root: string, records: Iterable<InstallRecord>, scan: Scan): Installation[] {
  const found = new Map(scan.prefixes.map((prefix) => [prefix.path, prefix]));
  return [...records].flatMap(({ spec: node, path: recorded, deprecatedFor }) => {
    if (node.external) return { node, path: recorded };
    // A store that was copied must not go on using the original's prefixes.
    const path = pathBelow(root, recorded);
    if (path === undefined) return [];
    if (deprecatedFor) return isPresent(path) ? { node, path, deprecatedFor } : [];
    const holder = found.get(path)?.node;
    // The spec file has the whole graph, where a damaged database may have lost an edge.
    if (holder) return holder.hash === node.hash ? { node: holder, path } : [];
    return existsSync(path) ? { node, path } : [];
  });
}

/** Each note in a replacement's prefix counts if a link to that prefix bears the package's name. */
function deprecatedFor(
  { node, path }: Installation,
  root: string,
  scan: Scan,
  warn: Warn,
): Installation[] {
  return deprecationNotesIn(path).flatMap((note) => {
    const old = specFileReader(warn)(note);
    if (!old) return [];
    const links = [...scan.links.keys()].filter((link) => scan.links.get(link) === path);
    const named = (...parts: string[]): string | undefined =>
      links.find((link) => parts.every((part) => relative(root, link).includes(part)));
    const link = named(old.hash.slice(0, 7)) ?? named(old.name, old.version.toString());
    return link === undefined ? [] : { node: old, path: link, deprecatedFor: node.hash };
  });
}

function findInstallations(
  root: string,
  old: ReadonlyMap<string, InstallRecord>,
  warn: Warn,
): Map<string, Installation> {
  const claims = new PrefixClaims(root, warn);
  const claimedBefore = claims.hashes();
  const replacing = claimedBefore.filter((hash) => claims.isReplacing(hash));
  const scan = scanPrefixes(
    root,
    replacing.flatMap((hash) => claims.prefixOf(hash) ?? []),
    warn,
  );
  // An uninstall may end during the scan, and an install begin. Neither can touch the records now.
  const claimed = new Set([...claimedBefore, ...claims.hashes()]);
  const all = new Map(stillPresent(root, old.values(), scan).map((one) => [one.node.hash, one]));
  for (const { node, path, isFinished } of scan.prefixes) {
    if (!node) continue;
    const known = all.get(node.hash);
    if (known) {
      if (known.path !== path) warn(`Leaving out ${path}, a second copy of ${known.path}.`);
    } else if (
      replacing.includes(node.hash) ||
      ((isFinished || old.has(node.hash)) && !claimed.has(node.hash))
    ) {
      all.set(node.hash, { node, path });
    } else {
      warn(`Leaving out ${path}, whose installation did not finish.`);
    }
  }
  for (const replacement of [...all.values()]) {
    if (replacement.node.external || replacement.deprecatedFor) continue;
    for (const link of deprecatedFor(replacement, root, scan, warn))
      if (!all.has(link.node.hash)) all.set(link.node.hash, link);
  }
  return all;
}

function recordsOf(
  installations: ReadonlyMap<string, Installation>,
  old: ReadonlyMap<string, InstallRecord>,
  { upstreams }: Store,
  path: string,
): Entries {
  const entries: Entries = new Map();
  const others = upstreams.map((root) => new Database(root));
  const isUpstream = (hash: string): boolean =>
    !installations.has(hash) && others.some((other) => other.entries.get(hash)?.installed);
  const prefixOf = ({ hash, external }: ConcreteSpec): string =>
    installations.get(hash)?.path ?? external?.path ?? "";
  const editor = new RecordEditor(entries, { path, prefixOf, isUpstream });
  for (const [hash, { node, path: prefix }] of installations) {
    const known = old.get(hash);
    const changed = (): number =>
      (statSync(prefix, { throwIfNoEntry: false })?.ctimeMs ?? 0) / 1000;
    editor.add(node, known?.explicit ?? true, known?.installationTime ?? changed());
  }
  for (const [hash, { deprecatedFor }] of installations) {
    if (deprecatedFor === undefined) continue;
    if (installations.has(deprecatedFor) || isUpstream(deprecatedFor))
      editor.deprecate(hash, deprecatedFor);
    else editor.remove(hash);
  }
  return entries;
}

/** Rebuilds the database under its lock. It changes no prefix. */
export async function reindex(store: Store, warn: Warn): Promise<Reindexed> {
  const { path } = new Database(store.root);
  const result: Reindexed = { path, installed: 0, recovered: 0 };
  await store.replaceRecords(() => {
    const old = readOldRecords(store, warn);
    const installations = findInstallations(store.root, old, warn);
    for (const [hash, { spec }] of old) {
      if (!installations.has(hash))
        warn(`${labelOf(spec)} was recorded as installed, but its prefix is gone.`);
    }
    const entries = recordsOf(installations, old, store, path);
    const installed = [...entries.values()].filter((entry) => entry.installed);
    result.installed = installed.length;
    result.recovered = installed.filter(
      ({ hash }) => installations.has(hash) && !old.has(hash),
    ).length;
    if (existsSync(path)) writeStoreFile((result.backup = `${path}.bkp`), readFileSync(path));
    return entries;
  });
  return result;
}
