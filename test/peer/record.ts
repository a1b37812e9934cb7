/* Records one node's build in each tool. Both see the same stand-ins for its dependencies. */
import { spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { openPackageSession, type BuildServices } from "../../src/build/build-environment.ts";
import { downloadsOf } from "../../src/build/fill-mirror.ts";
import { installWrapper, WRAPPER_PACKAGE } from "../../src/build/install-wrapper.ts";
import { prepareLicense } from "../../src/build/license-file.ts";
import { mirrorPaths } from "../../src/build/source-mirrors.ts";
import { archivePath } from "../../src/build/stage-sources.ts";
import { stageOf } from "../../src/build/stage.ts";
import { buildServicesOf } from "../../src/context/build-site.ts";
import type { SourcePlan, StagedArchives } from "../../src/recipe/behaviour.ts";
import { environmentSteps } from "../../src/recipe/environment-traversal.ts";
import { LANGUAGES, type Language } from "../../src/spec/compiler-names.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { specToJson } from "../../src/spec/spec-json.ts";
import { packageRoot } from "../../src/system/package-root.ts";
import { interpreter } from "../python/support.ts";
import { writeFiles } from "../support/scratch.ts";
import { openWorkspace, prepareWorkspace, variablesIn } from "./workspace.ts";

/** A kind, such as "run" or "filter_file", and its details. */
export type Event = [kind: string, ...details: unknown[]];

const HERE = join(packageRoot, "test", "peer");
const SCRIPT = "#!/bin/sh\n";
/** What other recipes look for in these prefixes. */
const MORE_FILES: Record<string, string[]> = {
  python: ["bin/python3", "lib/libpython3.so", "lib/libpython3.14.so"],
  "python-venv": ["bin/python3"],
  openmpi: ["lib/libmpi.so", "include/mpi.h"],
  mpich: ["lib/libmpi.so", "include/mpi.h"],
  "zlib-ng": ["lib/libz.so"],
  bzip2: ["lib/libbz2.so"],
  xz: ["lib/liblzma.so"],
  openssl: ["lib/libssl.so", "lib/libcrypto.so"],
  sundials: ["include/nvector/nvector_serial.h"],
  mfem: ["include/mfem.hpp"],
  tk: ["lib/tk.tcl"],
  tcl: ["lib/init.tcl"],
  fftw: ["lib/libfftw3.so"],
  "netcdf-c": ["lib/libnetcdf.so"],
  "netlib-scalapack": ["lib/libscalapack.so"],
};

/** Just enough for `libs`, `headers`, `command` and the search paths. */
async function makeStandIn(node: ConcreteSpec, prefix: string): Promise<void> {
  const { name } = node;
  if (name === WRAPPER_PACKAGE) return installWrapper(prefix, [], process.env);
  const library = `lib/lib${name.replace(/^lib/, "")}.so`;
  const files = [`bin/${name}`, library, `include/${name}.h`, `lib/pkgconfig/${name}.pc`];
  const all = [...files, ...(MORE_FILES[name] ?? [])];
  writeFiles(prefix, Object.fromEntries(all.map((file) => [file, SCRIPT])));
}

function sourceEvents(plan: SourcePlan, node: ConcreteSpec): Event[] {
  const patches = new Set<unknown>(plan.patches.map(({ origin }) => origin));
  const sources = downloadsOf(plan, node).map(({ source, name }): Event => {
    const { byContent, byName } = mirrorPaths(source, name);
    const paths = [byContent ?? byName, byName];
    if (source.kind !== "url") {
      const fields = new Map<string, unknown>(Object.entries(source));
      const revision = ["commit", "tag", "branch", "revision", "date"]
        .map((key) => fields.get(key))
        .find(Boolean);
      return ["source", source.url, revision ?? null, ...paths, null];
    }
    const [url] = source.urls;
    const file = source.expand || patches.has(source) ? null : basename(archivePath(source, "/"));
    return ["source", url, source.checksum?.digest ?? null, ...paths, file];
  });
  return [
    ...sources,
    ...plan.resources.map((one): Event => ["resource", one.destination, one.placement ?? null]),
    ...plan.patches.map((one): Event => [
      "patch",
      one.sha256,
      one.level,
      one.workingDirectory,
      one.reverse,
    ]),
  ];
}

function takeEvents(stage: string): Event[] {
  const path = join(stage, "events.json");
  const events = existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : [];
  rmSync(stage, { recursive: true, force: true });
  return events;
}

async function recordTspack(node: ConcreteSpec, services: BuildServices): Promise<Event[]> {
  const { directory, sourceDirectory } = stageOf(node, services.settings);
  mkdirSync(sourceDirectory, { recursive: true });
  const events: Event[] = [];
  const archives: StagedArchives = { resources: [] };
  try {
    const { session, environment } = await openPackageSession(node, "build", services, {
      ...{ stageDirectory: directory, sourceDirectory, jobs: 2, runTests: false },
      archives: () => archives,
      stageDependency: async () => [directory, sourceDirectory],
      log: () => undefined,
    });
    try {
      const behaviour = await session.behaviourOf(node);
      const plan = await behaviour.sources();
      events.push(...sourceEvents(plan, node));
      if (plan.main?.kind === "url") archives.main = archivePath(plan.main, sourceDirectory);
      archives.resources = plan.resources.map(({ source }, index) =>
        source.kind === "url"
          ? archivePath(source, join(directory, `resource-${index}`, "spack-src"))
          : undefined,
      );
      const license = await behaviour.license?.();
      const file = license && prepareLicense(node, license, services.settings, () => undefined);
      const variables = { ...(await environment()), TSPACK_LICENSE_FILE: file };
      for (const phase of ["patch", ...(await behaviour.phases())])
        await behaviour.runPhase(phase, variables);
    } finally {
      await session.close();
    }
  } catch (error) {
    return [...events, ...takeEvents(directory), ["refusal", (error as Error).message]];
  }
  return [...events, ...takeEvents(directory)];
}

export async function openRecorders(folder: string) {
  prepareWorkspace(folder);
  // Recipes for manual downloads look in the working directory.
  process.chdir(folder);
  const launcher = join(folder, "python");
  writeFiles(folder, { python: `${SCRIPT}exec ${interpreter} ${HERE}/record_host.py "$@"\n` });
  const context = await openWorkspace(folder, {}, { SPACK_PYTHON: launcher });
  const services = await buildServicesOf(context, {});
  const { store, settings } = services;
  const spack = spawn(
    interpreter,
    [join(process.env.SPACK_PEER!, "bin/spack"), "python", join(HERE, "record_spack.py")],
    {
      cwd: folder,
      env: {
        ...variablesIn(folder),
        RECORDER_FOLDER: HERE,
        PYTHONPYCACHEPREFIX: join(folder, "pyc"),
      },
      stdio: ["pipe", "pipe", "inherit"],
    },
  );
  const answers = createInterface(spack.stdout)[Symbol.asyncIterator]();

  const knownDrivers = new Set<string>();
  /** A compiler that would be built has its drivers where its recipe says. */
  async function makeDriver(compiler: ConcreteSpec, language: Language): Promise<void> {
    const key = `${compiler.hash} ${language}`;
    if (compiler.external || knownDrivers.has(key)) return;
    knownDrivers.add(key);
    const session = services.openSession({
      roots: [compiler],
      prefixOf: (each) => store.prefixOf(each),
      variables: variablesIn(folder),
    });
    const driver = await (await session.behaviourOf(compiler)).compiler?.(language);
    await session.close();
    if (driver?.program?.startsWith(folder))
      writeFiles(dirname(driver.program), { [basename(driver.program)]: SCRIPT });
  }

  async function makeStandIns(node: ConcreteSpec): Promise<void> {
    for (const each of node.traverse()) {
      const prefix = store.prefixOf(each);
      if (prefix.startsWith(folder) && !existsSync(prefix)) await makeStandIn(each, prefix);
    }
    for (const language of LANGUAGES) {
      const compiler = node.compilerFor(language);
      if (compiler) await makeDriver(compiler, language);
    }
  }

  async function recordSpack(node: ConcreteSpec): Promise<Event[]> {
    await makeStandIns(node);
    const { directory, sourceDirectory } = stageOf(node, settings);
    mkdirSync(sourceDirectory, { recursive: true });
    const order = environmentSteps([node], "build").map((step) => step.node.hash);
    spack.stdin.write(`${JSON.stringify([specToJson(node), directory, order])}\n`);
    if ((await answers.next()).done) throw new Error(`Spack ended at ${node}`);
    return takeEvents(directory);
  }

  return {
    recordSpack,
    recordTspack: (node: ConcreteSpec) => recordTspack(node, services),
    close: () => void spack.stdin.end(),
  };
}
