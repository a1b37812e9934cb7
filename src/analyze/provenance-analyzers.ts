/* The analyzers that read what a build left in the prefix's .spack folder. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isSecretName, redactor } from "../build/secret-variables.ts";
import { ENVIRONMENT_HEADER } from "../store/environment-record.ts";
import type { Analyzer } from "./analyzer.ts";

function recorded(prefix: string, name: string): string | undefined {
  const path = join(prefix, ".spack", name);
  return existsSync(path) ? readFileSync(path, "utf8") : undefined;
}

/** `export A=b;` as tspack writes it, or Spack's `A=b; export A`, which it may comment out. */
const ASSIGNMENT =
  /^(#?)(?:export )?([A-Za-z_]\w*)=((?:'[^']*'|"'"|\\'|[^\s;'"\\])*)(?:"\$\{\2:\+.\$\2\}")?;(?: export \2)?$/gm;

const unquoted = (word: string): string =>
  word.replace(/'([^']*)'|"'"|\\'/g, (_, inside?: string) => inside ?? "'");

/** Reads a build's environment script without running it. */
export function variablesIn(script: string): Record<string, string> {
  return Object.fromEntries(
    [...script.matchAll(ASSIGNMENT)]
      .filter(([, comment]) => comment === "")
      .map(([, , name, word]) => [name, unquoted(word)]),
  );
}

const SET_BY_BUILDS = /^(SPACK_\w+|\w*(PATH|FLAGS)|(MPI)?(CC|CXX|FC|F77|F90)|LC_ALL)$/;

export const installFiles: Analyzer = {
  name: "install_files",
  description: "Each installed file, with its mode, size and checksum",
  run: ({ prefix }): unknown => JSON.parse(recorded(prefix, "install_manifest.json") ?? "null"),
};

export const environmentVariables: Analyzer = {
  name: "environment_variables",
  description: "The variables that tspack and the recipes set for the build",
  run({ prefix, variables }) {
    const script = recorded(prefix, "spack-build-env.txt");
    if (script === undefined) return undefined;
    const built = Object.entries(variablesIn(script));
    // Spack records the whole session, of which only what a build sets is taken.
    const isOwn = (name: string): boolean =>
      !isSecretName(name) && (script.startsWith(ENVIRONMENT_HEADER) || SET_BY_BUILDS.test(name));
    const ofBuild = redactor(Object.fromEntries(built.filter(([name]) => !isOwn(name))));
    const ofUser = redactor(variables);
    return Object.fromEntries(
      built.filter(([name]) => isOwn(name)).map(([name, value]) => [name, ofUser(ofBuild(value))]),
    );
  },
};

export const configureArguments: Analyzer = {
  name: "config_args",
  description: "The recipe's arguments to configure, cmake or meson",
  run: ({ prefix, variables }) =>
    redactor(variables)(recorded(prefix, "spack-configure-args.txt") ?? "").trim() || undefined,
};
