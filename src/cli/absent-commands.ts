import { TspackError } from "../system/errors.ts";

const FOR_SPACK_ITSELF = "It serves the development of Spack itself.";
const NO_SOURCES = "The solver is built in, and `tspack bootstrap now` uses the ordinary mirrors.";

/** Spack's commands that tspack lacks, each with what to do instead. */
export const ABSENT_COMMANDS: Readonly<Record<string, string>> = {
  "bootstrap add": NO_SOURCES,
  "bootstrap list": NO_SOURCES,
  "bootstrap mirror": NO_SOURCES,
  "bootstrap remove": NO_SOURCES,
  "buildcache migrate": "Layout 2 is read as it is. To convert it, install and push its packages.",
  license: FOR_SPACK_ITSELF,
  "make-installer": "tspack does not run on Windows.",
  pydoc: "The recipe API is in docs/recipes.md and docs/python-recipes.md.",
  python: "Use the `--json` option of a query, or the library API.",
  style: FOR_SPACK_ITSELF,
  "unit-test": FOR_SPACK_ITSELF,
};

/** Throws if `path`, which is no command of tspack, is one of Spack. */
export function refuseAbsentCommand(path: readonly string[]): void {
  const name = path.join(" ");
  if (!Object.hasOwn(ABSENT_COMMANDS, name)) return;
  throw new TspackError("UNSUPPORTED", `tspack does not support Spack's command \`${name}\`.`, {
    hint: ABSENT_COMMANDS[name],
    exitCode: 2,
  });
}
