/* Environment modules are programs in Tcl or Lua, so only the site's own command can load them. */
import { TspackError } from "../system/errors.ts";
import { captureProcess } from "../system/process.ts";
import type { Variables } from "./modification.ts";

/**
 * Prints the environment without the modules, and after each of them, with empty records between.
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
/usr/bin/env -0
for name; do module load "$name" >&2 || exit; printf '\\0'; /usr/bin/env -0; done
`;

/** Bash sets these by itself. */
const SHELL_VARIABLES = ["_", "SHLVL", "PWD", "OLDPWD"];

function parseEnvironment(text: string): Record<string, string> {
  const entries = text.split("\0").map((line) => /^([^=]+)=(.*)$/s.exec(line)?.slice(1) ?? []);
  return Object.fromEntries(
    entries.filter(([name]) => name && !SHELL_VARIABLES.includes(name)),
  ) as Record<string, string>;
}

/** The variables before the first module, and after each. */
export async function loadInSteps(
  modules: readonly string[],
  variables: Variables,
): Promise<Variables[]> {
  const args = ["--norc", "-c", SCRIPT, "bash", ...modules];
  const { status, stdout, stderr } = await captureProcess("bash", args, {
    variables,
    allowFailure: true,
  });
  const steps = stdout.split("\0\0").map(parseEnvironment);
  const [before, after] = [steps[0], steps[steps.length - 1]];
  // Old module commands report no failure.
  const loaded = after.LOADEDMODULES ?? "";
  const hadEffect = loaded !== (before.LOADEDMODULES ?? "") || loaded.includes(modules[0]);
  if (status !== 0 || !hadEffect) {
    const message = `Cannot load the module ${modules.join(", ")}.\n${stderr}`.trim();
    throw new TspackError("MODULE_LOAD_FAILED", message, {
      hint: "Run tspack in a shell where `module load` finds it, or correct `modules:` in packages.yaml.",
    });
  }
  return steps;
}

/** `variables` as they are after `module load`. */
export async function loadModules(
  modules: readonly string[],
  variables: Variables,
): Promise<Variables> {
  return modules.length === 0 ? variables : (await loadInSteps(modules, variables))[modules.length];
}
