/* The software of Spack's modules tutorial in miniature: each program says what it was built with. */
import type { Sandbox } from "./sandbox.ts";

const LIBRARY = `
#ifdef __clang__
#define COMPILER "clang"
#else
#define COMPILER "gcc"
#endif
const char *VIRTUAL(void) { return NAME " by " COMPILER; }
`;

const SOLVER = `
#include <stdio.h>
const char *mpi(void), *lapack(void);
int main(void) { printf("%s, %s\\n", mpi(), lapack()); }
`;

const recipe = (body: string) => `import { genericPackage } from "tspack/recipe";
export default genericPackage({ directory: "src", versions: [{ version: "1.0" }], ${body} });`;

const provider = (name: string, virtual: string) => ({
  [`${name}/src/library.c`]: LIBRARY,
  [`${name}/package.ts`]: recipe(`
    description: "A stand-in for ${name}",
    provides: ["${virtual}"],
    dependencies: ["c"],
    async install({ env, run, copyToPrefix }) {
      const names = ["-DVIRTUAL=${virtual}", '-DNAME="${name}"'];
      await run(env.CC, [...names, "-fPIC", "-shared", "-o", "lib${virtual}.so", "library.c"]);
      copyToPrefix("lib${virtual}.so", "lib");
    },
    setupRunEnvironment: (env) => env.set("${virtual.toUpperCase()}_KIND", "${name}"),`),
});

const FILES = {
  ...provider("mpich", "mpi"),
  ...provider("openmpi", "mpi"),
  ...provider("openblas", "lapack"),
  ...provider("netlib-lapack", "lapack"),
  "netlib-scalapack/src/solve.c": SOLVER,
  "netlib-scalapack/package.ts": recipe(`
    description: "Needs both MPI and LAPACK",
    dependencies: ["c", "mpi", "lapack"],
    async install({ env, run, copyToPrefix }) {
      await run(env.CC, ["-o", "solve", "solve.c", "-lmpi", "-llapack"]);
      copyToPrefix("solve", "bin");
    },`),
  "interpreter/src/README": "",
  "interpreter/package.ts": recipe(`
    install: ({ copyToPrefix }) => copyToPrefix("README", "share/man"),
    setupDependentRunEnvironment: (env, { dependent }) =>
      env.prependPath("SCRIPT_PATH", dependent.prefix + "/scripts"),`),
  "scipy/src/scipy.txt": "",
  "scipy/package.ts": recipe(`
    dependencies: ["lapack", { spec: "interpreter", type: "run" }],
    install: ({ copyToPrefix }) => copyToPrefix("scipy.txt", "scripts"),`),
};

/** Gives the sandbox a repository with these recipes. */
export function addModuleStack(sandbox: Sandbox): void {
  sandbox.write({
    ...Object.fromEntries(
      Object.entries(FILES).map(([name, text]) => [`stack/packages/${name}`, text]),
    ),
    "stack/repo.yaml": "repo: {namespace: stack}",
    ".spack/repos.yaml": `repos: {stack: ${sandbox.path("stack")}}`,
  });
}
