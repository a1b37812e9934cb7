import { existsSync, readdirSync, readlinkSync, realpathSync, rmdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { removeTree } from "../store/prefix-files.ts";
import { TspackError } from "../system/errors.ts";
import { ARCHIVE_EXTENSION } from "./source-mirrors.ts";

/** The folders that only a source mirror or a build cache has. */
function layoutFolders(root: string): string[] {
  const has = (path: string): boolean => existsSync(join(root, path));
  const isCache = has("v3/layout.json") || has("v3/manifests");
  return ["_source-cache", "build_cache", ...(isCache ? ["v3", "blobs"] : [])].filter(has);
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
  const layout = layoutFolders(root);
  const packages = entries
    .filter((entry) => entry.isDirectory() && isPackageFolder(root, entry.name))
    .map(({ name }) => name);
  const own = new Set([...layout, ...packages]);
  const others = entries.map(({ name }) => name).filter((name) => !own.has(name));
  if (layout.length === 0 && others.length > 0) {
    const message = `${path} does not look like a mirror, as it holds "${others[0]}".`;
    throw new TspackError("NOT_A_MIRROR", `${message} Nothing was deleted.`, {
      hint: "Check the path. If it is right, delete the folder yourself.",
    });
  }
  for (const name of own) removeTree(join(root, name));
  if (others.length === 0) rmdirSync(root);
  return others;
}
