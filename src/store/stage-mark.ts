/* The stage root may be a scratch folder with people's work in it, so a stage says what it is. */
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { existsSync, lstatSync, readdirSync } from "../system/any-name-fs.ts";
import { removeTree } from "./prefix-files.ts";

/** Holds the folder's name, so that a copy or a renamed stage is the user's. */
const MARK = ".tspack-stage";
/** Spack leaves no mark. As in the store, a whole hash shows that no person chose the name. */
const HASHED_NAME = /^spack-stage-.+-[a-z2-7]{32}$/;

export function markStage(directory: string): void {
  writeFileSync(join(directory, MARK), basename(directory));
}

export function isStage(directory: string): boolean {
  try {
    const name = basename(directory);
    if (!lstatSync(directory).isDirectory()) return false;
    return HASHED_NAME.test(name) || readFileSync(join(directory, MARK), "utf8") === name;
  } catch {
    return false;
  }
}

/** A private folder for one command, which `clean` removes if that is killed. */
export function makeScratchStage(stageRoot: string, purpose: string): string {
  mkdirSync(stageRoot, { recursive: true, mode: 0o700 });
  const directory = mkdtempSync(join(stageRoot, `spack-stage-${purpose}-`));
  markStage(directory);
  return directory;
}

/** The mark goes last, so that what an interruption leaves is still a stage. */
export function removeStage(directory: string): void {
  if (!existsSync(directory)) return;
  for (const name of lstatSync(directory).isDirectory() ? readdirSync(directory) : [])
    if (name !== MARK) removeTree(join(directory, name));
  removeTree(directory);
}
