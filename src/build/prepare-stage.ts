/* Brings a package's sources as far as a build would, without building. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { SourcePlan, StagedArchives } from "../recipe/behaviour.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { removeTree } from "../store/prefix-files.ts";
import { makeScratchStage } from "../store/stage-mark.ts";
import { TspackError } from "../system/errors.ts";
import { makeClosedFolder } from "../system/private-files.ts";
import type { BuildServices } from "./build-environment.ts";
import { cachedCheckout } from "./checkout-cache.ts";
import { fetchFile, type FetchContext } from "./fetch-file.ts";
import { fetchRepository } from "./fetch-repository.ts";
import { downloadsOf } from "./fill-mirror.ts";
import { cachePathOf, fileNameOf } from "./source-mirrors.ts";
import { isPatched, markPatched, readStageRecord } from "./stage-record.ts";
import { stageSources } from "./stage-sources.ts";
import { lockStage, resetStage, stageOf, type Stage } from "./stage.ts";

export interface Preparation {
  readonly goal: "unpacked" | "patched";
  /** Throw away what the stage holds. */
  readonly afresh?: boolean;
  /** A folder of the user's to stage in, of which only `spack-src` is ever replaced. */
  readonly directory?: string;
  /** Receives what the recipe prints. */
  readonly log: (output: string | Uint8Array) => void;
}

/** What staging writes beside the sources. */
const namesUsedBy = ({ main, resources, patches }: SourcePlan): string[] => [
  ...(main?.kind === "url" ? main.urls.slice(0, 1).map(fileNameOf) : []),
  ...resources.map((_, index) => `resource-${index}`),
  ...patches.map((_, index) => `patch-${index}`),
];

function openOwnFolder(stage: Stage, node: ConcreteSpec, plan: SourcePlan): void {
  const taken = namesUsedBy(plan).find((name) => existsSync(join(stage.directory, name)));
  if (taken && !stage.inPlace && !readStageRecord(stage)) {
    throw new TspackError(
      "STAGE_IN_USE",
      `Staging would replace ${join(stage.directory, taken)}.`,
      {
        hint: "Move it, or choose another folder.",
      },
    );
  }
  if (
    !stage.inPlace &&
    existsSync(stage.sourceDirectory) &&
    readStageRecord(stage)?.hash !== node.hash
  ) {
    throw new TspackError("STAGE_IN_USE", `${stage.sourceDirectory} holds other sources.`, {
      hint: "Remove it, or choose another folder.",
    });
  }
  // A folder that the user has made keeps the access that they gave it.
  if (!existsSync(stage.directory)) makeClosedFolder(stage.directory);
}

/** Undefined for a package that has no sources. */
export async function prepareStage(
  node: ConcreteSpec,
  { goal, afresh = false, directory, log }: Preparation,
  { settings, store, openSession }: BuildServices,
  context: FetchContext,
): Promise<Stage | undefined> {
  const usual = stageOf(node, settings);
  const stage =
    directory === undefined || usual.inPlace
      ? usual
      : { ...usual, directory, sourceDirectory: join(directory, "spack-src") };
  const { signal } = context;
  const onWait = (): void =>
    context.warn(`Waiting for another process that is building in ${stage.directory}`);
  const lock = await lockStage(stage, settings, { signal, onWait });
  let archives: StagedArchives = { resources: [] };
  const { variables } = settings;
  const { directory: stageDirectory, sourceDirectory } = stage;
  const build = {
    stageDirectory,
    sourceDirectory,
    jobs: 1,
    runTests: false,
    log,
    signal,
    archives: () => archives,
  };
  const session = openSession({
    roots: [node],
    prefixOf: (each) => store.prefixOf(each),
    variables,
    build,
  });
  try {
    const behaviour = await session.behaviourOf(node);
    const plan = await behaviour.sources();
    if (!plan.main && plan.resources.length === 0 && !stage.inPlace) return undefined;
    if (stage === usual) resetStage(stage, node, !afresh);
    else openOwnFolder(stage, node, plan);
    const patches = goal === "patched" && !isPatched(stage);
    archives = await stageSources(
      patches ? plan : { ...plan, patches: [] },
      node,
      stage,
      context,
      behaviour,
    );
    if (patches) {
      await behaviour.runPhase("patch", variables);
      markPatched(stage);
    }
    return stage;
  } finally {
    await session.close();
    lock.release();
  }
}

/** Fills the source cache. Returns the names of the downloads that it cannot keep. */
export async function cacheSources(
  plan: SourcePlan,
  node: ConcreteSpec,
  stageRoot: string,
  context: FetchContext,
): Promise<string[]> {
  const unkept: string[] = [];
  for (const { source, name } of downloadsOf(plan, node)) {
    const scratch = makeScratchStage(stageRoot, "fetch");
    try {
      const target = join(scratch, "spack-src");
      if (source.kind === "url") await fetchFile(source, name, target, context);
      else await fetchRepository(source, name, target, context);
    } finally {
      removeTree(scratch);
    }
    const { sourceCache } = context.settings;
    const cached =
      source.kind === "url"
        ? cachePathOf(source, sourceCache)
        : cachedCheckout(source, sourceCache).path;
    if (!cached || !existsSync(cached)) unkept.push(name);
  }
  return unkept;
}
