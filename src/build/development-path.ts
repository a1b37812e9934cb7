import { lstatSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";

const NOT_SOURCES = [".git", ".hg", ".svn"];

/** The user's own folder that a node is built from, if it has one. */
export function developmentPath(node: ConcreteSpec): string | undefined {
  const value = node.variants.get("dev_path");
  return typeof value === "string" ? resolve(value) : undefined;
}

/** Whether anything in a folder was edited, added or removed after `seconds` since the epoch. */
export function changedSince(path: string, seconds: number): boolean {
  const status = lstatSync(path, { throwIfNoEntry: false });
  if (!status) return false;
  if (status.mtimeMs > seconds * 1000) return true;
  return (
    status.isDirectory() &&
    readdirSync(path).some(
      (name) => !NOT_SOURCES.includes(name) && changedSince(join(path, name), seconds),
    )
  );
}
