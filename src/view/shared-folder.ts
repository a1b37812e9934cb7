/* The views of the `view` command: packages go in and out of a folder that may hold other things. */
import { join } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { labelOf } from "../spec/format.ts";
import { nodesToStore, nodeToJson, readNodes } from "../spec/spec-json.ts";
import type { Projections } from "../store/layout.ts";
import {
  existsSync,
  lstatSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  unlinkSync,
  readdirSync,
} from "../system/any-name-fs.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { messageOf, TspackError, type Warn } from "../system/errors.ts";
import { pausePoint } from "../system/pause-point.ts";
import type { LinkType } from "./description.ts";
import { leftOutOf } from "./left-out.ts";
import { withViewLock, type ViewAccess } from "./lock.ts";
import { placesOf, requireDistinctPlaces, type Member } from "./members.ts";
import {
  describeConflicts,
  haveSameContents,
  planView,
  type FileConflict,
  type ViewEntry,
} from "./plan.ts";
import { environmentFiles, interpretersOf, withPython } from "./python.ts";
import { stampOf } from "./stamp.ts";
import { writeEntries } from "./write-entries.ts";

const LOCK_NAME = ".tspack-view.lock";
/** A file has this ending until its stamp is on record. */
const DRAFT_ENDING = ".tspack-new";

interface PackageRecord {
  readonly prefix: string;
  readonly folder: string;
  /** Absent in older records. */
  readonly linkType?: LinkType;
  /** Each file that was made for it, with a stamp that tells whether it is still that file. */
  readonly files: Record<string, string>;
}

interface State {
  projections: Projections;
  /** The folders that tspack made. */
  directories: string[];
  packages: Record<string, PackageRecord>;
  nodes: Record<string, unknown>;
  /** The packages that are being added. Half of one would pass for all of it when the command is repeated. */
  unfinished?: string[];
}

export interface AdditionSettings {
  readonly linkType: LinkType;
  readonly projections: Projections;
  readonly ignoreConflicts: boolean;
  readonly prefixOf: (node: ConcreteSpec) => string;
}

export class SharedFolder {
  readonly #file: string;
  readonly #state: State = { projections: {}, directories: [], packages: {}, nodes: {} };

  constructor(
    readonly root: string,
    private readonly warn: Warn,
  ) {
    this.#file = join(root, ".spack", "tspack-view.json");
    if (!existsSync(this.#file)) return;
    try {
      Object.assign(this.#state, JSON.parse(readFileSync(this.#file, "utf8")));
    } catch (error) {
      throw new TspackError(
        "INVALID_VIEW",
        `The view's record cannot be read: ${messageOf(error)}`,
        {
          source: { file: this.#file },
          hint: "Remove that file, and add the packages again.",
        },
      );
    }
  }

  /** Opens the view for `change`, which no other command does meanwhile. */
  static change<Result>(
    root: string,
    access: ViewAccess,
    change: (folder: SharedFolder) => Promise<Result>,
  ): Promise<Result> {
    return withViewLock(join(root, LOCK_NAME), access, () => {
      const folder = new SharedFolder(root, access.warn);
      folder.#undoUnfinished();
      return change(folder);
    });
  }

  /** Those that the view was first made with. */
  get projections(): Projections {
    return this.#state.projections;
  }

  /** They need not be installed any more. */
  get members(): Member[] {
    const nodeOf = readNodes((hash) => this.#state.nodes[hash]);
    return Object.entries(this.#state.packages).map(([hash, { prefix, folder }]) => ({
      node: nodeOf(hash),
      prefix,
      folder,
    }));
  }

  /** Changes nothing if a file is in the way, unless conflicts are to be ignored. */
  add(wanted: readonly Member[], settings: AdditionSettings): void {
    const { root } = this;
    const { linkType } = settings;
    const present = this.members;
    const added = wanted.filter(({ node }) => !(node.hash in this.#state.packages));
    requireDistinctPlaces([...present, ...added], root);
    const plan = planView(added, () => false);
    const planned = withPython(plan.entries, added, { root, prefixOf: settings.prefixOf });
    const entries = this.#absent(planned, present, plan.conflicts);
    const conflicts = describeConflicts(plan.conflicts);
    if (conflicts.length > 0 && !settings.ignoreConflicts) {
      throw new TspackError(
        "VIEW_CONFLICT",
        [`Files conflict in ${root}:`, ...conflicts].join("\n  "),
        {
          hint: "Add --ignore-conflicts to keep the first of each.",
        },
      );
    }
    for (const conflict of conflicts) this.warn(`${conflict}. The first is kept.`);

    const state = this.#state;
    const all = [...present, ...added];
    const files = entries.filter((entry) => entry.kind !== "directory");
    function recordFiles(stamp: (path: string) => string | undefined): void {
      for (const { owner, path } of files)
        state.packages[owner.node.hash].files[path] = stamp(join(root, path)) ?? "";
    }
    state.projections = settings.projections;
    state.unfinished = added.map(({ node }) => node.hash);
    for (const { node, prefix, folder } of added)
      state.packages[node.hash] = { prefix, folder, linkType, files: {} };
    for (const { kind, path } of entries) if (kind === "directory") state.directories.push(path);
    recordFiles(() => undefined);
    this.#save(all);
    try {
      const leftOut = linkType === "copy" ? leftOutOf(all, settings.prefixOf) : undefined;
      const places = placesOf(all, root);
      writeEntries(entries, root, { linkType, places, leftOut, suffix: DRAFT_ENDING });
      pausePoint("view:drafted");
      recordFiles((path) => stampOf(path + DRAFT_ENDING));
      this.#save(all);
      for (const { path } of files) renameSync(join(root, path + DRAFT_ENDING), join(root, path));
      pausePoint("view:renamed");
      state.unfinished = undefined;
      this.#save(all);
    } finally {
      this.#undoUnfinished();
    }
  }

  #undoUnfinished(): void {
    const { unfinished, packages } = this.#state;
    if (!unfinished) return;
    for (const path of unfinished.flatMap((hash) => Object.keys(packages[hash].files)))
      rmSync(join(this.root, path + DRAFT_ENDING), { force: true });
    this.#state.unfinished = undefined;
    this.remove(new Set(unfinished));
  }

  remove(hashes: ReadonlySet<string>): void {
    const { root } = this;
    const { packages } = this.#state;
    const staying = this.members.filter(({ node }) => !hashes.has(node.hash));
    const freed: string[] = [];
    const stillNeeded = environmentFiles(staying);
    for (const hash of hashes) {
      for (const [path, made] of Object.entries(packages[hash].files)) {
        const stamp = stampOf(join(root, path));
        const heir = stillNeeded.get(path)?.owner;
        if (stamp !== made) {
          if (stamp) this.warn(`${join(root, path)} has been changed, so it stays.`);
        } else if (heir && !made.startsWith(`-> ${packages[hash].prefix}/`)) {
          packages[heir.node.hash].files[path] = made;
        } else {
          unlinkSync(join(root, path));
          freed.push(path);
        }
      }
      delete packages[hash];
    }
    for (const member of staying) this.#inherit(member, freed, staying);
    if (staying.length === 0) rmSync(this.#file, { force: true });
    const isEmpty = (path: string): boolean =>
      lstatSync(path, { throwIfNoEntry: false })?.isDirectory() === true &&
      readdirSync(path).length === 0;
    this.#state.directories = this.#state.directories
      .reverse()
      .filter((folder) => {
        if (!isEmpty(join(root, folder))) return true;
        rmdirSync(join(root, folder));
        return false;
      })
      .reverse();
    if (staying.length > 0) this.#save(staying);
  }

  /** A file that two packages have is made for the first. When that one goes, the other's takes over. */
  #inherit(owner: Member, freed: readonly string[], members: readonly Member[]): void {
    const { root } = this;
    const { files, linkType = "symlink" } = this.#state.packages[owner.node.hash];
    const start = owner.folder && `${owner.folder}/`;
    const entries = freed.flatMap((path): ViewEntry[] => {
      const source = join(owner.prefix, path.slice(start.length));
      if (!path.startsWith(start) || !existsSync(source) || stampOf(join(root, path))) return [];
      const status = lstatSync(source);
      const kind = status.isSymbolicLink() ? "alias" : "file";
      return status.isDirectory() ? [] : [{ kind, path, source, owner }];
    });
    if (entries.length === 0) return;
    writeEntries(entries, root, { linkType, places: placesOf(members, root) });
    for (const { path } of entries) files[path] = stampOf(join(root, path)) ?? "";
  }

  /** The entries that are not there yet. Those that meet another file are added to `conflicts`. */
  #absent(
    entries: readonly ViewEntry[],
    present: readonly Member[],
    conflicts: FileConflict[],
  ): ViewEntry[] {
    const ownerOf = (path: string): string => {
      const owner = present.find(({ node }) => path in this.#state.packages[node.hash].files);
      return owner ? labelOf(owner.node) : `the folder ${this.root}`;
    };
    const ofPython = environmentFiles(present);
    return entries.filter((entry) => {
      const path = join(this.root, entry.path);
      if (!stampOf(path)) return true;
      if (entry.kind === "directory") {
        // Through a link of the view's own, files would land in a package's prefix.
        const isOwnLink = present.some(
          ({ node }) => entry.path in this.#state.packages[node.hash].files,
        );
        if (!isOwnLink && statSync(path, { throwIfNoEntry: false })?.isDirectory()) return false;
        throw new TspackError(
          "VIEW_CONFLICT",
          `${entry.path} must be a folder, but ${ownerOf(entry.path)} has a file or link there.`,
          {
            hint: "Add the packages in one command, or give them projections.",
          },
        );
      }
      // The folder is a virtual environment already, which serves all of that Python's packages.
      const python = ofPython.get(entry.path)?.python;
      if (python && interpretersOf(entry.owner.node).some(({ hash }) => hash === python.hash))
        return false;
      if (!("source" in entry && haveSameContents(entry.source, path)))
        conflicts.push({
          path: entry.path,
          kept: ownerOf(entry.path),
          hidden: labelOf(entry.owner.node),
        });
      return false;
    });
  }

  #save(members: readonly Member[]): void {
    const nodes = nodesToStore(members.map(({ node }) => node));
    this.#state.nodes = Object.fromEntries(nodes.map((node) => [node.hash, nodeToJson(node)]));
    writeFileAtomic(this.#file, JSON.stringify(this.#state));
  }
}
