import { existsSync, readdirSync, readlinkSync, realpathSync, rmdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { removeTree } from "../store/prefix-files.ts";
import { mapConcurrently } from "../system/concurrency.ts";
import { TspackError } from "../system/errors.ts";
import type { Storage } from "../system/storage/storage.ts";
import { ARCHIVE_EXTENSION } from "./source-mirrors.ts";

const PARALLEL_DELETIONS = 16;

/** The folders that only a source mirror or a build cache has. */
function layoutFolders(has: (path: string) => boolean): string[] {
  const isCache = has("v3/layout.json") || has("v3/manifests");
  return ["_source-cache", "build_cache", ...(isCache ? ["v3", "blobs"] : [])].filter(has);
}

function notAMirror(place: string, stranger: string): TspackError {
  const message = `${place} does not look like a mirror, as it holds "${stranger}".`;
  return new TspackError("NOT_A_MIRROR", `${message} Nothing was deleted.`, {
    hint: "Check the path. If it is right, delete the files yourself.",
  });
}

/** A package's folder holds links into `_source-cache`, and archives of what has no checksum. */
function isPackageFolder(root: string, name: string): boolean {
  const entries = readdirSync(join(root, name), { withFileTypes: true });
  const links = entries.filter(
    (entry) =>
      entry.isSymbolicLink() &&
      readlinkSync(join(root, name, entry.name)).startsWith("../_source-cache/"),
  );
  const archives = entries.filter((entry) => entry.isFile() && ARCHIVE_EXTENSION.test(entry.name));
  const isOwn = links.length > 0 || archives.some((entry) => entry.name.startsWith(`${name}-`));
  return isOwn && links.length + archives.length === entries.length;
}

/** Deletes a mirror's folder. Returns the entries that are no part of a mirror, which stay. */
export function destroyMirrorFolder(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new TspackError("NOT_A_MIRROR", `There is no folder ${path}.`, {
      hint: "To take a mirror out of the config, use `tspack mirror remove`.",
    });
  }
  const root = realpathSync(path);
  const entries = readdirSync(root, { withFileTypes: true });
  const layout = layoutFolders((name) => existsSync(join(root, name)));
  const packages = entries
    .filter((entry) => entry.isDirectory() && isPackageFolder(root, entry.name))
    .map(({ name }) => name);
  const own = new Set([...layout, ...packages]);
  const others = entries.map(({ name }) => name).filter((name) => !own.has(name));
  if (layout.length === 0 && others.length > 0) throw notAMirror(path, others[0]);
  for (const name of own) removeTree(join(root, name));
  if (others.length === 0) rmdirSync(root);
  return others;
}

/** The same for a bucket, which has no links: a package's archives are known by their names. */
export async function destroyMirrorBucket(bucket: Storage): Promise<string[]> {
  const keys = (await bucket.list("")).map(({ key }) => key);
  const layout = layoutFolders((path) => keys.some((key) => `${key}/`.startsWith(`${path}/`)));
  const isOwn = (key: string): boolean =>
    layout.includes(key.split("/")[0]) ||
    (/^([^/]+)\/\1-[^/]+$/.test(key) && ARCHIVE_EXTENSION.test(key));
  const others = [...new Set(keys.filter((key) => !isOwn(key)).map((key) => key.split("/")[0]))];
  if (layout.length === 0 && others.length > 0) throw notAMirror(bucket.location, others[0]);
  await mapConcurrently(keys.filter(isOwn), PARALLEL_DELETIONS, (key) => bucket.remove(key));
  return others;
}
