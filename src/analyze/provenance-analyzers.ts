/* The analyzers that read what a build left in the prefix's .spack folder. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isSecretName, redactor } from "../build/secret-variables.ts";
import type { Analyzer } from "./analyzer.ts";

function recorded(prefix: string, name: string): string | undefined {
  const path = join(prefix, ".spack", name);
  return existsSync(path) ? readFileSync(path, "utf8") : undefined;
}

/** `export A=b;` as tspack writes it, or Spack's `A=b; export A`, which it may comment out. */
const ASSIGNMENT =
  /^(#?)(?:export )?([A-Za-z_]\w*)=((?:'[^']*'|"'"|\\'|[^\s;'"\\])*);(?: export \2)?$/gm;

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

export const installFiles: Analyzer = {
  name: "install_files",
  description: "Each installed file, with its mode, size and checksum",
  run: ({ prefix }): unknown => JSON.parse(recorded(prefix, "install_manifest.json") ?? "null"),
};

export const environmentVariables: Analyzer = {
  name: "environment_variables",
  description: "The variables that the build ran with, except for secrets",
  run({ prefix, variables }) {
    const script = recorded(prefix, "spack-build-env.txt");
    if (script === undefined) return undefined;
    // Spack records secrets too, and one may also be part of a harmless variable's value.
    const built = variablesIn(script);
    const [ofBuild, ofUser] = [redactor(built), redactor(variables)];
    return Object.fromEntries(
      Object.entries(built)
        .filter(([name]) => !isSecretName(name))
        .map(([name, value]) => [name, ofUser(ofBuild(value))]),
    );
  },
};

export const configureArguments: Analyzer = {
  name: "config_args",
  description: "The recipe's arguments to configure, cmake or meson",
  run: ({ prefix, variables }) =>
    redactor(variables)(recorded(prefix, "spack-configure-args.txt") ?? "").trim() || undefined,
};
