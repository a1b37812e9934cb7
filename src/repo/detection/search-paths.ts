import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import type { Variables } from "../../shell/modification.ts";
import { isExecutable } from "../../system/is-executable.ts";

const STANDARD_LIBRARY_FOLDERS = ["/lib", "/lib64", "/usr/lib", "/usr/lib64"];

/** Empty for a folder that cannot be read, as entries of PATH often are. */
export function namesIn(directory: string): string[] {
  try {
    return readdirSync(directory).sort();
  } catch {
    return [];
  }
}

/** The program that a shell would run for this name or path. */
export function findOnPath(program: string, { PATH }: Variables): string | undefined {
  const folders = program.includes("/") ? [""] : (PATH?.split(delimiter) ?? []);
  return folders.map((folder) => resolve(folder, program)).find(isExecutable);
}

/** Each folder once, under its real name if that is listed too: /usr/bin rather than /bin. */
function distinctFolders(folders: readonly string[]): string[] {
  const byRealPath = new Map<string, string>();
  for (const folder of folders.map((path) => resolve(path))) {
    if (!existsSync(folder) || !statSync(folder).isDirectory()) continue;
    const real = realpathSync(folder);
    if (!byRealPath.has(real) || real === folder) byRealPath.set(real, folder);
  }
  return [...byRealPath.values()];
}

function foldersIn(variable: string | undefined): string[] {
  return (variable ?? "").split(delimiter).filter(isAbsolute);
}

/** The folders that ld.so.conf names. Its includes have a `*` only in the file name. */
function loaderFolders(file: string, visited = new Set<string>()): string[] {
  if (visited.has(file) || !existsSync(file)) return [];
  visited.add(file);
  const lines = readFileSync(file, "utf8").replace(/#.*/g, "").split("\n");
  return lines.flatMap((line) => {
    const included = /^\s*include\s+(\S+)/.exec(line)?.[1];
    if (included === undefined) return isAbsolute(line.trim()) ? [line.trim()] : [];
    const pattern = resolve(dirname(file), included);
    const [start, end] = basename(pattern).split("*");
    return namesIn(dirname(pattern))
      .filter((name) =>
        end === undefined ? name === start : name.startsWith(start) && name.endsWith(end),
      )
      .flatMap((name) => loaderFolders(join(dirname(pattern), name), visited));
  });
}

/** Each of `paths` may be a prefix or the folder itself. Without them, PATH is searched. */
export function executableFolders(
  paths: readonly string[] | undefined,
  variables: Variables,
): string[] {
  return distinctFolders(
    (paths ?? foldersIn(variables.PATH)).flatMap((path) => [path, join(path, "bin")]),
  );
}

/** Without `paths`, wherever the dynamic loader looks. */
export function libraryFolders(
  paths: readonly string[] | undefined,
  variables: Variables,
): string[] {
  if (paths)
    return distinctFolders(paths.flatMap((path) => [path, join(path, "lib"), join(path, "lib64")]));
  const { LD_LIBRARY_PATH, DYLD_LIBRARY_PATH, DYLD_FALLBACK_LIBRARY_PATH } = variables;
  return distinctFolders([
    ...[LD_LIBRARY_PATH, DYLD_LIBRARY_PATH, DYLD_FALLBACK_LIBRARY_PATH].flatMap(foldersIn),
    ...loaderFolders("/etc/ld.so.conf"),
    ...STANDARD_LIBRARY_FOLDERS,
  ]);
}
