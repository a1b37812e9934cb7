/*
 * Runs the chunks of dist/cli.cjs that a command imports, with V8's compiled code from earlier runs
 * of that command. Compiling afresh takes longer than most commands do.
 */
import { openSync, readSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { codeCachePath, readCodeCache, writeCodeCache } from "./code-cache.ts";
import { TUNING_EVENT } from "./engine-tuning.ts";
import { commandNames } from "./parser/command-names.build-time.ts";

/** From scripts/build-command-line.ts. The first chunks are the libraries. */
declare const BUNDLE: { id: string; main: number; libraries: string[]; offsets: number[] };

const directory = import.meta.dirname;
const filename = join(directory, "cli.cjs");
const fileUrl = `file://${encodeURI(filename)}`;
// Kept open, so that a long command survives an upgrade of tspack.
const bundle = openSync(filename, "r");

const command = process.argv.slice(2).find((word) => commandNames.includes(word)) ?? "main";
const cachePath = codeCachePath(BUNDLE.id, command);
const cached = readCodeCache(cachePath);
const modules: { exports: object }[] = [];
// V8 takes its data only under the flags that it was made under, so tuned flags have entries apart.
const [usual, tuned] = [new Map<number, Script>(), new Map<number, Script>()];
let scripts = usual;
const entryOf = (chunk: number): number => (scripts === tuned ? ~chunk : chunk);
let isCacheLacking = false;

function loadChunk(chunk: number): object {
  if (modules[chunk]) return modules[chunk].exports;
  const module = (modules[chunk] = { exports: {} });
  const source = Buffer.allocUnsafe(BUNDLE.offsets[chunk + 1] - BUNDLE.offsets[chunk]);
  readSync(bundle, source, 0, source.length, BUNDLE.offsets[chunk]);
  const script = new Script(source.toString("latin1"), {
    filename: `${filename}#${chunk}`,
    cachedData: cached.get(entryOf(chunk)),
  });
  scripts.set(chunk, script);
  isCacheLacking ||= script.cachedDataRejected !== false;
  const run = script.runInThisContext() as (...given: unknown[]) => void;
  run(module, module.exports, load, load, loadLater, directory, filename, fileUrl);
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
function takeCompiledCode(): void {
  if (!isCacheLacking) return;
  for (const [chunk, script] of scripts) cached.set(entryOf(chunk), script.createCachedData());
}

process.on(TUNING_EVENT, (isTuned: boolean) => {
  if (scripts === tuned) takeCompiledCode();
  scripts = isTuned ? tuned : usual;
});
process.once("exit", () => {
  takeCompiledCode();
  if (isCacheLacking) writeCodeCache(cachePath, cached);
});

loadChunk(BUNDLE.main);
