/* Finds an external's prefix in what its own module changes. A guess would link the wrong files. */
import { existsSync } from "node:fs";
import { TspackError } from "../system/errors.ts";
import { splitList } from "./apply.ts";
import type { Variables } from "./modification.ts";
import { loadInSteps } from "./module-command.ts";
import { isSystemPath, normalizePath } from "./system-paths.ts";

const SEARCH_PATHS =
  "LD_LIBRARY_PATH CRAY_LD_LIBRARY_PATH LIBRARY_PATH PATH CMAKE_PREFIX_PATH PKG_CONFIG_PATH CPATH MANPATH".split(
    " ",
  );
const BELOW_PREFIX = /\/(s?bin|include|(lib(64)?|share)\/pkgconfig|lib(64)?|(share\/)?man)$/;
const COMPILER =
  /^(gcc|gnu\d*|clang|llvm|llvm-amdgpu|intel|oneapi|intel-(oneapi-compilers.*|classic|oneapi)|compiler|nvhpc|nvidia|pgi|cce|aocc|acfl|arm|nag|xl|fj|gcccore|gcc-native|prgenv-\w+)$/i;

/** `cray-hdf5/1.12` has the words cray and hdf5. */
const wordsOf = (text: string): string[] =>
  text
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter((word) => /^[a-z]/.test(word));

/** "hdf5" for `libs/hdf5/1.12` and for `hdf5`. */
const stemOf = (module: string): string => module.split("/").at(-2) ?? module;

const namesPackage = (text: string, packageName: string): boolean =>
  `-${wordsOf(text).join("-")}-`.includes(`-${wordsOf(packageName).join("-")}-`);

/** With those that they load in turn, which must go first for each module's own changes to show. */
async function changesOfEach(
  modules: readonly string[],
  variables: Variables,
): Promise<{ module: string; before: Variables; after: Variables }[]> {
  let steps = await loadInSteps(modules, variables);
  const loadedAt = (step: number): string[] => splitList(steps[step].LOADEDMODULES, ":");
  const order = modules.flatMap((module, at) => [
    ...loadedAt(at + 1).filter(
      (name) => !loadedAt(at).includes(name) && !`${name}/`.startsWith(`${module}/`),
    ),
    module,
  ]);
  if (order.length > modules.length) {
    // A module may open the folder in which the ones that it loads are found.
    const { MODULEPATH } = steps[modules.length];
    steps = await loadInSteps(order, { ...variables, MODULEPATH });
  }
  return order.map((module, at) => ({ module, before: steps[at], after: steps[at + 1] }));
}

/** The one prefix that a module's changes point to. */
function prefixIn(
  packageName: string,
  { module, before, after }: { module: string; before: Variables; after: Variables },
): string | undefined {
  const usable = (paths: (string | undefined)[]): string[] =>
    paths
      .map((path) => normalizePath(path ?? "").replace(BELOW_PREFIX, ""))
      .filter((path) => path.startsWith("/") && !isSystemPath(path) && existsSync(path));
  const named = [packageName, stemOf(module)]
    .map((name) => name.toUpperCase().replace(/\W/g, "_"))
    .flatMap((stem) => [
      ...["_ROOT", "_DIR", "_HOME", "_PREFIX", "ROOT"].map((suffix) => stem + suffix),
      `EBROOT${stem}`,
    ])
    .filter((name) => after[name] !== before[name]);
  const [stated] = usable(named.map((name) => after[name]));
  if (stated) return stated;

  const added = usable(
    SEARCH_PATHS.flatMap((name) => {
      const known = splitList(before[name], ":");
      return splitList(after[name], ":").filter((path) => !known.includes(path));
    }),
  );
  const own = added.filter((path) =>
    [packageName, stemOf(module)].some((name) => namesPackage(path, name)),
  );
  const isCompilers = (path: string): boolean =>
    !COMPILER.test(packageName) &&
    path
      .split("/")
      .slice(-2)
      .some((folder) => COMPILER.test(folder.replace(/-\d.*/, "")));
  const candidates = own.length > 0 ? own : added.filter((path) => !isCompilers(path));
  // A module may add lib/plugins beside lib, but not two prefixes side by side.
  return candidates.find((top) => candidates.every((path) => `${path}/`.startsWith(`${top}/`)));
}

/** The prefix of an external that names only modules: by the one with its name, or else the last. */
export async function prefixOfModules(
  packageName: string,
  modules: readonly string[],
  variables: Variables,
): Promise<string> {
  const all = await changesOfEach(modules, variables);
  const isListed = (module: string): boolean =>
    modules.includes(module) && (COMPILER.test(packageName) || !COMPILER.test(stemOf(module)));
  const own =
    [
      all.filter(({ module }) => module.toLowerCase().split("/").includes(packageName)),
      all.filter(({ module }) => namesPackage(module, packageName)),
      all.filter(({ module }) => isListed(module)).slice(-1),
    ].find((found) => found.length > 0) ?? [];
  const prefix = own.flatMap((changes) => prefixIn(packageName, changes) ?? []).at(-1);
  if (prefix) return prefix;
  throw new TspackError(
    "UNKNOWN_EXTERNAL_PREFIX",
    `Cannot tell from the module ${modules.join(", ")} where ${packageName} is installed.`,
    { hint: `Add \`prefix:\` beside \`modules:\` under packages:${packageName}:externals.` },
  );
}
