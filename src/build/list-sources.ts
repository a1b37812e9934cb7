/* The files of a developer's folder that count as its sources. */
import type { Stats } from "node:fs";
import { basename, dirname } from "node:path";
import { isInside } from "../store/prefix-files.ts";
import { isStage } from "../store/stage-mark.ts";
import {
  existsSync,
  lstatSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  statSync,
} from "../system/any-name-fs.ts";
import { hasErrorCode } from "../system/errors.ts";
import { decodeName } from "../system/file-names.ts";
import { gitVariables } from "../system/git.ts";

export interface SourceFile {
  /** Size, time and whether it is a program; for a link also its target. */
  readonly stamp: string;
  /** Of a regular file, also behind a link. */
  readonly status?: Stats;
  readonly isTracked: boolean;
}

/** What tools keep among the sources, as when the environment lies in the checkout. */
const NOT_SOURCES = /^(\.git|\.hg|\.svn|__pycache__|\.spack-env|spack\.lock|\._.*)$/;
/** The files by which a view and a store are known. */
const OUTPUT_MARKS = [".spack-view", ".spack-db"];

interface Repository {
  readonly tracked: ReadonlySet<string>;
  readonly ignored: ReadonlySet<string>;
}

const NO_REPOSITORY: Repository = { tracked: new Set(), ignored: new Set() };

/** Where git cannot answer, every file counts. */
function askGit(folder: string, ...options: string[]): Set<string> {
  // Loading it takes a tenth of an idle install, in which most packages are not developed.
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  const { status, stdout } = spawnSync("git", ["ls-files", "-z", ...options], {
    cwd: folder,
    env: gitVariables(),
    maxBuffer: Infinity,
  });
  const names = status === 0 ? decodeName(stdout).split("\0").filter(Boolean) : [];
  return new Set(names.map((name) => `${folder}/${name.replace(/\/$/, "")}`));
}

/** A repository around the folder that tracks none of it may ignore all of it, and has no say. */
function repositoryAt(folder: string): Repository {
  const tracked = askGit(folder);
  if (tracked.size === 0 && !existsSync(`${folder}/.git`)) return NO_REPOSITORY;
  const ignored = askGit(folder, "--others", "--ignored", "--exclude-standard", "--directory");
  return { tracked, ignored };
}

const liesInStage = (path: string): boolean =>
  path !== dirname(path) && (isStage(path) || liesInStage(dirname(path)));

/** Nothing for what has gone meanwhile, leads nowhere, or could not be read by a build either. */
function ifReachable<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ENOTDIR", "ELOOP", "EACCES")) return undefined;
    throw error;
  }
}

/** By path below `folder`. Links are followed, and what git ignores is passed over. */
export function listSources(folder: string): Map<string, SourceFile> {
  const files = new Map<string, SourceFile>();
  const root = realpathSync(folder);
  const followed = new Set<string>();

  function add(path: string, name: string, repository: Repository): void {
    const own = ifReachable(() => lstatSync(path));
    if (!own || NOT_SOURCES.test(basename(path)) || repository.ignored.has(path)) return;
    if (own.isDirectory()) return isStage(path) ? undefined : visit(path, `${name}/`, repository);
    const isTracked = repository.tracked.has(path);
    const target = own.isSymbolicLink() ? readlinkSync(path) : "";
    const real = target && ifReachable(() => realpathSync(path));
    // The link to the build folder dangles once that has been cleaned.
    if (real ? liesInStage(real) : target.includes("spack-stage-")) return;
    const status = real ? statSync(real) : own;
    if (real && status.isDirectory()) {
      if (OUTPUT_MARKS.some((mark) => existsSync(`${real}/${mark}`))) return;
      const isNew = !followed.has(real) && !isInside(`${real}/`, root) && !isInside(root, real);
      if (isNew && real !== "/" && followed.add(real)) visit(real, `${name}/`, repositoryAt(real));
    }
    if (status.isFile()) {
      const stamp = `${status.size} ${status.mtimeMs} ${status.mode & 0o100 ? "x" : "-"}${target}`;
      files.set(name, { stamp, status, isTracked });
    } else if (target) files.set(name, { stamp: target, isTracked });
  }

  function visit(directory: string, start: string, outer: Repository): void {
    const names = ifReachable(() => readdirSync(directory).sort()) ?? [];
    if (start && names.some((name) => OUTPUT_MARKS.includes(name))) return;
    const repository = start && names.includes(".git") ? repositoryAt(directory) : outer;
    for (const name of names) add(`${directory}/${name}`, start + name, repository);
  }

  visit(root, "", repositoryAt(root));
  return files;
}
