import { execa } from "execa";
import { mkdirSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import type { Verdict } from "../../../src/abi/prediction.ts";
import { writeMentions } from "../../../src/abi/record/write-mentions.ts";
import { installWrapper, wrapperDirectory } from "../../../src/build/install-wrapper.ts";
import { writeFiles } from "../../support/scratch.ts";

/** In each text, «old¦new» marks what differs between the two builds of the library. */
export interface LibraryChange {
  name: string;
  /** Whether the program's output or status changes. The test runs it to make sure. */
  breaks: boolean;
  verdict: Verdict;
  /** The verdict for a consumer without debug information, if that is another. */
  blindVerdict?: Verdict;
  /** The verdict when nothing has debug information. For a change that breaks, any but "safe" will do. */
  releaseVerdict?: Verdict;
  /** It keeps the interface and does something else, which only debug information may happen to doubt. */
  isBehaviour?: boolean;
  evidence?: RegExp;
  header: string;
  library: string;
  /** The body of main. `show(number)` prints. */
  main: string;
  /** What stands before main. */
  program?: string;
  /** The source of libmid, which lies between the program and the library. */
  middle?: string;
  compiler?: string;
  libraryFlags?: string;
  /** Instead of linking with the library. */
  programFlags?: string;
  middleFlags?: string;
  versionScript?: string;
  /** Shell code that runs in each of the library's prefixes, before it is built. */
  before?: string;
  /** Shell code that runs in each of the library's prefixes, once it is built. */
  after?: string;
  /** Shell code that runs above the prefixes, before the consumers are built. */
  beforeProgram?: string;
  /** Shell code that runs above the prefixes, once all are built. */
  afterProgram?: string;
}

const pick = (text: string, side: number) =>
  text.replace(/«([^¦]*)¦([^»]*)»/g, (_all, ...sides: string[]) => sides[side]);

const sh = (script: string, cwd: string) => execa("sh", ["-ec", script], { cwd });

/** Runs `script` with the compiler wrapper first on the path, and leaves the records that a build does. */
async function buildConsumers(script: string, root: string, wrapper: string): Promise<void> {
  const copies = join(root, "copies");
  await sh(
    `mkdir -p copies app/bin app/.spack mid/lib mid/.spack; touch -c -d 2001-01-01 main.* mid.*
    export SPACK_CC=$(command -v gcc) SPACK_FC=$(command -v gfortran) TSPACK_SOURCE_COPIES=${copies}
    export SPACK_CXX=$(command -v g++) PATH=${wrapper}/gcc:$PATH
    export SPACK_STORE_RPATH_DIRS=${root}/app/lib64:${root}/mid/lib64 SPACK_STORE_INCLUDE_DIRS=${root}/old/include
    ${script}`,
    root,
  );
  for (const prefix of [`${root}/app`, `${root}/mid`])
    await writeMentions.here({
      name: "app",
      prefix,
      copies,
      dependencies: [`${root}/old`, `${root}/mid`],
      recipes: [],
      providers: [],
      started: Date.parse("2002"),
    });
}

/** Returns the folder of its links. */
export async function buildWrapper(prefix: string): Promise<string> {
  await installWrapper(prefix, [], process.env);
  return wrapperDirectory(prefix);
}

/** `header` is the module's declarations, `library` its procedures, and `program` those of the program. */
async function buildFortranChange(
  change: LibraryChange,
  root: string,
  wrapper: string,
): Promise<void> {
  const source = `module api\n${change.header}\ncontains\n${change.library}\nend module\n${change.middle ?? ""}\n`;
  writeFiles(root, {
    "old.f90": pick(source, 0),
    "new.f90": pick(source, 1),
    "main.f90": `use api\n${change.program ?? ""}\n${change.main}\nend\n`,
  });
  await sh(
    `for name in old new; do
      mkdir -p $name/lib $name/include
      gfortran -g -fPIC -shared -J$name/include $name.f90 -o $name/lib/libapi.so -Wl,-soname,libapi.so
    done`,
    root,
  );
  await buildConsumers(
    `${change.beforeProgram ?? ""}
    gfortran -g -Iold/include main.f90 -o app/bin/app -Lold/lib -Wl,-rpath,${root}/old/lib -Wl,--no-as-needed ${change.programFlags ?? "-lapi"}`,
    root,
    wrapper,
  );
}

/** Builds the prefixes old, new, and with and without debug information app and mid. */
export async function buildChange(
  change: LibraryChange,
  root: string,
  wrapper: string,
): Promise<void> {
  if (change.compiler === "gfortran") return buildFortranChange(change, root, wrapper);
  const { compiler = "gcc", libraryFlags = "", versionScript, middle } = change;
  const suffix = compiler.includes("++") ? "cpp" : "c";
  const compile = `${compiler} -g -w -Wno-psabi`;
  const include = '#include "api.h"\n';
  for (const [side, name] of ["old", "new"].entries()) {
    const prefix = join(root, name);
    writeFiles(root, {
      [`${name}/include/api.h`]: pick(change.header, side),
      [`${name}-source/api.${suffix}`]: include + pick(change.library, side),
      [`${name}-source/api.map`]: pick(versionScript ?? "", side),
    });
    mkdirSync(join(prefix, "lib"));
    const map = pick(versionScript ?? "", side) ? "-Wl,--version-script=api.map" : "";
    await sh(
      `(cd ${prefix}; ${pick(change.before ?? ":", side)})
      ${compile} -fPIC -shared -I${prefix}/include api.${suffix} -o ${prefix}/lib/libapi.so.1 -Wl,-soname,libapi.so.1 ${map} ${pick(libraryFlags, side)}
      cd ${prefix}; ln -s libapi.so.1 lib/libapi.so; ${pick(change.after ?? "", side)}`,
      `${prefix}-source`,
    );
  }
  const prelude = `${include}#include <stdio.h>\n#include <dlfcn.h>\n#define show(x) printf("%g\\n", (double)(x))\n`;
  writeFiles(root, {
    [`main.${suffix}`]: `${prelude}${change.program ?? ""}\nint main(void) { ${change.main} return 0; }`,
    [`mid.${suffix}`]: prelude + (middle ?? ""),
  });
  const paths = (name: string) => `-L${name}/lib -Wl,-rpath,${root}/${name}/lib`;
  const { middleFlags = "-lapi", programFlags = middle ? "-lmid" : "-lapi" } = change;
  await buildConsumers(
    `${change.beforeProgram ?? ""}
    ${middle ? `${compile} -fPIC -shared -Iold/include mid.${suffix} -o mid/lib/libmid.so ${paths("old")} ${middleFlags}` : ""}
    ${compile} -Iold/include main.${suffix} -o app/bin/app ${paths("mid")} ${paths("old")} ${programFlags}
    ${change.afterProgram ?? ""}`,
    root,
    wrapper,
  );
}

export const stripConsumers = (root: string) =>
  sh(
    "strip -g $(find app mid -type f ! -name '*.py' ! -name mentions ! -name '*.h' ! -name number)",
    root,
  );

export const stripLibraries = (root: string) =>
  sh("find old new -name '*.debug' -delete; strip -g $(find old new -type f -name '*.so*')", root);

/** Runs the program, puts the new library where the old one was, and runs it again. */
export async function runBothWays(root: string): Promise<[string, string]> {
  const run = async () => {
    const { stdout, exitCode } = await execa(join(root, "app/bin/app"), { reject: false });
    return `${stdout}\nstatus ${exitCode}`;
  };
  const before = await run();
  renameSync(join(root, "old"), join(root, "gone"));
  symlinkSync("new", join(root, "old"));
  return [before, await run()];
}
