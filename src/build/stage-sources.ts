import { basename, dirname, join } from "node:path";
import type {
  Patch,
  RecipeBehaviour,
  Resource,
  Source,
  SourcePlan,
  StagedArchives,
} from "../recipe/behaviour.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { removeTree } from "../store/prefix-files.ts";
import {
  existsSync,
  lstatSync,
  mkdirSync,
  statSync,
  realpathSync,
  readdirSync,
} from "../system/any-name-fs.ts";
import { copyWritable } from "../system/copy-writable.ts";
import { TspackError } from "../system/errors.ts";
import { captureProcess } from "../system/process.ts";
import { fetchFile, type FetchContext } from "./fetch-file.ts";
import { fetchRepository } from "./fetch-repository.ts";
import type { Download } from "./fill-mirror.ts";
import {
  fileNameOf,
  mainMirrorName,
  patchMirrorName,
  resourceMirrorName,
  type UrlSource,
} from "./source-mirrors.ts";
import { isPatched, markFolderPatched, readStageRecord, writeStageRecord } from "./stage-record.ts";
import type { Stage } from "./stage.ts";
import { unpackSource } from "./unpack-source.ts";

export interface Fetched {
  readonly archive?: string;
  /** The name of the one folder that held the sources. */
  readonly topFolder?: string;
  readonly isUnpacked: boolean;
}

export interface StagingContext extends FetchContext {
  /** Does what `fetchSource` would, if the source was fetched ahead. */
  readonly takeFetched?: (download: Download, directory: string) => Fetched | undefined;
}

/** An archive lies beside the folder that it is unpacked to, and any other download inside it. */
export function archivePath(source: UrlSource, directory: string, mirrorName = ""): string {
  const name = source.fileName ?? fileNameOf(source.urls[0] ?? mirrorName);
  return join(source.expand ? dirname(directory) : directory, name);
}

/** Fetches into `directory`, which does not exist yet, or beside it what must be unpacked first. */
export async function fetchSource(
  { source, name }: Download,
  directory: string,
  context: FetchContext,
): Promise<Fetched> {
  if (source.kind !== "url") {
    await fetchRepository(source, name, directory, context);
    return { topFolder: basename(source.url.replace(/^.*%module=/, ""), ".git"), isUnpacked: true };
  }
  const archive = archivePath(source, directory, name);
  await fetchFile(source, name, archive, context);
  return { archive, isUnpacked: !source.expand };
}

/** Fills `directory`, which does not exist yet. */
async function obtain(
  source: Source,
  name: string,
  directory: string,
  context: StagingContext,
): Promise<Omit<Fetched, "isUnpacked">> {
  mkdirSync(dirname(directory), { recursive: true });
  if (source.kind === "directory") {
    copyWritable(realpathSync(source.path), directory);
    return {};
  }
  const fetched =
    context.takeFetched?.({ source, name }, directory) ??
    (await fetchSource({ source, name }, directory, context));
  const { archive, isUnpacked } = fetched;
  if (isUnpacked || !archive) return fetched;
  return { archive, topFolder: await unpackSource(archive, directory, context.signal) };
}

/** An archive's link must not lead a resource or a patch out of the sources. */
function within(stage: Stage, ...parts: string[]): string {
  const path = join(stage.sourceDirectory, ...parts);
  let existing = path;
  while (!existsSync(existing)) existing = dirname(existing);
  const real = `${realpathSync(existing)}/`;
  if (stage.inPlace || real.startsWith(`${realpathSync(stage.directory)}/`)) return path;
  throw new TspackError("OUTSIDE_STAGE", `${join(...parts)} leads outside the stage, to ${real}.`);
}

/** An empty folder is commonly a submodule's place in a release archive. A broken link is no room. */
function isVacant(path: string, takesFolder: boolean): boolean {
  if (!lstatSync(path, { throwIfNoEntry: false })) return true;
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
  return takesFolder && isFolder && readdirSync(path).length === 0;
}

async function placeResource(
  { name, source, destination, placement }: Resource,
  node: ConcreteSpec,
  stage: Stage,
  scratch: string,
  context: StagingContext,
): Promise<string | undefined> {
  const directory = join(scratch, "spack-src");
  const mirrorName = resourceMirrorName(node, name);
  const { archive, topFolder } = await obtain(source, mirrorName, directory, context);
  const whole = typeof placement === "string" ? placement : topFolder;
  const moves =
    typeof placement === "object"
      ? Object.entries(placement)
      : whole
        ? [["", whole]]
        : readdirSync(directory).map((entry) => [entry, entry]);
  for (const [from, to] of moves) {
    const target = within(stage, destination, to);
    if (!existsSync(join(directory, from))) {
      throw new TspackError("BAD_RESOURCE", `The resource ${name} holds no "${from}".`);
    }
    if (isVacant(target, from === "")) copyWritable(realpathSync(join(directory, from)), target);
  }
  return archive;
}

async function patchFile(
  { origin }: Patch,
  node: ConcreteSpec,
  scratch: string,
  context: StagingContext,
): Promise<string> {
  if ("path" in origin) return origin.path;
  const directory = join(scratch, "files");
  await obtain(origin, patchMirrorName(node, origin), directory, context);
  const files = readdirSync(directory);
  if (files.length === 1) return join(directory, files[0]);
  throw new TspackError("PATCH_FAILED", `${origin.urls[0]} does not hold exactly one patch.`);
}

async function applyPatch(
  patch: Patch,
  file: string,
  stage: Stage,
  { settings, signal, note }: FetchContext,
): Promise<void> {
  const args = ["-f", `-p${patch.level}`, "-i", file, ...(patch.reverse ? ["-R"] : [])];
  const { status, stdout, stderr } = await captureProcess("patch", args, {
    cwd: within(stage, patch.workingDirectory),
    variables: settings.download.variables,
    signal,
    allowFailure: true,
  });
  if (status !== 0) {
    throw new TspackError(
      "PATCH_FAILED",
      `The patch ${file} does not apply.\n${stdout}${stderr}`.trim(),
    );
  }
  note(`Applied patch ${basename(file)}`);
}

function emptyScratch(stage: Stage, name: string): string {
  const path = join(stage.directory, name);
  removeTree(path);
  return path;
}

type Rearranger = Pick<RecipeBehaviour, "afterUnpacking">;

async function unpackAll(
  plan: SourcePlan,
  node: ConcreteSpec,
  stage: Stage,
  context: StagingContext,
  recipe: Rearranger,
): Promise<StagedArchives> {
  const archives: StagedArchives = { resources: [] };
  if (!stage.inPlace) {
    writeStageRecord(stage, { hash: node.hash, state: "changing", archives });
    removeTree(stage.sourceDirectory);
    if (plan.main) {
      const mirrorName = mainMirrorName(node);
      archives.main = (await obtain(plan.main, mirrorName, stage.sourceDirectory, context)).archive;
    } else {
      mkdirSync(stage.sourceDirectory, { recursive: true });
    }
  } else if (!existsSync(stage.sourceDirectory)) {
    throw new TspackError("DEV_PATH_MISSING", `${stage.sourceDirectory} does not exist.`, {
      hint: `Put the sources of ${node.name} there, or correct its dev_path.`,
    });
  }
  for (const [index, resource] of plan.resources.entries()) {
    const folder = emptyScratch(stage, `resource-${index}`);
    archives.resources.push(await placeResource(resource, node, stage, folder, context));
  }
  // Recipes move and delete what was unpacked, which a developer's own folder must be spared.
  if (!stage.inPlace) await recipe.afterUnpacking?.(archives);
  writeStageRecord(stage, { hash: node.hash, state: "unpacked", archives });
  return archives;
}

/**
 * Fetches and unpacks a package's sources and resources, and applies its patch files. What an
 * earlier command has completed in this stage stays as it is, with any edits.
 */
export async function stageSources(
  plan: SourcePlan,
  node: ConcreteSpec,
  stage: Stage,
  context: StagingContext,
  recipe: Rearranger = {},
): Promise<StagedArchives> {
  const record = stage.inPlace ? undefined : readStageRecord(stage);
  const isWhole =
    record?.hash === node.hash && record.state !== "changing" && existsSync(stage.sourceDirectory);
  const archives = isWhole ? record.archives : await unpackAll(plan, node, stage, context, recipe);
  if (plan.patches.length === 0 || isPatched(stage)) return archives;
  // All are fetched first, so that a failed download leaves the sources as they are.
  const files = [];
  for (const [index, patch] of plan.patches.entries()) {
    files.push(await patchFile(patch, node, emptyScratch(stage, `patch-${index}`), context));
  }
  writeStageRecord(stage, { hash: node.hash, state: "changing", archives });
  for (const [index, patch] of plan.patches.entries()) {
    await applyPatch(patch, files[index], stage, context);
  }
  if (stage.inPlace) markFolderPatched(stage);
  return archives;
}
