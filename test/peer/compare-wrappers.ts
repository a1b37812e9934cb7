/*
 * Gives both compiler wrappers the commands that some build logs show, and compares what they run:
 *
 *   SPACK_PEER=DIR node scripts/run-ts.js test/peer/compare-wrappers.ts LOG...
 */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { installWrapper, wrapperDirectory } from "../../src/build/install-wrapper.ts";
import { splitShellWords } from "../../src/shell/split-words.ts";
import { makeScratch, removeScratch, writeFiles } from "../support/scratch.ts";

const SPACK_WRAPPER =
  "var/spack/test_repos/spack_repo/builtin_mock/packages/compiler_wrapper/cc.sh";
const TOOLS = {
  gcc: "cc",
  mpicc: "cc",
  "g++": "c++",
  "mpic++": "c++",
  gfortran: "fc",
  mpif90: "fc",
};
const COMMAND =
  /^(?:libtool: \w+: +|\[\d+\/\d+\] |configure:\d+: )?\S*\/(gcc|g\+\+|gfortran|mpicc|mpic\+\+|mpif90) ([^|;`<>]*)/gm;
/** Commands that differ only in the files that they name count as one kind. */
const MOST_OF_A_KIND = 5;

const scratch = makeScratch();
const theirs = readFileSync(join(process.env.SPACK_PEER!, SPACK_WRAPPER), "utf8");
writeFiles(scratch, {
  show: `#!/bin/sh\nprintf '%s\\0' "$@"\n`,
  ...Object.fromEntries(Object.values(TOOLS).map((name) => [`spack/${name}`, theirs])),
});
await installWrapper(scratch, [], process.env);

const perCompiler = ["CC", "CXX", "FC"].flatMap((name) => [
  [`SPACK_${name}`, join(scratch, "show")],
  [`SPACK_${name}_RPATH_ARG`, "-Wl,-rpath,"],
  [`SPACK_${name}_LINKER_ARG`, "-Wl,"],
  [`SPACK_TARGET_ARGS_${name.replace("FC", "FORTRAN")}`, "-march=x86-64-v3"],
]);
const perList = ["INCLUDE", "LINK", "RPATH"].flatMap((kind) => [
  [`SPACK_STORE_${kind}_DIRS`, `/store/a/${kind}:/store/b/${kind}`],
  [`SPACK_${kind}_DIRS`, `/external/${kind}`],
]);
const env = {
  ...Object.fromEntries([...perCompiler, ...perList]),
  ...{ SPACK_CPPFLAGS: "-DP", SPACK_CFLAGS: "-O3", SPACK_FFLAGS: "-O1", SPACK_CXXFLAGS: "-Os" },
  ...{ SPACK_LDFLAGS: "-s", SPACK_LDLIBS: "-lm", SPACK_SHORT_SPEC: "app@1" },
  ...{ SPACK_DEBUG_LOG_DIR: scratch, SPACK_DEBUG_LOG_ID: "app", PATH: "/usr/bin:/bin" },
  SPACK_COMPILER_WRAPPER_PATH: join(scratch, "spack"),
  SPACK_COMPILER_IMPLICIT_RPATHS: "/compiler/lib",
  SPACK_COMPILER_FLAGS_REPLACE: "-Werror-|-Wno-error= -Werror|-Wno-error",
  SPACK_DTAGS_TO_ADD: "--disable-new-dtags",
  SPACK_MANAGED_DIRS: '"/store/"*',
  SPACK_SYSTEM_DIRS: '"/usr/include"|"/usr/lib"|"/usr/lib64"',
};
/** The stage and the store of the logged build. */
const ownFolders = /\/\S*?\/(spack-stage|opt\/spack)\//g;

/** Each search path in its order, and the other words in theirs. Their interleaving means nothing. */
function meaningOf(wrapper: string, words: string[]): string {
  const output = execFileSync(wrapper, words, { env, encoding: "utf8" });
  const spelt = `\0${output}`
    .replace(/\0(-I|-L|-l|-isystem)\0/g, "\0$1")
    .replace(/\0-Wl,([^\0]*)/g, (_, options) => options.replace(/^|,/g, "\0-Wl,"))
    .replace(/\0-Wl,--?rpath(=|\0-Wl,)/g, "\0-rpath=");
  const kinds = ["-I", "-isystem", "-L", "-rpath=", "-Wl,--disable-new-dtags", ""];
  const rankOf = (word: string): number => kinds.findIndex((kind) => word.startsWith(kind));
  return spelt
    .split("\0")
    .sort((a, b) => rankOf(a) - rankOf(b))
    .join(" ");
}

const seen = new Map<string, number>();
const counts = { same: 0, different: 0 };
for (const log of process.argv.slice(2)) {
  const text = readFileSync(log, "utf8").replaceAll("\\\n", " ").replace(ownFolders, "/store/");
  for (const line of new Set(text.split("\n"))) {
    const [, tool, rest] = [...line.matchAll(COMMAND)][0] ?? [];
    if (!tool) continue;
    const words = splitShellWords(rest);
    const kind = `${tool} ${words.filter((word) => word.startsWith("-"))}`;
    seen.set(kind, (seen.get(kind) ?? 0) + 1);
    if (seen.get(kind)! > MOST_OF_A_KIND) continue;
    const [spack, tspack] = [join(scratch, "spack"), wrapperDirectory(scratch)].map((folder) =>
      meaningOf(join(folder, TOOLS[tool]), words),
    );
    counts[spack === tspack ? "same" : "different"]++;
    if (spack !== tspack) console.log(`${tool} ${rest}\n  Spack: ${spack}\n  tspack: ${tspack}`);
  }
}
removeScratch(scratch);
console.log({ ...counts, kinds: seen.size });
process.exitCode = counts.different > 0 ? 1 : 0;
