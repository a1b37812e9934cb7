/*
 * Runs the chunks of dist/cli.cjs that a command imports, with V8's compiled code from earlier runs
 * of that command. Compiling afresh takes longer than most commands do.
 */
import { openSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Script } from "node:vm";
import { codeCachePath, readCodeCache, writeCodeCache } from "./code-cache.ts";
import { commandNames } from "./parser/command-names.build-time.ts";

/** From scripts/build-command-line.ts. The first chunks are the libraries. */
declare const BUNDLE: { id: string; main: number; libraries: string[]; offsets: number[] };

const directory = import.meta.dirname;
const filename = join(directory, "cli.cjs");
const fileUrl = `file://${encodeURI(filename)}`;
// Kept open, so that a long command survives an upgrade of tspack.
const bundle = openSync(filename, "r");
const nodeRequire = createRequire(filename);

const command = process.argv.slice(2).find((word) => commandNames.includes(word)) ?? "main";
const cachePath = codeCachePath(BUNDLE.id, command);
const cached = readCodeCache(cachePath);
const modules: { exports: object }[] = [];
const scripts = new Map<number, Script>();
let isCacheLacking = false;

function loadChunk(chunk: number): object {
  if (modules[chunk]) return modules[chunk].exports;
  const module = (modules[chunk] = { exports: {} });
  const source = Buffer.allocUnsafe(BUNDLE.offsets[chunk + 1] - BUNDLE.offsets[chunk]);
  readSync(bundle, source, 0, source.length, BUNDLE.offsets[chunk]);
  const script = new Script(source.toString("latin1"), {
    filename: `${filename}#${chunk}`,
    cachedData: cached.get(chunk),
  });
  scripts.set(chunk, script);
  isCacheLacking ||= script.cachedDataRejected !== false;
  const run = script.runInThisContext() as (...given: unknown[]) => void;
  run(module, module.exports, load, load, loadLater, directory, filename, fileUrl);
  return module.exports;
}

function load(key: number | string): object {
  const chunk = typeof key === "number" ? key : BUNDLE.libraries.indexOf(key);
  return chunk >= 0 ? loadChunk(chunk) : (nodeRequire(key as string) as object);
}

/** As import() does, it gives a CommonJS module as its own default export. */
async function loadLater(key: number | string): Promise<object> {
  const loaded = load(key);
  const isOwn = typeof key === "number" && key >= BUNDLE.libraries.length;
  return isOwn ? loaded : (Object.create(loaded, { default: { value: loaded } }) as object);
}

// At exit V8's data also holds the functions that were compiled along the way.
process.once("exit", () => {
  if (!isCacheLacking) return;
  for (const [chunk, script] of scripts) cached.set(chunk, script.createCachedData());
  writeCodeCache(cachePath, cached);
});

loadChunk(BUNDLE.main);
