/* Spack's "Advanced Topics in Packaging", step by step, with small stand-ins for its packages. */
import { describe, expect, it } from "vitest";
import { hasTools } from "../../support/requirements.ts";
import type { Sandbox } from "../../support/sandbox.ts";
import { installedText, prefixOf, site } from "../install/site.ts";
import { pythonRecipe } from "./upstream.ts";

const TO_DO = "// TUTORIAL";

function recipe(body: string, kind = "generic"): string {
  return `import { mkdirSync, writeFileSync } from "node:fs";
import { ${kind}Package, cmakeDefines, findLibraries } from "tspack/recipe";
export default ${kind}Package({
  versions: [{ version: "1.0" }],
  hasCode: ${kind !== "generic"},
  ${body}
  ${TO_DO}
});`;
}

/** Installs a shared library for each name, with one function of that name. */
const libraries = (...names: string[]) => `async install({ run, prefix, env }) {
    mkdirSync(prefix + "/lib");
    for (const name of ${JSON.stringify(names)}) {
      const input = \`int \${name}(void) { return 0; }\`;
      await run(env.CC, ["-shared", "-fPIC", "-xc", "-", "-o", \`\${prefix}/lib/lib\${name}.so\`], { input });
    }
  },`;
const calling = (name: string) => `int ${name}(void); int main(void) { return ${name}(); }`;
const shell = (script: string) =>
  `install: ({ run, prefix }) => run("sh", ["-ec", ${JSON.stringify(script)}, "sh", prefix]),`;

const RECIPES = {
  mpich: recipe(`provides: ["mpi"],
  install({ prefix }) {
    mkdirSync(prefix + "/bin");
    writeFileSync(prefix + "/bin/mpicc", '#!/bin/sh\\nexec "\${MPICH_CC:?}" "$@"', { mode: 0o755 });
  },`),
  openblas: recipe(
    `provides: [{ spec: ["blas", "lapack"] }], dependencies: ["c"], ${libraries("openblas")}`,
  ),
  "netlib-lapack": recipe(
    `provides: [{ spec: ["blas", "lapack"] }], dependencies: ["c"], ${libraries("blas", "lapack")}`,
  ),
  "netlib-scalapack": recipe(
    `dependencies: ["c", "mpi"], ${shell(`echo 'int main() {}' | "\${MPICC:?}" -xc - -o "$1/test"`)}`,
  ),
  elpa: recipe(
    `dependencies: ["c", "mpi", "lapack"], ${shell(`echo '${calling("openblas")}' | $CC -xc - $LDFLAGS $LIBS -o "$1/elpa"`)}`,
  ),
  armadillo: recipe(`directory: "src", dependencies: ["c", "blas", "lapack"],`, "cmake"),
  hdf5: recipe(`dependencies: ["c"], ${libraries("hdf5", "hdf5_hl")}`),
  netcdf: recipe(`dependencies: ["c", "hdf5"],
  async install({ run, prefix, env, dependency }) {
    const { linkFlags } = await dependency("hdf5").libs("hl");
    await run(env.CC, ["-xc", "-", ...linkFlags, "-o", prefix + "/ncdump"], { input: "${calling("hdf5_hl")}" });
  },`),
  "old-solver": pythonRecipe(
    "OldSolver",
    `    has_code = False
    version("1.0")
    depends_on("mpi")
    def setup_dependent_package(self, module, dependent_spec):
        self.spec.driver = self.spec["mpi"].mpicc
    def install(self, spec, prefix):
        touch(prefix.done)`,
  ),
  "new-solver": recipe(`dependencies: ["old-solver"],
  install: async ({ prefix, dependency }) => writeFileSync(prefix + "/driver", await dependency("old-solver").attribute("driver")),`),
};

const FILES = {
  "repo/packages/armadillo/src/a.c": "int main(void) { return 0; }",
  "repo/packages/armadillo/src/CMakeLists.txt": `cmake_minimum_required(VERSION 3.10)
project(armadillo C)
if(NOT EXISTS "\${BLAS_LIBRARY}" OR NOT EXISTS "\${LAPACK_LIBRARY}")
  message(FATAL_ERROR "No BLAS or LAPACK")
endif()
add_executable(a a.c)
target_link_libraries(a \${BLAS_LIBRARY} \${LAPACK_LIBRARY})
install(TARGETS a)
`,
  editor: `#!/bin/sh\nsed -i '\\|${TO_DO}|r '"$HOME/typed" "$1"`,
};

async function edit(sandbox: Sandbox, name: string, typed: string): Promise<void> {
  sandbox.write({ typed: `${typed}\n` });
  const { exitCode, stderr } = await sandbox.attempt(["edit", name], {
    env: { EDITOR: sandbox.path("editor") },
  });
  expect(exitCode, stderr).toBe(0);
}

async function failure(sandbox: Sandbox, ...spec: string[]): Promise<string> {
  const { exitCode, stdout, stderr } = await sandbox.attempt(["install", ...spec]);
  expect(exitCode).toBe(1);
  return stdout + stderr;
}

describe.runIf(hasTools("gcc", "make", "cmake", "python3"))(
  "the advanced packaging tutorial",
  () => {
    it("sets variables for dependents, for a package itself, and attaches attributes", async () => {
      const sandbox = site(RECIPES, FILES);
      expect(await failure(sandbox, "netlib-scalapack", "^mpich")).toContain("MPICC");
      await edit(
        sandbox,
        "mpich",
        `attributes: ({ prefix }) => ({ mpicc: prefix + "/bin/mpicc" }),
      setupDependentBuildEnvironment(env, { prefix, compilers }) {
        env.set("MPICC", prefix + "/bin/mpicc");
        if (compilers.c) env.set("MPICH_CC", compilers.c);
      },`,
      );
      await sandbox.tspack("install", "--fresh", "netlib-scalapack", "^mpich");
      const recorded = await installedText(
        sandbox,
        "netlib-scalapack",
        ".spack/spack-build-env.txt",
      );
      expect(recorded).toMatch(/MPICH_CC=\S*compiler-wrapper\S*gcc/);
      const mpicc = /\bMPICC='?([^';\n]*)/.exec(recorded)![1];

      await edit(
        sandbox,
        "elpa",
        `async setupBuildEnvironment(env, { dependency, jobs }) {
        const lapack = await dependency("lapack").libs();
        env.set("CC", await dependency("mpi").attribute("mpicc"));
        env.set("ELPA_JOBS", String(jobs));
        env.appendFlags("LIBS", lapack.linkFlags.join(" "));
      },
      setupRunEnvironment: (env, { prefix }) => env.set("ELPA_DIR", prefix),`,
      );
      await sandbox.tspack("install", "--fresh", "-j1", "elpa", "^mpich", "^openblas");
      expect(await installedText(sandbox, "elpa", ".spack/spack-build-env.txt")).toMatch(
        new RegExp(`\\bCC='?${mpicc}[^]*ELPA_JOBS='?1`),
      );
      expect(
        await sandbox.tspack("run", "elpa", "--", "sh", "-c", `"$ELPA_DIR/elpa" && echo works`),
      ).toBe("works");

      await sandbox.tspack("install", "--fresh", "new-solver", "^mpich");
      expect(await installedText(sandbox, "new-solver", "driver")).toBe(mpicc);
    });

    it("asks dependencies for their libraries, by virtual and with parameters", async () => {
      const sandbox = site(RECIPES, FILES);
      await edit(
        sandbox,
        "armadillo",
        `cmakeArgs: async ({ dependency }) => cmakeDefines({
        BLAS_LIBRARY: (await dependency("blas").libs()).files,
        LAPACK_LIBRARY: (await dependency("lapack").libs()).files,
      }),`,
      );
      await sandbox.tspack("install", "armadillo", "^openblas");
      expect(await sandbox.tspack("logs", "armadillo")).toMatch(
        /-DBLAS_LIBRARY:STRING=\S+libopenblas.so/,
      );

      expect(await failure(sandbox, "armadillo", "^netlib-lapack")).toMatch(
        /armadillo\/package.ts:\d+: netlib-lapack has no libraries/,
      );
      await edit(
        sandbox,
        "netlib-lapack",
        `libs: ({ prefix, virtual }) => findLibraries("lib" + (virtual ?? "lapack"), prefix),`,
      );
      await sandbox.tspack("install", "armadillo", "^netlib-lapack");
      const log = await sandbox.tspack("logs", "armadillo", "^netlib-lapack");
      expect(log).toMatch(
        /-DBLAS_LIBRARY:STRING=\S+libblas.so -DLAPACK_LIBRARY:STRING=\S+liblapack.so/,
      );

      expect(await failure(sandbox, "netcdf")).toContain("undefined reference to `hdf5_hl'");
      await edit(
        sandbox,
        "hdf5",
        `libs: ({ prefix, parameters }) =>
        findLibraries(parameters.includes("hl") ? ["libhdf5_hl", "libhdf5"] : "libhdf5", prefix),`,
      );
      await sandbox.tspack("install", "netcdf");
      expect(
        (await sandbox.spawn(`${await prefixOf(sandbox, "netcdf")}/ncdump`, [])).exitCode,
      ).toBe(0);
    });
  },
);
