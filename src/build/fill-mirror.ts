/* Puts sources into a folder in the layout that source-mirrors.ts reads. */
import { existsSync, lstatSync, mkdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import type { SourcePlan } from "../recipe/behaviour.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { removeTree } from "../store/prefix-files.ts";
import { temporarySibling, writeFileAtomic } from "../system/atomic-file.ts";
import { digestOfFile } from "../system/checksum.ts";
import { makeClosedFolder } from "../system/private-files.ts";
import { protectCopy } from "./permissions.ts";
import { fetchFile, permissionsOfSource, type FetchContext } from "./fetch-file.ts";
import { archiveCheckout, fetchRepository } from "./fetch-repository.ts";
import {
  mainMirrorName,
  mirrorPaths,
  patchMirrorName,
  RECEIPTS,
  resourceMirrorName,
  type RepositorySource,
  type UrlSource,
} from "./source-mirrors.ts";

export interface Download {
  readonly source: UrlSource | RepositorySource;
  /** Its path in a mirror, without the extension. */
  readonly name: string;
}

/** What a build would fetch. Files that lie beside the recipe need no mirror. */
export function downloadsOf(
  { main, resources, patches }: SourcePlan,
  node: ConcreteSpec,
): Download[] {
  return [
    { source: main, name: mainMirrorName(node) },
    ...resources.map(({ source, name }) => ({ source, name: resourceMirrorName(node, name) })),
    ...patches.flatMap(({ origin }) =>
      "path" in origin ? [] : [{ source: origin, name: patchMirrorName(node, origin) }],
    ),
  ].flatMap(({ source, name }) => (source && source.kind !== "directory" ? { source, name } : []));
}

/** Whether the source is the same whenever it is fetched. */
export const isStable = ({ source, name }: Download): boolean =>
  mirrorPaths(source, name).byContent !== undefined;

async function isIntact(path: string, { source }: Download, verify: boolean): Promise<boolean> {
  if (!existsSync(path)) return false;
  if (!verify || source.kind !== "url" || !source.checksum) return true;
  const { algorithm, digest } = source.checksum;
  return (await digestOfFile(path, algorithm)) === digest.toLowerCase();
}

/** A file that someone put there by hand stays. */
function linkByName(alias: string, target: string): void {
  if (lstatSync(alias, { throwIfNoEntry: false })?.isFile()) return;
  mkdirSync(dirname(alias), { recursive: true });
  const temporary = temporarySibling(alias);
  try {
    symlinkSync(relative(dirname(alias), target), temporary);
    renameSync(temporary, alias);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Fills one mirror. A file that several packages need is fetched once, and appears whole. */
export class MirrorFiller {
  readonly #stored = new Map<string, Promise<"added" | "present">>();
  readonly #context: FetchContext;

  constructor(
    private readonly root: string,
    context: FetchContext,
  ) {
    this.#context = { ...context, leavesCacheAlone: true };
  }

  async add(download: Download): Promise<"added" | "present"> {
    const { byContent, byName } = mirrorPaths(download.source, download.name);
    const path = join(this.root, byContent ?? byName);
    const storing = this.#stored.get(path) ?? this.#store(download, path);
    this.#stored.set(path, storing);
    const outcome = await storing;
    if (byContent) linkByName(join(this.root, byName), path);
    else if (outcome === "added")
      writeFileAtomic(join(this.root, RECEIPTS, byName), "", { durable: false });
    return outcome;
  }

  async #store(download: Download, path: string): Promise<"added" | "present"> {
    const context = this.#context;
    if (await isIntact(path, download, context.settings.checksum)) return "present";
    const { source, name } = download;
    const scratch = temporarySibling(join(this.root, "download"));
    const [file, checkout] = [join(scratch, "file"), join(scratch, "spack-src")];
    makeClosedFolder(scratch);
    try {
      if (source.kind === "url") {
        await fetchFile(source, name, file, context);
      } else {
        await fetchRepository(source, name, checkout, context);
        await archiveCheckout(checkout, file);
      }
      await protectCopy(file, permissionsOfSource(name, context));
      mkdirSync(dirname(path), { recursive: true });
      renameSync(file, path);
    } finally {
      removeTree(scratch);
    }
    return "added";
  }
}
