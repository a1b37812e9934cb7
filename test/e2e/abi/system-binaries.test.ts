import { readFileSync, realpathSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { SymbolGraph } from "../../../src/elf/graph/symbol-graph.ts";
import { symbolsByReadelf, symbolsByReader } from "../../elf/support.ts";
import { hasTools } from "../../support/requirements.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { systemBinaries } from "../../support/system-binaries.ts";

const COUNT = Number(process.env.TSPACK_TEST_BINARIES ?? 320);

const captures = (text: string, pattern: RegExp) =>
  [...text.matchAll(pattern)].map((match) => match.slice(1).filter(Boolean).join(" "));
const distinct = (items: string[]) => [...new Set(items)].sort();

describe.runIf(hasTools("ldd", "readelf"))("the system's binaries", () => {
  const sandbox = new Sandbox();
  let paths: string[];
  let graphs: SymbolGraph[];
  beforeAll(async () => {
    paths = systemBinaries(COUNT);
    graphs = JSON.parse(await sandbox.tspack("elf", "graph", "--json", ...paths));
    expect(graphs.map(({ path }) => path)).toEqual(paths);
    expect(paths.length).toBeGreaterThanOrEqual(300);
  });
  afterAll(() => sandbox.remove());

  /** What a command prints for each binary, which it gets as $file. */
  async function outputsOf(command: string, files = paths): Promise<string[]> {
    const script = `for file; do echo "=====" ; ${command} 2>&1; done > output`;
    await sandbox.spawn("sh", ["-c", script, "sh", ...files]);
    return readFileSync(sandbox.path("output"), "utf8").split("=====\n").slice(1);
  }

  it("load the libraries that ldd -r lists, and lack the symbols that it misses", async () => {
    (await outputsOf('ldd -r "$file"')).forEach((output, index) => {
      const { path, libraries, missingLibraries, missingSymbols } = graphs[index];
      const isLoader = (one: string) => /\/ld(64)?[-.][^/]*$/.test(one);
      expect
        .soft(
          libraries.map((one) => one.path).filter((one) => !isLoader(one)),
          path,
        )
        .toEqual(captures(output, /^\t(?:\S+ => )?(\/\S+) \(/gm).filter((one) => !isLoader(one)));
      expect
        .soft(distinct(missingLibraries.map(({ name }) => name)), path)
        .toEqual(distinct(captures(output, /^\t(\S+) => not found/gm)));
      expect
        .soft(distinct(missingSymbols.map(({ name, neededBy }) => `${name} ${neededBy}`)), path)
        .toEqual(distinct(captures(output, /^undefined symbol: ([^\s,]+).*\t\((.*)\)/gm)));
    });
  });

  it("bind each symbol to the library that the loader binds it to", async () => {
    const command = 'LD_DEBUG=bindings ldd -r "$file" 2>&1 | grep -F "binding file $file "';
    const sample = graphs.filter((_, index) => index % 4 === 0);
    let compared = 0;
    (
      await outputsOf(
        command,
        sample.map(({ path }) => path),
      )
    ).forEach((output, index) => {
      const bound = new Map<string, Set<string>>();
      for (const [, provider, name, version] of output.matchAll(
        / to (\S+) .* `(.*)'(?: \[(.*)\])?/g,
      )) {
        const key = `${name}@${version ?? null}`;
        bound.set(key, (bound.get(key) ?? new Set()).add(realpathSync.native(provider)));
      }
      const { path, symbols } = sample[index];
      const wrong = symbols.filter(({ name, version, provider }) => {
        // A symbol that no relocation uses is never looked up.
        const providers = bound.get(`${name}@${version}`);
        if (providers) compared++;
        return providers && !(provider && providers.has(realpathSync.native(provider)));
      });
      expect.soft(wrong, path).toEqual([]);
    });
    expect(compared).toBeGreaterThan(
      0.95 * sample.flatMap(({ symbols }) => symbols).filter((one) => one.provider).length,
    );
  });

  it("have the symbols, versions and sonames that readelf shows", async () => {
    (await outputsOf('readelf -W -d --dyn-syms "$file"')).forEach((output, index) => {
      const { path, soname } = graphs[index];
      expect
        .soft(symbolsByReader(path).join("\n") === symbolsByReadelf(output).join("\n"), path)
        .toBe(true);
      expect.soft(soname, path).toBe(captures(output, /soname: \[(.*)\]/g).at(0) ?? null);
    });
  });
});
