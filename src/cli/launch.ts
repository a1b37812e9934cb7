/*
 * Runs the chunks of dist/cli.cjs that a command imports, with V8's compiled code from earlier runs
 * of that command. Compiling afresh takes longer than most commands do. Each script has a price of
 * its own, so a chunk and all the new ones that it imports are compiled as one.
 */
import { openSync, readSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { codeCacheFolder, readCachedCode, writeCachedCode } from "./code-cache.ts";
import { TUNING_EVENT } from "./engine-tuning.ts";
import { commandNames } from "./parser/command-names.build-time.ts";

type Range = [start: number, length: number];
type ChunkTable = { range: Range; imports: number[] }[];

/** From scripts/build-command-line.ts. The first chunks are the libraries. */
declare const BUNDLE: { id: string; main: number; libraries: string[]; table: Range };

const directory = import.meta.dirname;
const filename = join(directory, "cli.cjs");
const fileUrl = `file://${encodeURI(filename)}`;
// Kept open, so that a long command survives an upgrade of tspack.
const bundle = openSync(filename, "r");
let table: ChunkTable | undefined;

const command = process.argv.slice(2).find((word) => commandNames.includes(word)) ?? "main";
const cacheFolder = codeCacheFolder(BUNDLE.id, command);
const functions: Record<number, ((...given: unknown[]) => void) | undefined> = {};
const modules: { exports: object }[] = [];
// V8 takes its data only under the flags that it was made under, so tuned flags have files apart.
const scripts: { name: string; source: string; script: Script; isTuned: boolean }[] = [];
let isTuned = false;
let isCacheLacking = false;

function readBundle([start, length]: Range): string {
  const bytes = Buffer.allocUnsafe(length);
  readSync(bundle, bytes, 0, length, start);
  return bytes.toString("latin1");
}

/** An object with the function of this chunk, and of each below it that has none yet. */
function sourceFrom(first: number): string {
  const chunks = (table ??= JSON.parse(readBundle(BUNDLE.table)) as ChunkTable);
  const wanted = new Set([first]);
  for (const chunk of wanted)
    for (const other of chunks[chunk].imports) if (!functions[other]) wanted.add(other);
  return `({${[...wanted].map((chunk) => `${chunk}:${readBundle(chunks[chunk].range)}`).join()}})`;
}

function compile(chunk: number): void {
  const name = isTuned ? `${chunk}-tuned` : `${chunk}`;
  const { source, data } = readCachedCode(cacheFolder, name) ?? { source: sourceFrom(chunk) };
  const script = new Script(source, { filename: `${filename}#${chunk}`, cachedData: data });
  scripts.push({ name, source, script, isTuned });
  isCacheLacking ||= script.cachedDataRejected !== false;
  Object.assign(functions, script.runInThisContext());
}

function loadChunk(chunk: number): object {
  if (modules[chunk]) return modules[chunk].exports;
  if (!functions[chunk]) compile(chunk);
  const module = (modules[chunk] = { exports: {} });
  functions[chunk]?.(module, module.exports, load, load, loadLater, directory, filename, fileUrl);
  return module.exports;
}

function load(key: number | string): object {
  const chunk = typeof key === "number" ? key : BUNDLE.libraries.indexOf(key);
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- chunks import synchronously
  return chunk >= 0 ? loadChunk(chunk) : (require(key as string) as object);
}

/** As import() does, it gives a CommonJS module as its own default export. */
async function loadLater(key: number | string): Promise<object> {
  const loaded = load(key);
  const isOwn = typeof key === "number" && key >= BUNDLE.libraries.length;
  return isOwn ? loaded : (Object.create(loaded, { default: { value: loaded } }) as object);
}

/** As late as the flags allow, so that the data holds the functions compiled along the way. */
function saveCompiledCode(): void {
  if (!isCacheLacking) return;
  const compiled = scripts
    .filter((one) => one.isTuned === isTuned)
    .map(({ name, source, script }) => ({ name, source, data: script.createCachedData() }));
  writeCachedCode(cacheFolder, compiled);
}

process.on(TUNING_EVENT, (willBeTuned: boolean) => {
  if (isTuned) saveCompiledCode();
  isTuned = willBeTuned;
});
process.once("exit", saveCompiledCode);

loadChunk(BUNDLE.main);
