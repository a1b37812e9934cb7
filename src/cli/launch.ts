/*
 * Starts the bundle with V8's compiled code from earlier runs of the same command. Compiling it
 * afresh takes longer than most commands do. A run that needs other modules adds their code.
 */
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { commandNames } from "./parser/command-names.build-time.ts";

declare const BUILD_ID: string;

type ModuleBody = (
  module: { exports: unknown },
  require: (id: string) => unknown,
  directory: string,
  evaluated: string[],
) => void;

const WEEK_IN_MILLISECONDS = 7 * 24 * 3600 * 1000;

const { HOME, XDG_CACHE_HOME } = process.env;
// Per user, never below a shared instance root: V8 runs what it finds there.
const cacheHome = XDG_CACHE_HOME || (HOME && join(HOME, ".cache"));
const cacheDirectory =
  cacheHome && join(cacheHome, "tspack", "code", `${BUILD_ID}-${process.version}-${process.arch}`);
const command = process.argv.slice(2).find((word) => commandNames.includes(word)) ?? "main";
const distDirectory = import.meta.dirname;
const nodeRequire = createRequire(join(distDirectory, "cli.cjs"));
const modules = new Map<string, { exports: unknown }>();
const scripts = new Map<string, Script>();
const evaluated: string[] = [];
/** The modules that the runs behind the cache have evaluated. */
let covered = new Set<string>();
let isIncomplete = false;

/** A file has a line that names those modules, and then V8's data. */
function readCache(path: string): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    const end = bytes.indexOf("\n");
    if (scripts.size === 0) covered = new Set(bytes.toString("latin1", 0, end).split(" "));
    return bytes.subarray(end + 1);
  } catch {
    return undefined;
  }
}

function load(id: string): unknown {
  if (!id.startsWith("./")) return nodeRequire(id);
  let module = modules.get(id);
  if (module) return module.exports;
  modules.set(id, (module = { exports: {} }));
  const filename = join(distDirectory, id);
  const cachePath =
    cacheDirectory && join(cacheDirectory, `${command}-${id.slice(2).replaceAll("/", "-")}.v8`);
  const cachedData = cachePath ? readCache(cachePath) : undefined;
  const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  if (cachePath) scripts.set(cachePath, script);
  isIncomplete ||= !cachedData || script.cachedDataRejected === true;
  (script.runInThisContext() as ModuleBody)(module, load, distDirectory, evaluated);
  return module.exports;
}

function removeOldBuilds(current: string): void {
  for (const name of readdirSync(dirname(current))) {
    const path = join(dirname(current), name);
    if (path !== current && Date.now() - statSync(path).mtimeMs > WEEK_IN_MILLISECONDS) {
      rmSync(path, { recursive: true, force: true });
    }
  }
}

// At exit the cache also holds the functions that were compiled along the way.
process.once("exit", () => {
  if (!cacheDirectory || (!isIncomplete && evaluated.every((name) => covered.has(name)))) return;
  try {
    // Under sudo HOME may be another user's, who could then neither trust nor remove these files.
    if (HOME && !XDG_CACHE_HOME && statSync(HOME).uid !== process.getuid?.()) return;
    const names = Buffer.from(`${[...new Set([...covered, ...evaluated])].join(" ")}\n`);
    for (const [path, script] of scripts)
      writeFileAtomic(path, Buffer.concat([names, script.createCachedData()]), {
        durable: false,
        mode: 0o600,
      });
    removeOldBuilds(cacheDirectory);
  } catch {
    // A cache that cannot be written only costs time.
  }
});

load("./cli.cjs");
