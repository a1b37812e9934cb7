import { existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Variables } from "../../shell/modification.ts";
import { cacheNameFor, readJsonCache, writeJsonCache } from "../../system/cache-file.ts";
import { stampOf } from "../file-stamp.ts";

export interface Libc {
  readonly name: "glibc" | "musl";
  readonly version: string;
  readonly prefix: string;
}

/** It holds while the compiler and its dynamic loader are the files that they were. */
interface CachedLibc {
  readonly loader: string;
  readonly stamp: string;
  readonly libc: Libc;
}

const stampOfAll = (...paths: string[]): string => paths.map(stampOf).join(" ");

/** Both output streams, whatever the exit status; empty if the program cannot run. */
async function outputOf(
  program: string,
  args: readonly string[],
  given: Variables,
): Promise<string> {
  const { captureProcess } = await import("../../system/process.ts");
  const variables = { ...given, LC_ALL: "C" };
  return captureProcess(program, args, { variables, allowFailure: true }).then(
    ({ stdout, stderr }) => stdout + stderr,
    () => "",
  );
}

/** The loader that the compiler's programs would name, read from a link line that is not run. */
async function loaderOfCompiler(
  compiler: string,
  variables: Variables,
): Promise<string | undefined> {
  const plan = await outputOf(compiler, ["-###", "/dev/null"], variables);
  return [...plan.matchAll(/-dynamic-linker"?[ =]"?([^\s"]+)/g)].at(-1)?.[1];
}

function loaderOfThisProcess(): string | undefined {
  if (!existsSync("/proc/self/maps")) return undefined;
  return /\s(\/\S*\/ld(?:64)?[-.][^/\s]*)$/m.exec(readFileSync("/proc/self/maps", "utf8"))?.[1];
}

async function libcOfLoader(loader: string, variables: Variables): Promise<Libc | undefined> {
  if (!existsSync(loader)) return undefined;
  const folder = dirname(realpathSync(loader));
  // Debian adds a level for the architecture: lib/x86_64-linux-gnu.
  const libraryFolder = [folder, dirname(folder)].find((path) => /^lib(64)?$/.test(basename(path)));
  if (libraryFolder === undefined) return undefined;
  const prefix = dirname(libraryFolder);

  const banner = await outputOf(loader, ["--version"], variables);
  const musl = /^musl libc[^]*^Version (\S+)/m.exec(banner)?.[1];
  if (musl) return { name: "musl", version: musl, prefix };
  const glibc = /release version (\d+(?:\.\d+)+)/.exec(banner)?.[1];
  if (glibc) return { name: "glibc", version: glibc, prefix };

  // Before 2.33 the loader has no --version.
  const home = prefix === "/" && !existsSync("/bin/ldd") ? "/usr" : prefix;
  const version = /^ldd \(.*\) (\d\S*)/.exec(
    await outputOf(join(home, "bin", "ldd"), ["--version"], variables),
  )?.[1];
  return version === undefined ? undefined : { name: "glibc", version, prefix: home };
}

const NO_VARIABLES: Variables = {};

const isSystemCompiler = (path: string): boolean =>
  dirname(path) === "/usr/bin" && existsSync(path) && !realpathSync(path).endsWith("/ccache");

/**
 * The C library that a compiler links to. It is the machine's own when no compiler is named, or
 * when the compiler does not tell. There is none on macOS. A repeated call starts no process.
 */
export async function libcOf(
  compilerPath: string | undefined,
  cacheDirectory: string,
  variables: Variables,
): Promise<Libc | undefined> {
  if (process.platform !== "linux") return undefined;
  const program = compilerPath ?? process.execPath;
  // A wrapper such as ccache or Cray's cc chooses the real compiler by these.
  const { PATH, LOADEDMODULES } =
    compilerPath && !isSystemCompiler(compilerPath) ? variables : NO_VARIABLES;
  const key = JSON.stringify([program, PATH, LOADEDMODULES]);
  const file = join(cacheDirectory, "tspack", "libc", `${cacheNameFor(key)}.json`);
  const known = readJsonCache<CachedLibc>(file, key);
  if (known && known.stamp === stampOfAll(program, known.loader)) return known.libc;

  const named = compilerPath && (await loaderOfCompiler(compilerPath, variables));
  const loader = named || loaderOfThisProcess();
  const libc = loader === undefined ? undefined : await libcOfLoader(loader, variables);
  if (loader === undefined || libc === undefined) return undefined;
  // A compiler that is silent today, as without its licence server, may answer tomorrow.
  if (named || !compilerPath)
    writeJsonCache(file, key, { loader, libc, stamp: stampOfAll(program, loader) });
  return libc;
}
