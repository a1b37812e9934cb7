/* Finds the installations below a root by their spec files, whatever projections placed them. */
import { existsSync, readdirSync, readlinkSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { hasErrorCode, type Warn } from "../system/errors.ts";
import { setAside } from "./prefix-claims.ts";
import { specFileReader, type ReadSpecFile } from "./stored-specs.ts";

export interface FoundPrefix {
  readonly path: string;
  /** Nothing if the spec file is lost or cannot be read. */
  readonly node: ConcreteSpec | undefined;
  /** Both tools write the manifest last. */
  readonly isFinished: boolean;
}

export interface Scan {
  readonly prefixes: FoundPrefix[];
  /** What each link outside the prefixes points to. Deprecated packages are among them. */
  readonly links: Map<string, string>;
}

/** `folder` holds the files of the prefix `path`. */
function describePrefix(path: string, folder: string, readSpec: ReadSpecFile): FoundPrefix {
  const metadata = (name: string): string => join(folder, ".spack", name);
  const specFile = ["spec.json", "spec.yaml"].map(metadata).find(existsSync);
  return {
    path,
    node: specFile === undefined ? undefined : readSpec(specFile),
    isFinished: existsSync(metadata("install_manifest.json")),
  };
}

/** For the prefixes in `replaced`, the installation is the one that was set aside. */
export function scanPrefixes(root: string, replaced: readonly string[], warn: Warn): Scan {
  const readSpec = specFileReader(warn);
  const scan: Scan = {
    prefixes: replaced.map((path) => describePrefix(path, setAside(path), readSpec)),
    links: new Map(),
  };
  function visit(folder: string): void {
    if (basename(folder).startsWith(".") || replaced.includes(folder)) return;
    if (existsSync(join(folder, ".spack")))
      scan.prefixes.push(describePrefix(folder, folder, readSpec));
    else descend(folder);
  }
  function descend(folder: string): void {
    try {
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const path = join(folder, entry.name);
        if (entry.isDirectory()) visit(path);
        else if (entry.isSymbolicLink()) scan.links.set(path, resolve(folder, readlinkSync(path)));
      }
    } catch (error) {
      if (hasErrorCode(error, "EACCES")) warn(`You may not read ${folder}.`);
      // Another process may be removing it.
      else if (!hasErrorCode(error, "ENOENT")) throw error;
    }
  }
  descend(root);
  return scan;
}
