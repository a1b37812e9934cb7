/* Environment modules are programs in Tcl or Lua, so only the site's own command can load them. */
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { TspackError } from "../system/errors.ts";
import { captureProcess } from "../system/process.ts";
import { splitList } from "./apply.ts";
import type { Variables } from "./modification.ts";

/**
 * Prints the environment without the modules, an empty record, and the environment with them.
 * Unloading first brings back what a clean build environment took from a module already loaded.
 */
const SCRIPT = `
if ! type module >/dev/null 2>&1; then
  for program in "$LMOD_CMD" "$MODULES_CMD" "$(command -v modulecmd)" \\
      "$MODULESHOME/libexec/lmod" "$MODULESHOME/libexec/modulecmd.tcl"; do
    [ -x "$program" ] && break
  done
  [ -x "$program" ] || { echo "This shell has no module command." >&2; exit 1; }
  module() { local code; code=$("$program" bash "$@"); local status=$?; eval "$code" && return $status; }
fi
module unload "$@" >/dev/null 2>&1
/usr/bin/env -0; printf '\\0'
for name; do module load "$name" >&2 || exit; done
/usr/bin/env -0
`;

/** Bash sets these by itself. */
const SHELL_VARIABLES = ["_", "SHLVL", "PWD", "OLDPWD"];
const SEARCH_PATHS = ["LD_LIBRARY_PATH", "LIBRARY_PATH", "PATH", "CMAKE_PREFIX_PATH", "MANPATH"];

function parseEnvironment(text: string): Record<string, string> {
  const entries = text.split("\0").map((line) => /^([^=]+)=(.*)$/s.exec(line)?.slice(1) ?? []);
  return Object.fromEntries(
    entries.filter(([name]) => name && !SHELL_VARIABLES.includes(name)),
  ) as Record<string, string>;
}

async function runModuleLoad(
  modules: readonly string[],
  variables: Variables,
): Promise<{ before: Variables; after: Variables }> {
  const args = ["--norc", "-c", SCRIPT, "bash", ...modules];
  const { status, stdout, stderr } = await captureProcess("bash", args, {
    variables,
    allowFailure: true,
  });
  const [before, after = {}] = stdout.split("\0\0").map(parseEnvironment);
  // Old module commands report no failure.
  const loaded = after.LOADEDMODULES ?? "";
  const hadEffect = loaded !== (before.LOADEDMODULES ?? "") || loaded.includes(modules[0]);
  if (status !== 0 || !hadEffect) {
    const message = `Cannot load the module ${modules.join(", ")}.\n${stderr}`.trim();
    throw new TspackError("MODULE_LOAD_FAILED", message, {
      hint: "Run tspack in a shell where `module load` finds it, or correct `modules:` in packages.yaml.",
    });
  }
  return { before, after };
}

/** `variables` as they are after `module load`. */
export async function loadModules(
  modules: readonly string[],
  variables: Variables,
): Promise<Variables> {
  return modules.length === 0 ? variables : (await runModuleLoad(modules, variables)).after;
}

/** The prefix of an external that names only modules, judged by what loading them changes. */
export async function prefixOfModules(
  packageName: string,
  modules: readonly string[],
  variables: Variables,
): Promise<string | undefined> {
  const { before, after } = await runModuleLoad(modules, variables);
  const stems = [packageName, ...modules.map((name) => name.split("/")[0])].map((name) =>
    name.toUpperCase().replace(/\W/g, "_"),
  );
  const named = stems
    .flatMap((stem) => ["ROOT", "DIR", "HOME", "PREFIX"].map((suffix) => `${stem}_${suffix}`))
    .map((name) => after[name]);
  const added = SEARCH_PATHS.flatMap((name) => {
    const known = splitList(before[name], ":");
    return splitList(after[name], ":").filter((path) => !known.includes(path));
  }).map((path) => path.replace(/\/(s?bin|lib(64)?|(share\/)?man)\/?$/, ""));
  // The modules may load others first, so a folder with the package's name in it is preferred.
  const own = added.filter((path) => path.includes(packageName) || stems.includes(basename(path)));
  return [...named, ...own, ...added].find((path) => path?.startsWith("/") && existsSync(path));
}
