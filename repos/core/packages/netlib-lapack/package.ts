import { cmakeDefines, cmakePackage, findHeaders, findLibraries } from "tspack/recipe";

export default cmakePackage({
  description: "The reference BLAS and LAPACK, for dense linear algebra",
  homepage: "https://www.netlib.org/lapack",
  license: "BSD-3-Clause-Open-MPI",
  url: "https://github.com/Reference-LAPACK/lapack/archive/refs/tags/v{version}.tar.gz",
  versions: [
    {
      version: "3.11.0",
      sha256: "4b9ba79bfd4921ca820e83979db76ab3363155709444a787979e81c22285ffa9",
    },
  ],
  variants: {
    shared: { default: true, description: "Build shared libraries rather than static ones" },
    lapacke: { default: false, description: "Also build the C interface to LAPACK" },
  },
  dependencies: ["c", "fortran"],
  provides: [{ spec: ["blas", "lapack@3.11.0"] }],
  cmakeArgs: ({ spec, runTests }) =>
    cmakeDefines({
      BUILD_SHARED_LIBS: spec.enabled("shared"),
      BUILD_TESTING: runTests,
      CBLAS: true,
      LAPACKE: spec.enabled("lapacke"),
    }),
  /** The parameter "c" puts the C interface first. */
  libs({ prefix, virtual, parameters }) {
    const withC = parameters.includes("c");
    const blas = [...(withC ? ["libcblas"] : []), "libblas"];
    const lapack = [...(withC ? ["liblapacke"] : []), "liblapack"];
    if (virtual === "blas") return findLibraries(blas, prefix);
    return findLibraries(virtual === "lapack" ? lapack : [...lapack, ...blas], prefix);
  },
  headers({ prefix, virtual }) {
    const names = { blas: ["cblas*.h"], lapack: ["lapack*.h"] }[virtual ?? ""] ?? [];
    return findHeaders(`${prefix}/include`, ...names);
  },
});
