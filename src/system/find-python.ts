import { delimiter, resolve } from "node:path";
import { TspackError } from "./errors.ts";
import { isExecutable } from "./is-executable.ts";

/** The last is all that a minimal RHEL 8 has. */
const USUAL_NAMES = ["python3", "python", "/usr/libexec/platform-python"];

export function findPython(
  { SPACK_PYTHON, PATH = "" }: Readonly<Record<string, string | undefined>>,
  users = "Python recipes",
): string {
  const folders = PATH.split(delimiter).filter(Boolean);
  const found = (SPACK_PYTHON ? [SPACK_PYTHON] : USUAL_NAMES)
    .flatMap((name) => (name.includes("/") ? [""] : folders).map((folder) => resolve(folder, name)))
    .find(isExecutable);
  if (found) return found;
  const problem = SPACK_PYTHON
    ? `SPACK_PYTHON is ${SPACK_PYTHON}, which cannot be run.`
    : `${users} need python3, which is not on PATH.`;
  throw new TspackError("PROGRAM_NOT_FOUND", problem, {
    hint: "Install Python 3.6 or later, or set SPACK_PYTHON to an interpreter.",
  });
}
