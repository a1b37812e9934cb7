import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { resolveHostAliases } from "../spec/host.ts";
import { parseSpecArguments } from "../spec/parse.ts";
import { specFromJson } from "../spec/spec-json.ts";
import { Spec } from "../spec/spec.ts";
import { messageOf, TspackError } from "../system/errors.ts";
import type { Context } from "./context.ts";

function readSpecFile(context: Context, path: string): ConcreteSpec {
  const file = resolve(context.workingDirectory, path);
  try {
    return specFromJson(JSON.parse(readFileSync(file, "utf8")));
  } catch (error) {
    const hint = error instanceof TspackError ? error.hint : undefined;
    throw new TspackError("INVALID_SPEC_FILE", messageOf(error), { source: { file }, hint });
  }
}

function parseArguments(context: Context, words: readonly string[]) {
  const files: ConcreteSpec[] = [];
  const specs = parseSpecArguments(words, {
    readSpecFile(path) {
      const root = readSpecFile(context, path);
      files.push(root);
      return new Spec({ name: root.name, hash: root.hash });
    },
  });
  return { specs, files };
}

/** The specs on a command line. A spec file becomes the name and hash of its root. */
export function specsFromArguments(context: Context, words: readonly string[]): Spec[] {
  return parseArguments(context, words).specs.map((spec) => resolveHostAliases(spec));
}

/** The graphs in the spec files that a command line names. */
export function specFilesIn(context: Context, words: readonly string[]): ConcreteSpec[] {
  return parseArguments(context, words).files;
}
