/* The analyzers that read a package's programs and shared libraries. Results are keyed by path. */
import { mkdirSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { binariesIn, type Binary } from "../elf/binary.ts";
import { readSymbols, type DynamicSymbol } from "../elf/symbols.ts";
import { messageOf, TspackError } from "../system/errors.ts";
import { captureProcess } from "../system/process.ts";
import type { Analyzer, Subject } from "./analyzer.ts";

/** One file that cannot be read does not cost the results of the others. */
async function byBinary(
  { node, prefix, signal, warn }: Subject,
  describe: (binary: Binary, path: string) => Promise<object> | object,
): Promise<Record<string, object> | undefined> {
  // An external's prefix may be /usr, where nothing tells its files from the rest.
  const binaries = node.external ? [] : binariesIn(prefix, warn);
  const results: [string, object][] = [];
  for (const binary of binaries.filter(({ isDynamic }) => isDynamic)) {
    const path = relative(prefix, binary.path);
    try {
      results.push([path, await describe(binary, path)]);
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof TspackError)) throw error;
      warn(`${binary.path} is left out. ${messageOf(error)}`);
    }
  }
  return results.length > 0 ? Object.fromEntries(results) : undefined;
}

const plain = ({ name, version, type, weak }: DynamicSymbol): object => ({
  name,
  version: version ?? null,
  type,
  weak,
});

export const symbols: Analyzer = {
  name: "symbols",
  description: "What each program and shared library exports and needs",
  run: (subject) =>
    byBinary(subject, ({ path, soname, needed }) => {
      const { exports, needs } = readSymbols(path);
      return {
        soname: soname ?? null,
        libraries: needed,
        exports: exports.map(plain),
        needs: needs.map(plain),
      };
    }),
};

export const libabigail: Analyzer = {
  name: "libabigail",
  description: "The binary interface of each program and shared library, as abidw's XML",
  requires: "abidw",
  run: (subject) =>
    byBinary(subject, async (binary, path) => {
      const { folder, variables, signal } = subject;
      const xml = join(dirname(path), `spack-analyzer-libabigail-${basename(path)}.xml`);
      mkdirSync(join(folder, dirname(xml)), { recursive: true });
      const args = ["--out-file", join(folder, xml), binary.path];
      // It would ask those servers for missing debug information.
      const offline = { ...variables, DEBUGINFOD_URLS: undefined };
      await captureProcess("abidw", args, { variables: offline, signal });
      return { xml };
    }),
};
