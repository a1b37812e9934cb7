import { mkdtempSync, readdirSync, realpathSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import type { CompilerDriver } from "../recipe/behaviour.ts";
import type { Variables } from "../shell/modification.ts";
import type { Language } from "../spec/compiler-names.ts";
import { captureProcess } from "../system/process.ts";

const EMPTY_PROGRAMS: Readonly<Record<Language, [file: string, text: string]>> = {
  c: ["probe.c", "int main(void) { return 0; }\n"],
  cxx: ["probe.cc", "int main() { return 0; }\n"],
  fortran: ["probe.f90", "end\n"],
};
const RUNTIME_LIBRARY =
  /^lib(gcc_s|stdc\+\+|c\+\+|gfortran|g?omp|flang|irc|imf|ifcore|nv[cf]|craymath|fj9).*\.(so|dylib)/;
/** The loader searches these, and their multiarch subfolders, by itself. */
export const LOADER_DIRECTORY = /^(\/usr)?\/lib(32|64)?(\/[^/]+-linux-[^/]+|\/gcc\/.*)?$/;

async function probe(
  compiler: string,
  { verboseFlags = ["-v"], runtimeLibraries = [] }: CompilerDriver,
  language: Language,
  variables: Variables,
): Promise<{ folders: string[]; hasLinked: boolean }> {
  const scratch = mkdtempSync(join(tmpdir(), "tspack-probe-"));
  try {
    const [file, text] = EMPTY_PROGRAMS[language];
    writeFileSync(join(scratch, file), text);
    const options = { cwd: scratch, variables, allowFailure: true };
    const { status, stdout, stderr } = await captureProcess(
      compiler,
      [...verboseFlags, file, "-o", "probe"],
      options,
    );
    const searched = [...`${stdout}\n${stderr}`.matchAll(/[\s"]-L ?(\/[^\s"]+)/g)]
      .map(([, folder]) => folder)
      .filter((folder) => statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      .map((folder) => realpathSync.native(folder));
    const isRuntime = (name: string): boolean =>
      RUNTIME_LIBRARY.test(name) || runtimeLibraries.includes(name.split(/\.(so|dylib)\b/)[0]);
    const folders = [...new Set(searched)].filter(
      (folder) => !LOADER_DIRECTORY.test(folder) && readdirSync(folder).some(isRuntime),
    );
    return { folders, hasLinked: status === 0 };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/**
 * The folders of a compiler's own run-time libraries, which its programs could not otherwise find.
 * A compiler may read any variable or file, so `known` keeps its answer only for one run.
 */
export async function implicitRpaths(
  compiler: string,
  driver: CompilerDriver,
  language: Language,
  variables: Variables,
  known: Map<string, Promise<string[]>>,
): Promise<string[]> {
  if (dirname(realpathSync(compiler)) === "/usr/bin") return [];
  const key = JSON.stringify([compiler, driver, language, variables]);
  const folders =
    known.get(key) ??
    probe(compiler, driver, language, variables).then(({ folders, hasLinked }) => {
      // A compiler that fails now, as without its licence server, may answer for the next build.
      if (!hasLinked) known.delete(key);
      return folders;
    });
  known.set(key, folders);
  return folders;
}
