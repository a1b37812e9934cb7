/* What `--delete-tree` removes. A root may hold more than modules, so each file is looked at. */
import { readdirSync, type Dirent } from "node:fs";
import { readHead } from "../system/file-head.ts";
import { INDEX_FILE } from "./module-index.ts";
import type { ModuleSystem } from "./module-system.ts";
import { DEFAULT_LINK, kindOf } from "./tree-files.ts";

export const GENERATED = /Module file created by t?spack/;
/** What shows a folder to be a prefix, a store, a checkout or the root of other modules. */
const OTHER_TREES = [".spack", ".spack-db", ".git", INDEX_FILE];
const LEFT_BY_A_CRASH = /^\..*\.\d+-\w+\.tmp$/;

export interface StaleFiles {
  readonly removable: string[];
  /** Files that are not known to be modules of this tree. */
  readonly foreign: string[];
}

/** Sorts the files below `root` that are not `wanted`. Links to folders are never followed. */
export function findStaleFiles(
  system: ModuleSystem,
  root: string,
  wanted: ReadonlySet<string>,
  indexed: ReadonlySet<string>,
): StaleFiles {
  const found: StaleFiles = { removable: [], foreign: [] };
  const isModule = (path: string): boolean => {
    if (path.endsWith(".lua") !== (system.extension === ".lua")) return false;
    if (indexed.has(path)) return true;
    const head = readHead(path, 512).toString();
    const hasCookie = system.extension !== "" || head.startsWith("#%Module");
    return hasCookie && GENERATED.test(head);
  };
  const visit = (folder: string, entries: readonly Dirent[]): void => {
    const companions: string[] = [];
    let [ours, others] = [0, 0];
    for (const entry of entries) {
      const path = `${folder}/${entry.name}`;
      if (entry.isDirectory()) {
        const below = readdirSync(path, { withFileTypes: true });
        if (below.some(({ name }) => OTHER_TREES.includes(name)) || entry.name === ".git") continue;
        visit(path, below);
      } else if (wanted.has(path)) {
        ours++;
      } else if (
        entry.name === DEFAULT_LINK ? entry.isSymbolicLink() : entry.name === system.rcFile
      ) {
        companions.push(path);
      } else if (entry.isFile() && (LEFT_BY_A_CRASH.test(entry.name) || isModule(path))) {
        found.removable.push(path);
        ours++;
      } else if (entry.name !== INDEX_FILE) {
        found.foreign.push(path);
        others++;
      }
    }
    if (others === 0 && ours > 0 && folder !== root) {
      found.removable.unshift(...companions);
    }
  };
  if (kindOf(root) === "folder") visit(root, readdirSync(root, { withFileTypes: true }));
  return found;
}
