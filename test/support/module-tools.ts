import { preparedPath } from "./requirements.ts";
import type { Sandbox } from "./sandbox.ts";
import { parseEnvironment } from "./shells.ts";

/** The folders of the tools' start-up files. */
export const ENVIRONMENT_MODULES = "/usr/share/modules/init";
export const LMOD = preparedPath("lmod/usr/share/lmod/lmod/init");

/** Each kind of module file with each tool that reads it. */
export const MODULE_TOOLS = [
  { system: "tcl", tool: "Environment Modules", init: ENVIRONMENT_MODULES },
  { system: "tcl", tool: "Lmod", init: LMOD },
  { system: "lmod", tool: "Lmod", init: LMOD },
] as const;

const BOOKKEEPING = /^(_|__?LMOD_|LMOD_|__MODULES_|MODULES_|_ModuleTable|_LMFILES_|LOADEDMODULES)/;

/** Runs `script` in bash with `module` defined and only `folders` on MODULEPATH. */
export function withModules(sandbox: Sandbox, init: string, folders: string[], script: string) {
  // Lmod drops repeated entries, which would pass for a change that an unload left behind.
  const PATH = [...new Set(sandbox.env.PATH.split(":"))].join(":");
  const start = `. ${init}/bash; unset MODULEPATH; module use "$@"`;
  const env = { LMOD_PAGER: "none", LMOD_IGNORE_CACHE: "1", LMOD_TERM_WIDTH: "500", PATH };
  return sandbox.spawn("bash", ["--norc", "-c", `${start}\n${script}`, "bash", ...folders], {
    env,
  });
}

/** The variables before `steps` and after each, less the tool's own. Every step must succeed. */
export async function variablesAfter(
  sandbox: Sandbox,
  init: string,
  folders: string[],
  steps: string[],
) {
  const dump = `env -0; printf '\\0\\0'`;
  const script = [dump, ...steps.map((step) => `${step} >&2 || exit; ${dump}`)].join("\n");
  const { exitCode, stdout, stderr } = await withModules(sandbox, init, folders, script);
  if (exitCode !== 0) throw new Error(`${steps.join("; ")} exited ${exitCode}\n${stderr}`);
  return stdout
    .split("\0\0\0")
    .slice(0, -1)
    .map((text) => Object.entries(parseEnvironment(text)))
    .map((entries) => Object.fromEntries(entries.filter(([name]) => !BOOKKEEPING.test(name))));
}
