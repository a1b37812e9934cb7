import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { StagedArchives } from "../recipe/behaviour.ts";
import type { Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { copyWritable } from "../system/copy-writable.ts";
import { TspackError, type Warn } from "../system/errors.ts";
import type { Jobserver } from "../system/jobserver.ts";
import { JOBSERVER_VARIABLE } from "../system/process.ts";
import { openPackageSession, type BuildServices } from "./build-environment.ts";
import type { BuildLog } from "./build-log.ts";
import { recordSbom } from "./finish-prefix.ts";
import { linkLicense, prepareLicense } from "./license-file.ts";
import { linkStage } from "./stage-link.ts";
import { isPatched, markPatched } from "./stage-record.ts";
import { stageSources, type StagingContext } from "./stage-sources.ts";
import type { Stage } from "./stage.ts";

export interface SourceBuild {
  readonly node: ConcreteSpec;
  /** It exists and is empty. */
  readonly prefix: string;
  readonly stage: Stage;
  readonly log: BuildLog;
  readonly jobserver: Jobserver;
  readonly runTests: boolean;
  /** The last phase to run. */
  readonly until?: string;
  /** The first phase not to run. */
  readonly before?: string;
  readonly skipPatch?: boolean;
  /** A folder in which the wrapper is to copy each source that is compiled. */
  readonly sourceCopies?: string;
  /** Copy the sources into the prefix. */
  readonly installSources: boolean;
  readonly signal: AbortSignal;
  readonly warn: Warn;
  readonly onFetchProgress: (receivedBytes: number, totalBytes: number | undefined) => void;
  readonly takeFetched?: StagingContext["takeFetched"];
  /** Runs a step that is no phase of the recipe, and then a phase, telling those who watch. */
  step<Result>(name: string, work: () => Promise<Result>): Promise<Result>;
  phase(name: string, work: () => Promise<void>): Promise<void>;
  /** Called when the sources are patched, and the first phase is next. */
  onStaged(): void;
}

function jobserverVariables({ node, jobserver }: SourceBuild): Variables {
  const tool = (name: string): ConcreteSpec | undefined =>
    node.edges.find(({ spec }) => spec.name === name)?.spec;
  // An older make stops at a named pipe, and ninja ignores any other.
  const isNamed = tool("gmake")?.satisfies("@4.4:") ?? tool("ninja")?.satisfies("@1.13:");
  return jobserver.variables(isNamed ? "named" : "inherited");
}

function phasesToRun(
  { node, until, before }: SourceBuild,
  phases: readonly string[],
): readonly string[] {
  const phase = until ?? before;
  if (phase === undefined) return phases;
  if (phases.includes(phase)) return phases.slice(0, phases.indexOf(phase) + (until ? 1 : 0));
  throw new TspackError("UNKNOWN_PHASE", `${node.name} has no phase "${phase}".`, {
    hint: `Its phases are: ${phases.join(", ") || "none"}.`,
  });
}

/** The workshop whose recipe code runs in a sandbox, if config asks for one. */
async function confinedIfAsked(
  build: SourceBuild,
  services: BuildServices,
): Promise<BuildServices> {
  const { sandbox } = services.settings;
  if (!sandbox) return services;
  const { confinementOf } = await import("./sandbox/confinement.ts");
  const { confinedSessions } = await import("./sandbox/confined-session.ts");
  const jobserverPath = build.jobserver.variables("named")[JOBSERVER_VARIABLE];
  const confinement = confinementOf({ ...build, jobserverPath }, sandbox, services);
  build.log.note(`Building in a sandbox, ${sandbox.allowNetwork ? "with" : "without"} the network`);
  const openSession = confinedSessions(confinement, services, build.warn);
  // What one sandbox answers must not steer the build in another.
  return { ...services, openSession, knownFolders: undefined, knownDrivers: undefined };
}

/** Stages a package's sources and runs its recipe. Returns false if it stopped at `until`. */
export async function buildFromSource(
  build: SourceBuild,
  services: BuildServices,
): Promise<boolean> {
  const { node, prefix, stage, log, signal, warn } = build;
  const { settings } = services;
  if (node.legacyCompiler) {
    const message = `${node.name} was solved by Spack 0.x, whose graphs lack the compilers and the wrapper.`;
    throw new TspackError("OLD_SPEC", message, { hint: "Solve it again to build it from source." });
  }
  let archives: StagedArchives = { resources: [] };
  const fetching = {
    settings,
    signal,
    warn,
    note: log.note,
    onProgress: build.onFetchProgress,
    takeFetched: build.takeFetched,
  };
  const confined = await confinedIfAsked(build, services);
  const opened = await openPackageSession(node, "build", confined, {
    stageDirectory: stage.directory,
    sourceDirectory: stage.sourceDirectory,
    jobs: build.jobserver.jobs,
    runTests: build.runTests,
    log: log.write,
    archives: () => archives,
    async stageDependency(dependency): Promise<[string, string]> {
      const directory = join(stage.directory, `sources-of-${dependency.name}`);
      const sourceDirectory = join(directory, "spack-src");
      const plan = await (await opened.session.behaviourOf(dependency)).sources();
      const inner = { ...stage, directory, sourceDirectory, inPlace: false };
      mkdirSync(directory, { recursive: true });
      await stageSources({ ...plan, patches: [] }, dependency, inner, fetching);
      return [directory, sourceDirectory];
    },
    signal,
  });
  const { session } = opened;
  try {
    const behaviour = await session.behaviourOf(node);
    const allPhases = await behaviour.phases();
    const phases = phasesToRun(build, allPhases);
    const plan = { ...(await behaviour.sources()), ...(build.skipPatch && { patches: [] }) };
    const wasPatched = build.skipPatch || isPatched(stage);
    archives = await build.step("stage", () =>
      stageSources(plan, node, stage, fetching, behaviour),
    );
    linkStage(stage, node, settings.developStageLink, warn);

    const license = await behaviour.license?.();
    const licenseFile = license && prepareLicense(node, license, settings, warn);
    const variables = await build.step("setup", async () => {
      const own: Variables = {
        ...(await opened.environment()),
        TSPACK_LICENSE_FILE: licenseFile,
        TSPACK_SOURCE_COPIES: build.sourceCopies,
      };
      writeFileSync(stage.environmentPath, opened.recordedEnvironment());
      const shared = jobserverVariables(build);
      // A recipe that sets MAKEFLAGS itself has its reasons, such as a build that is not parallel.
      const all = own.MAKEFLAGS === undefined ? { ...own, ...shared } : own;
      if (!wasPatched) {
        await behaviour.runPhase("patch", all);
        markPatched(stage);
      }
      return all;
    });
    build.onStaged();
    const sourceCopy = join(prefix, "share", node.name, "src");
    if (build.installSources && existsSync(stage.sourceDirectory)) {
      copyWritable(stage.sourceDirectory, sourceCopy);
    }
    for (const phase of phases)
      await build.phase(phase, () => behaviour.runPhase(phase, variables));
    if (phases.length < allPhases.length) return false;

    const hasSources = plan.main !== undefined || stage.inPlace;
    if (hasSources && readdirSync(prefix).every((name) => name === ".spack")) {
      throw new TspackError("NOTHING_INSTALLED", `The build of ${node.name} installed nothing.`, {
        hint: "Make the recipe's install phase put its files into the prefix.",
      });
    }
    if (license && licenseFile) linkLicense(license, licenseFile, prefix);
    recordSbom(node, prefix, services, plan.main);
    return true;
  } finally {
    await session.close();
  }
}
