/* Compares a prefix with the manifest that was written when it was installed. */
import { type Stats } from "node:fs";
import { dirname, join } from "node:path";
import { isObject } from "../spec/read-node.ts";
import { manifestPath } from "../store/prefix-files.ts";
import { existsSync, lstatSync, readFileSync } from "../system/any-name-fs.ts";
import { hasErrorCode } from "../system/errors.ts";
import { manifestEntry, walkTree } from "./install-manifest.ts";

/** What is wrong with each path, in Spack's words: "hash", "added", "manifest missing"... */
export type Differences = Record<string, string[]>;

type Entry = Readonly<Record<string, unknown>>;

/** The manifest's fields, and what a difference in each is called. */
const FIELDS = {
  owner: "owner",
  group: "group",
  mode: "mode",
  dest: "link",
  size: "size",
  time: "mtime",
  hash: "hash",
};
/** Written after the manifest, by Spack or by `deprecate`. */
const UNLISTED = /^\/\.spack\/(install_manifest\.json|install_times\.json|deprecated(\/.*)?)$/;

/** Spack archives its log after it has written the manifest, and tspack before. */
const LOG = "/.spack/spack-build-out.txt.gz";

/** The entries by their paths in `prefix` as it is now, which may have been moved. */
function readManifest(prefix: string): Map<string, Entry> | string {
  let json: unknown;
  try {
    json = JSON.parse(readFileSync(manifestPath(prefix), "utf8"));
  } catch (error) {
    if (hasErrorCode(error, "EACCES")) return "unreadable";
    if (hasErrorCode(error, "ENOENT", "ENOTDIR")) return "manifest missing";
    if (!(error instanceof SyntaxError)) throw error;
  }
  const entries = isObject(json) ? Object.entries(json) : [];
  if (entries.length === 0 || !entries.every(([, entry]) => isObject(entry))) {
    return "manifest corrupted";
  }
  const { length } = entries.map(([path]) => path).reduce((a, b) => (b.length < a.length ? b : a));
  return new Map(entries.map(([path, entry]) => [prefix + path.slice(length), entry as Entry]));
}

async function compare(path: string, status?: Stats, recorded?: Entry): Promise<string[]> {
  if (!status) return ["deleted"];
  if (!recorded) return ["added"];
  try {
    const present = await manifestEntry(path, status);
    // Older manifests give a link the mode of what it points to.
    const ignored = status.isSymbolicLink() && "dest" in recorded ? "mode" : undefined;
    return Object.entries(FIELDS).flatMap(([field, name]) =>
      field !== ignored && field in present && present[field] !== recorded[field] ? name : [],
    );
  } catch (error) {
    if (hasErrorCode(error, "EACCES")) return ["unreadable"];
    throw error;
  }
}

export async function checkPrefix(prefix: string): Promise<Differences> {
  const manifest = readManifest(prefix);
  if (typeof manifest === "string") return { [prefix]: [manifest] };
  const present = new Map(walkTree(prefix));
  const differences: Differences = {};
  for (const path of [...new Set([...present.keys(), ...manifest.keys()])].sort()) {
    const name = path.slice(prefix.length);
    if (UNLISTED.test(name) || (name === LOG && !manifest.has(path))) continue;
    const found = await compare(path, present.get(path), manifest.get(path));
    if (found.length > 0) differences[path] = found;
  }
  return differences;
}

/** A home folder has a `.spack` too, but no spec in it. */
function prefixHolding(path: string): string | undefined {
  const marks = ["spec.json", "spec.yaml", "install_manifest.json"];
  if (marks.some((name) => existsSync(join(path, ".spack", name)))) return path;
  return path === dirname(path) ? undefined : prefixHolding(dirname(path));
}

/** `path` is absolute. */
export async function checkFile(path: string): Promise<Differences> {
  const prefix = prefixHolding(path);
  const manifest = prefix === undefined ? undefined : readManifest(prefix);
  if (typeof manifest === "string") return { [path]: [manifest] };
  const recorded = manifest?.get(path);
  if (!recorded) return { [path]: ["not owned by any package"] };
  const found = await compare(path, lstatSync(path, { throwIfNoEntry: false }), recorded);
  return found.length > 0 ? { [path]: found } : {};
}
