/* A folder laid out like a checkout of Spack, for tools that run `$SPACK_ROOT/bin/spack`. */
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Context } from "../../context/context.ts";
import { quote } from "../../shell/quote.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { TspackError } from "../../system/errors.ts";
import { packageRoot } from "../../system/package-root.ts";

const MARK = "# Written by `tspack spack-root`.";

const isOurs = (file: string): boolean =>
  existsSync(file) && readFileSync(file, "latin1").includes(MARK);

export const isSpackRoot = (folder: string): boolean => isOurs(join(folder, "bin", "spack"));

/** Each finds the folder from its own path where the shell tells that, so that a clone is a root too. */
function filesOf(root: string): Record<string, string[]> {
  const own = (path: string): string => join(packageRoot, "share/spack", path);
  const program = (name: string): string[] => [
    'here=$(readlink -f -- "$0")',
    "SPACK_ROOT=${here%/bin/*}",
    `export SPACK_ROOT TSPACK_HOME="$SPACK_ROOT" TSPACK_NODE=${quote(process.execPath)}`,
    `exec ${quote(own(`bin/${name}`))} "$@"`,
  ];
  return {
    "bin/spack": program("spack"),
    "bin/spack-python": program("spack-python"),
    "share/spack/setup-env.sh": [
      "SPACK_ROOT=${BASH_SOURCE:-${ZSH_VERSION:+$0}}",
      `[ -n "$SPACK_ROOT" ] || SPACK_ROOT=${quote(join(root, "share/spack/setup-env.sh"))}`,
      'SPACK_ROOT=$(readlink -f -- "$SPACK_ROOT")',
      "SPACK_ROOT=${SPACK_ROOT%/share/spack/*}",
      `export SPACK_ROOT TSPACK_HOME="$SPACK_ROOT" TSPACK_ROOT=${quote(packageRoot)}`,
      '. "$TSPACK_ROOT/share/spack/setup-env.sh"',
    ],
    "share/spack/setup-env.fish": [
      "set -gx SPACK_ROOT (builtin realpath (dirname (status filename))/../..)",
      "set -gx TSPACK_HOME $SPACK_ROOT",
      `source ${quote(own("setup-env.fish"), "fish")}`,
    ],
    "share/spack/setup-env.csh": [
      `setenv SPACK_ROOT ${quote(root, "csh")}`,
      "setenv TSPACK_HOME $SPACK_ROOT:q",
      `setenv TSPACK_ROOT ${quote(packageRoot, "csh")}`,
      "source $TSPACK_ROOT:q/share/spack/setup-env.csh",
    ],
    "etc/spack/defaults/README": ["# The files here are the config scope `defaults`."],
    "lib/spack/spack/config.py": ["# Nothing runs this file. uberenv stops if it cannot open it."],
  };
}

/** Writes the folder, or brings its scripts up to date, and returns its path. */
export function writeSpackRoot({ workingDirectory }: Context, folder: string): string {
  const root = resolve(workingDirectory, folder);
  const files = Object.entries(filesOf(root));
  for (const path of files.map(([name]) => join(root, name))) {
    if (existsSync(path) && !isOurs(path)) {
      throw new TspackError("FILE_EXISTS", `${path} exists, and tspack did not write it.`, {
        hint: "Name another folder. To share a Spack's store and config, set TSPACK_HOME to it.",
      });
    }
  }
  for (const [name, lines] of files) {
    const isProgram = name.startsWith("bin/");
    const text = [...(isProgram ? ["#!/bin/sh"] : []), MARK, ...lines, ""].join("\n");
    writeFileAtomic(join(root, name), text, isProgram ? { mode: 0o755 } : {});
  }
  return root;
}
