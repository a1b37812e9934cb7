import { mkdirSync, symlinkSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import type { Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { messageOf, TspackError } from "../system/errors.ts";
import { packageRoot } from "../system/package-root.ts";
import { captureProcess } from "../system/process.ts";
import { WRAPPER_LINKS } from "./compiler-families.ts";

/** The package that stands for the wrapper in every graph. Its recipe's sources are never used. */
export const WRAPPER_PACKAGE = "compiler-wrapper";

/** Spack's wrapper has the hash of ours but is another program, so neither goes through a cache. */
export const belongsInCaches = ({ name, external }: ConcreteSpec): boolean =>
  !external && name !== WRAPPER_PACKAGE;

/** The system's own compiler links against nothing that a module or an uninstall can take away. */
const HOST_COMPILERS = ["/usr/bin/cc", "/usr/bin/gcc", "cc", "gcc", "clang"];

export function wrapperDirectory(prefix: string): string {
  return join(prefix, "libexec", "spack");
}

async function compileWrapper(
  output: string,
  compilers: readonly string[],
  variables: Variables,
): Promise<void> {
  const names = Object.entries(WRAPPER_LINKS).map(
    ([tool, links]) => `-D${tool}_NAMES=" ${links.map((link) => basename(link)).join(" ")} "`,
  );
  const source = join(packageRoot, "share", "spack", "wrapper.c");
  const args = ["-std=c99", "-O1", ...names, source, "-o", output];
  const problems: string[] = [];
  for (const compiler of [...HOST_COMPILERS, ...compilers]) {
    try {
      return void (await captureProcess(compiler, args, { variables }));
    } catch (error) {
      problems.push(`\n  ${compiler}: ${messageOf(error).split("\n").at(-1)}`);
    }
  }
  throw new TspackError(
    "NO_C_COMPILER",
    `Cannot compile the compiler wrapper.${problems.join("")}`,
    {
      hint: "Install a C compiler and the C library's headers, such as Debian's build-essential.",
    },
  );
}

/** Fills the wrapper's prefix. `compilers` are C compilers to try if the system has none. */
export async function installWrapper(
  prefix: string,
  compilers: readonly string[],
  variables: Variables,
): Promise<void> {
  const directory = wrapperDirectory(prefix);
  const program = join(directory, "cc");
  mkdirSync(directory, { recursive: true });
  await compileWrapper(program, compilers, variables);
  for (const link of new Set(Object.values(WRAPPER_LINKS).flat())) {
    const path = join(directory, link);
    mkdirSync(dirname(path), { recursive: true });
    if (path !== program) symlinkSync(relative(dirname(path), program), path);
  }
}
