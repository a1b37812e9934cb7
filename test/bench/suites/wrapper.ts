import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { installWrapper, wrapperDirectory } from "../../../src/build/install-wrapper.ts";
import { makeScratch, removeScratch } from "../../support/scratch.ts";
import { median, type Row } from "../measure.ts";

const COMPILES = 200;
const ROUNDS = 5;
const LIMIT_MILLISECONDS = 2;
/** A compiler that does nothing leaves the wrapper's own cost in plain sight. */
const COMPILER = "/bin/true";

/** Milliseconds per run. Processor time, as on a busy machine waiting dwarfs a millisecond's work. */
function processorTime(command: readonly string[], env: Record<string, string>): number {
  const loop = `i=0; while [ $((i += 1)) -le ${COMPILES} ]; do "$@" || exit; done; times`;
  const output = execFileSync("/bin/sh", ["-c", loop, "sh", ...command], { env, encoding: "utf8" });
  const ofChildren = [...output.matchAll(/(\d+)m([\d.]+)s/g)].slice(2);
  const seconds = ofChildren.reduce((sum, [, minutes, rest]) => sum + 60 * +minutes + +rest, 0);
  return (1000 * seconds) / COMPILES;
}

function addedTime(wrapper: string, copies: string, dependencies: number, words: number): Row {
  const folders = (leaf: string): string =>
    Array.from(
      { length: dependencies },
      (_, index) => `/store/linux-x86_64_v3/package${index}-1.0-${"h".repeat(32)}/${leaf}`,
    ).join(":");
  const env = {
    PATH: `${folders("bin")}:/usr/bin:/bin`,
    SPACK_CC: COMPILER,
    SPACK_CC_RPATH_ARG: "-Wl,-rpath,",
    SPACK_CC_LINKER_ARG: "-Wl,",
    SPACK_TARGET_ARGS_CC: "-march=x86-64-v3 -mtune=generic",
    SPACK_MANAGED_DIRS: '"/store/"*|"/stage/"*',
    SPACK_SYSTEM_DIRS: '"/usr/include"|"/usr/lib"',
    SPACK_COMPILER_FLAGS_REPLACE: "-Werror-|-Wno-error= -Werror|-Wno-error",
    SPACK_STORE_INCLUDE_DIRS: folders("include"),
    SPACK_STORE_LINK_DIRS: folders("lib"),
    SPACK_STORE_RPATH_DIRS: folders("lib"),
    TSPACK_SOURCE_COPIES: copies,
  };
  const kinds = ["-I/stage/src/part", "-DOPTION_", "-L/opt/lib", "objects/file", "-lname"];
  const args = Array.from({ length: words }, (_, index) => kinds[index % kinds.length] + index);
  const rounds = Array.from({ length: ROUNDS }, () =>
    [COMPILER, wrapper].map((program) => processorTime([program, ...args], env)),
  );
  const [direct, wrapped] = [0, 1].map((index) => median(rounds.map((round) => round[index])));
  const added = wrapped - direct;
  return {
    name: `Wrapper, ${dependencies} dependencies and ${words} arguments`,
    measured: `${added.toFixed(2)} ms of CPU added (${(wrapped / direct).toFixed(1)}× starting \`true\`)`,
    target: `< ${LIMIT_MILLISECONDS} ms`,
    met: added < LIMIT_MILLISECONDS,
  };
}

export default async function wrapper(): Promise<Row[]> {
  const prefix = makeScratch();
  try {
    await installWrapper(prefix, [], process.env);
    const program = join(wrapperDirectory(prefix), "cc");
    return [addedTime(program, prefix, 5, 20), addedTime(program, prefix, 300, 500)];
  } finally {
    removeScratch(prefix);
  }
}
