/* The names and forms are Spack's: recipes edit them, and its wrapper may serve in a shared store. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import type { RecipeSession } from "../recipe/behaviour.ts";
import { findOnPath } from "../repo/detection/search-paths.ts";
import { isSystemPath, normalizePath, SYSTEM_DIRECTORIES } from "../shell/system-paths.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { FLAG_NAMES } from "../spec/flags.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import type { BuildSettings, KeepWerror } from "./build-settings.ts";
import type { PrefixOf } from "./compiler-variables.ts";
import { LOADER_DIRECTORY } from "./implicit-rpaths.ts";

export interface DependencyFolders {
  readonly libraries: readonly string[];
  readonly headers: readonly string[];
}

export interface WrapperInputs {
  readonly node: ConcreteSpec;
  readonly session: RecipeSession;
  readonly prefixOf: PrefixOf;
  readonly settings: BuildSettings;
  /** The store, the stage and the sources: search paths below them come before all others. */
  readonly ownDirectories: readonly string[];
  readonly knownFolders?: Map<string, DependencyFolders>;
}

const LIBRARY_FOLDERS = ["lib", "lib64"];

const quoted = (text: string): string => `"${text.replace(/["$`\\]/g, "\\$&")}"`;

/** Flags as the wrapper splits them. */
const flagList = (flags: readonly string[]): string =>
  flags.map((flag) => flag.replaceAll(" ", "\\ ")).join(" ");

async function foldersOf(
  dependency: ConcreteSpec,
  { session, prefixOf, knownFolders }: WrapperInputs,
): Promise<DependencyFolders> {
  const known = knownFolders?.get(dependency.hash);
  if (known) return known;
  const behaviour = await session.behaviourOf(dependency);
  // An external's answer can depend on the modules that this build has loaded.
  let isLasting = !dependency.external;
  // Recipes say that a package has no libraries or no headers by failing to find them.
  const noneFound = (error: unknown): undefined => {
    isLasting &&= hasErrorCode(error, "RECIPE_FAILED");
  };
  const files = (await behaviour.libs().catch(noneFound)) ?? [];
  const headers = await behaviour.headers().catch(noneFound);
  const usual = LIBRARY_FOLDERS.map((folder) => join(prefixOf(dependency), folder));
  const folders = {
    libraries: [...files.map((file) => dirname(file)), ...usual.filter((path) => existsSync(path))],
    headers: headers?.directories ?? [],
  };
  if (isLasting) knownFolders?.set(dependency.hash, folders);
  return folders;
}

async function searchPaths(
  inputs: WrapperInputs,
  transitiveRpaths: boolean,
): Promise<Record<string, string>> {
  const { node, prefixOf } = inputs;
  const below = node.traverse({ types: ["link"], order: "topological", root: false }).reverse();
  const linked = below
    // A library built by an older gcc brings its gcc-runtime along, which lacks the newer symbols.
    .filter(
      ({ name, version }) =>
        !below.some((other) => other.name === name && other.version.compare(version) > 0),
    )
    // Paths below an external without a prefix would start at the working directory.
    .filter((dependency) => prefixOf(dependency) !== "" && !isSystemPath(prefixOf(dependency)));
  const ownRpaths = LIBRARY_FOLDERS.map((folder) => join(prefixOf(node), folder));
  const empty = (): Record<string, string[]> => ({ INCLUDE: [], LINK: [], RPATH: [] });
  const groups: Record<string, Record<string, string[]>> = {
    SPACK_STORE: { ...empty(), RPATH: ownRpaths },
    SPACK: empty(),
  };
  const built = linked.filter(({ external }) => !external).map((one) => `${prefixOf(one)}/`);
  // A built package may name the system's folders too, as MKL does for libm.
  const add = (kind: string, folders: readonly string[]): void => {
    for (const folder of folders) {
      const isBuilt = built.some((prefix) => `${folder}/`.startsWith(prefix));
      (isBuilt ? groups.SPACK_STORE : groups.SPACK)[kind].push(folder);
    }
  };
  for (const dependency of linked) {
    const { libraries, headers } = await foldersOf(dependency, inputs);
    add("INCLUDE", headers);
    add("LINK", libraries);
    if (transitiveRpaths || node.edges.some(({ spec }) => spec.hash === dependency.hash))
      add(
        "RPATH",
        libraries.filter((folder) => !LOADER_DIRECTORY.test(folder)),
      );
  }
  return Object.fromEntries(
    Object.entries(groups).flatMap(([group, lists]) =>
      Object.entries(lists).map(([kind, folders]) => [
        `${group}_${kind}_DIRS`,
        [...new Set(folders.map(normalizePath))].filter((path) => !isSystemPath(path)).join(":"),
      ]),
    ),
  );
}

/** A newer compiler's new warnings should not stop an old release from building. */
function werrorVariables(keep: KeepWerror): Record<string, string> {
  return {
    SPACK_COMPILER_FLAGS_KEEP: { all: "-Werror*", specific: "-Werror-*|-Werror=*", none: "" }[keep],
    SPACK_COMPILER_FLAGS_REPLACE: keep === "all" ? "" : "-Werror-|-Wno-error= -Werror|-Wno-error",
  };
}

function ccacheVariables({ ccache, variables }: BuildSettings): Record<string, string> {
  // A build that calls ccache on the wrapper would hide the injected flags from its key.
  if (!ccache) return { CCACHE_DISABLE: "1" };
  const program = findOnPath("ccache", variables);
  if (program) return { SPACK_CCACHE_BINARY: program };
  throw new TspackError("PROGRAM_NOT_FOUND", "config:ccache is on, but ccache is not on PATH.", {
    hint: "Install ccache, or set config:ccache to false.",
  });
}

/** The flags and folders that the wrapper adds to one package's compile and link commands. */
export async function wrapperVariables(inputs: WrapperInputs): Promise<Record<string, string>> {
  const { node, session, settings, ownDirectories } = inputs;
  const behaviour = await session.behaviourOf(node);
  const { keepWerror, transitiveRpaths } = (await behaviour.wrapperSettings?.()) ?? {};
  const managed = ownDirectories.flatMap((path) =>
    existsSync(path) ? [path, realpathSync(path)] : path,
  );
  const [toAdd, toStrip] = settings.runpath ? ["enable", "disable"] : ["disable", "enable"];
  const result: Record<string, string> = {
    ...(await searchPaths(inputs, transitiveRpaths !== false)),
    ...werrorVariables(keepWerror ?? settings.keepWerror),
    ...ccacheVariables(settings),
    ...(node.platform !== "darwin" && {
      SPACK_DTAGS_TO_ADD: `--${toAdd}-new-dtags`,
      SPACK_DTAGS_TO_STRIP: `--${toStrip}-new-dtags`,
    }),
    SPACK_MANAGED_DIRS: [...new Set(managed)]
      .flatMap((path) => [quoted(path), `${quoted(`${path}/`)}*`])
      .join("|"),
    SPACK_SYSTEM_DIRS: SYSTEM_DIRECTORIES.flatMap((path) => [path, `${path}/`].map(quoted)).join(
      "|",
    ),
    SPACK_SHORT_SPEC: `${node.name}@${node.version} platform=${node.platform} /${node.hash.slice(0, 7)}`,
    SPACK_DEBUG_LOG_ID: `${node.name}-${node.hash.slice(0, 7)}`,
    SPACK_DEBUG_LOG_DIR: settings.stageRoot,
  };
  for (const name of FLAG_NAMES) {
    const { injected, environment } = await behaviour.routeFlags(name, node.flags[name] ?? []);
    if (injected.length > 0) result[`SPACK_${name.toUpperCase()}`] = flagList(injected);
    if (environment.length > 0) result[name.toUpperCase()] = environment.join(" ");
  }
  return result;
}
