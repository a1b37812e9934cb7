/* Merges prefixes into a list of entries, before anything is written. */
import { type Stats } from "node:fs";
import { dirname } from "node:path";
import { labelOf } from "../spec/format.ts";
import { vanishedError } from "../store/vanished-prefix.ts";
import {
  existsSync,
  readFileSync,
  statSync,
  realpathSync,
  listFolder,
} from "../system/any-name-fs.ts";
import { TspackError } from "../system/errors.ts";
import { namesOf } from "../system/names-of.ts";
import { type Member } from "./members.ts";

/** Paths are relative to the view's root. */
export type ViewEntry = { readonly path: string } & (
  | { readonly kind: "directory" }
  /** Stands for `source`. A "tree" is a whole folder, and an "alias" is itself a symbolic link. */
  | { readonly kind: "file" | "alias" | "tree"; readonly source: string; readonly owner: Member }
  /** Made for this view. */
  | {
      readonly kind: "text";
      readonly contents: Buffer;
      readonly mode: number;
      readonly gid?: number;
      readonly owner: Member;
    }
  | { readonly kind: "symlink"; readonly target: string; readonly owner: Member }
);

export interface FileConflict {
  readonly path: string;
  readonly kept: string;
  readonly hidden: string;
}

export interface ViewPlan {
  /** A folder comes before what is in it. */
  readonly entries: ViewEntry[];
  readonly conflicts: FileConflict[];
}

interface Candidate {
  readonly owner: Member;
  readonly source: string;
  readonly kind: "file" | "alias" | "tree";
  /** How many links to folders were followed to get here. */
  readonly detours: number;
}

/** The folders that projections name, and what is merged into each. */
interface Mount {
  readonly sources: Candidate[];
  readonly children: Map<string, Mount>;
}

const METADATA = ".spack";
const MOST_DETOURS = 3;
/** Indexes that every package of a kind writes anew. */
const SHARED_INDEXES = /(^|\/)(info\/dir|perllocal\.pod)$/;
/** `pip install` in the view must not write into a package's prefix. */
const PYTHON_FOLDERS = /(^|\/)lib(64)?\/python[\d.]+t?(\/site-packages)?$/;

function mountsOf(members: readonly Member[]): Mount {
  const top: Mount = { sources: [], children: new Map() };
  function add(owner: Member, source: string, path: string): void {
    let mount = top;
    for (const name of path.split("/").filter(Boolean)) {
      const child: Mount = mount.children.get(name) ?? { sources: [], children: new Map() };
      mount.children.set(name, child);
      mount = child;
    }
    mount.sources.push({ owner, source, kind: "tree", detours: 0 });
  }
  for (const member of members) {
    const { prefix, folder, node } = member;
    if (!existsSync(prefix)) throw vanishedError(node, prefix);
    add(member, prefix, folder);
    if (existsSync(`${prefix}/${METADATA}`))
      add(member, `${prefix}/${METADATA}`, `${folder}/${METADATA}/${node.name}`);
  }
  return top;
}

/** Nothing for a link that dangles or loops. */
function targetStatus(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function haveSameContents(a: string, b: string): boolean {
  const [first, second] = [targetStatus(a), targetStatus(b)];
  if (!first || !second || first.size !== second.size) return false;
  if (first.ino === second.ino && first.dev === second.dev) return true;
  return first.isFile() && second.isFile() && readFileSync(a).equals(readFileSync(b));
}

/** A link such as lib64 -> lib merges like a folder, unless it leads back up. */
function asFolder(candidate: Candidate): Candidate | undefined {
  const { kind, source, detours } = candidate;
  if (kind !== "alias") return kind === "tree" ? candidate : undefined;
  if (detours >= MOST_DETOURS || !targetStatus(source)?.isDirectory()) return undefined;
  const leadsUp = `${realpathSync(dirname(source))}/`.startsWith(`${realpathSync(source)}/`);
  return leadsUp ? undefined : { ...candidate, kind: "tree", detours: detours + 1 };
}

function contentsOf(folders: readonly Candidate[]): Map<string, Candidate[]> {
  const contents = new Map<string, Candidate[]>();
  for (const { owner, source, detours } of folders) {
    for (const { name, kind: found } of listFolder(source)) {
      if (name === METADATA && source === owner.prefix) continue;
      const kind = found === "folder" ? "tree" : found === "link" ? "alias" : "file";
      const candidate = { owner, source: `${source}/${name}`, kind, detours } as const;
      const others = contents.get(name);
      if (others) others.push(candidate);
      else contents.set(name, [candidate]);
    }
  }
  return contents;
}

/** Of two different files at one path, the earlier member's is taken. */
export function planView(
  members: readonly Member[],
  linksFolders: (member: Member) => boolean,
): ViewPlan {
  const plan: ViewPlan = { entries: [], conflicts: [] };

  function addFile(path: string, [first, ...others]: readonly Candidate[]): void {
    plan.entries.push({ path, kind: first.kind, source: first.source, owner: first.owner });
    for (const { owner, source } of others) {
      if (SHARED_INDEXES.test(path) || haveSameContents(first.source, source)) continue;
      plan.conflicts.push({ path, kept: labelOf(first.owner.node), hidden: labelOf(owner.node) });
    }
  }

  function addFolder(path: string, candidates: readonly Candidate[], mount?: Mount): void {
    const folders = candidates.map((candidate) => {
      const folder = asFolder(candidate);
      if (folder) return folder;
      const other = candidates.find(asFolder);
      const rival = other ? `in ${labelOf(other.owner.node)}` : "of a projection";
      const message = `${path} is a file in ${labelOf(candidate.owner.node)}, but a folder ${rival}.`;
      throw new TspackError("VIEW_CONFLICT", message, {
        hint: "Exclude one of them from the view, or give it a projection of its own.",
      });
    });
    if (path) plan.entries.push({ path, kind: "directory" });
    const contents = contentsOf([...folders, ...(mount?.sources ?? [])]);
    for (const name of mount?.children.keys() ?? [])
      if (!contents.has(name)) contents.set(name, []);
    const isTopOfPrefix = mount !== undefined && mount.sources.length > 0;

    for (const [name, found] of contents) {
      const inner = path ? `${path}/${name}` : name;
      const below = mount?.children.get(name);
      const isFolder =
        below !== undefined ||
        (found.length > 1
          ? found.some(({ kind }) => kind === "tree") || found.every(asFolder)
          : found[0].kind === "tree" &&
            (!linksFolders(found[0].owner) || isTopOfPrefix || PYTHON_FOLDERS.test(inner)));
      if (isFolder) addFolder(inner, found, below);
      else addFile(inner, found);
    }
  }

  addFolder("", [], mountsOf(members));
  return plan;
}

/** One sentence for each pair of packages. */
export function describeConflicts(conflicts: readonly FileConflict[]): string[] {
  const pairs = new Map<string, string[]>();
  for (const { path, kept, hidden } of conflicts) {
    const pair = `${kept} and ${hidden}`;
    if (!pairs.has(pair)) pairs.set(pair, []);
    pairs.get(pair)?.push(path);
  }
  return [...pairs].map(([pair, paths]) => `${pair} both have ${namesOf(paths)}`);
}
