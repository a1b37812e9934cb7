/* Whose a folder is. Nothing is built over or deleted unless these say that it is the node's own. */
import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  realpathSync,
} from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import type { Database } from "./database.ts";
import { isInside, overlaps } from "./prefix-files.ts";

/** `path` spelled from the root, through which links may lead; nothing if it lies elsewhere. */
export function pathBelow(root: string, path: string): string | undefined {
  if (isInside(path, root) && !path.includes("/..")) return path;
  if (!existsSync(dirname(path)) || !existsSync(root)) return undefined;
  const real = join(realpathSync(dirname(path)), basename(path));
  const realRoot = realpathSync(root);
  return isInside(real, realRoot) ? join(root, relative(realRoot, real)) : undefined;
}

/** The recorded installation at, above or below the prefix meant for `hash`, as "name/hash". */
export function occupantOf(
  { root, entries }: Database,
  prefix: string,
  hash: string,
): string | undefined {
  // A path that holds the whole hash can be no other node's, which spares reading every record.
  for (const key of prefix.includes(hash) ? [hash] : entries.keys()) {
    const entry = entries.get(key);
    if (!entry?.state.path || !(entry.state.installed || entry.state.deprecated_for)) continue;
    const path = pathBelow(root, entry.state.path);
    if (path && overlaps(path, prefix)) return `${entry.name}/${key.slice(0, 7)}`;
  }
  return undefined;
}

/** Spack writes no claims, but the hash in a folder's path or spec file shows whose it is. */
export function isDebrisOf({ hash }: ConcreteSpec, path: string, root: string): boolean {
  if (relative(root, path).includes(hash.slice(0, 7))) return true;
  if (!lstatSync(path).isDirectory()) return false;
  const specFile = join(path, ".spack", "spec.json");
  if (!existsSync(specFile)) return readdirSync(path).length === 0;
  return readFileSync(specFile, "utf8").includes(hash);
}

/** Whether a folder is another user's, and closed to this one. Its parent may allow a rename anyway. */
export function isOthers(path: string): boolean {
  const status = lstatSync(path, { throwIfNoEntry: false });
  if (!status?.isDirectory() || status.uid === process.getuid?.()) return false;
  try {
    accessSync(path, constants.W_OK);
    return false;
  } catch (error) {
    return hasErrorCode(error, "EACCES");
  }
}

export function prefixInTheWay(node: ConcreteSpec, path: string, problem: string): TspackError {
  return new TspackError("PREFIX_IN_USE", `Cannot install ${node.name}: ${path} ${problem}.`, {
    hint: "Move or uninstall what is there, or put {hash} in config:install_tree:projections.",
  });
}
