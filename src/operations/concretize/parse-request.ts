import { statSync } from "node:fs";
import { resolve } from "node:path";
import { readToolchains } from "../../config/toolchains.ts";
import { parseYaml } from "../../config/yaml/parse.ts";
import { toValue } from "../../config/yaml/tree.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { resolveHostAliases } from "../../spec/host.ts";
import { parseSpecArguments } from "../../spec/parse.ts";
import { specFromJson } from "../../spec/spec-json.ts";
import { Spec } from "../../spec/spec.ts";
import { expandToolchains } from "../../spec/toolchain.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { readText } from "../../system/read-text.ts";
import type { Context } from "../../context/context.ts";
import { configOf } from "../../context/config.ts";

const HINT = "`tspack spec --json SPEC > spec.json` writes a spec file.";

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function readSpecFile(file: string): ConcreteSpec {
  if (!isFile(file)) {
    throw new TspackError("NO_SPEC_FILE", `There is no spec file ${file}.`, { hint: HINT });
  }
  const text = readText(file);
  try {
    return specFromJson(file.endsWith(".json") ? JSON.parse(text) : toValue(parseYaml(text, file)));
  } catch (error) {
    if (error instanceof SyntaxError) {
      const message = `This is not valid JSON: ${error.message}`;
      throw new TspackError("INVALID_SPEC_DATA", message, { source: { file }, hint: HINT });
    }
    if (!(error instanceof TspackError) || error.source) throw error;
    throw new TspackError(error.code, error.message, { source: { file }, hint: error.hint });
  }
}

function parseArguments(
  { workingDirectory }: Context,
  words: readonly string[],
): { specs: Spec[]; files: ConcreteSpec[] } {
  const files: ConcreteSpec[] = [];
  const specIn = (path: string): Spec => {
    const root = readSpecFile(resolve(workingDirectory, path));
    files.push(root);
    return new Spec({ name: root.name, hash: root.hash });
  };
  // The grammar knows only tidy paths with a slash, but any word that names a file should do.
  const namesFile = (word: string): boolean =>
    /\.(?:json|yaml)$/.test(word) && isFile(resolve(workingDirectory, word));
  const texts = words.map((word) => (namesFile(word) ? specIn(word).toString() : word));
  return { specs: parseSpecArguments(texts, { readSpecFile: specIn }), files };
}

/** Only a spec with a `%` can name a toolchain, so the others need no config. */
const hasDirectEdge = ({ edges }: Spec): boolean =>
  edges.some((edge) => edge.direct || hasDirectEdge(edge.spec));

/** The specs on a command line. A spec file becomes the name and hash of its root. */
export function specsFromArguments(context: Context, words: readonly string[]): Spec[] {
  return parseArguments(context, words).specs.map((spec) =>
    resolveHostAliases(
      hasDirectEdge(spec) ? expandToolchains(spec, readToolchains(configOf(context))) : spec,
    ),
  );
}

/** For a command that takes one spec. `example` is a right use of it, without "tspack". */
export function onlySpec(context: Context, words: readonly string[], example: string): Spec {
  const specs = specsFromArguments(context, words);
  if (specs.length === 1) return specs[0];
  throw usageError(`Give one spec, not ${specs.length}.`, `For example: tspack ${example}`);
}

/** The graphs in the spec files that a command line names. */
export function specFilesIn(context: Context, words: readonly string[]): ConcreteSpec[] {
  return parseArguments(context, words).files;
}
