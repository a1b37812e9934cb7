import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { autotoolsPackage, findLibraries, type BuildContext } from "tspack/recipe";

/** What each precision adds to the library's name. */
const SUFFIXES: Record<string, string> = { double: "", float: "f", long_double: "l" };

/** Each precision is a build of its own, in a folder named after it. */
async function forEachPrecision(
  { spec, buildDirectory }: BuildContext,
  step: (cwd: string, precision: string) => Promise<unknown>,
): Promise<void> {
  for (const precision of spec.values("precision")) {
    const cwd = join(buildDirectory, precision);
    mkdirSync(cwd, { recursive: true });
    await step(cwd, precision);
  }
}

function configureArguments({ spec, prefix }: BuildContext, precision: string): string[] {
  const features = ["threads", ...["shared", "openmp"].filter((name) => spec.enabled(name))];
  if (precision !== "double") features.push(precision.replace("_", "-"));
  if (precision !== "long_double") {
    if (spec.satisfies("target=x86_64:")) features.push("sse2");
    if (spec.satisfies("target=x86_64_v3:")) features.push("avx2");
    if (spec.satisfies("target=aarch64:")) features.push("neon");
  }
  const unwanted = ["doc"];
  if (spec.enabled("shared")) unwanted.push("static");
  if (!spec.enabled("fortran")) unwanted.push("fortran");
  return [
    `--prefix=${prefix}`,
    ...unwanted.map((name) => `--disable-${name}`),
    ...features.map((name) => `--enable-${name}`),
  ];
}

export default autotoolsPackage({
  description: "Discrete Fourier transforms of any size, in one or more dimensions",
  homepage: "https://www.fftw.org",
  license: "GPL-2.0-or-later",
  url: "https://www.fftw.org/fftw-{version}.tar.gz",
  versions: [
    {
      version: "3.3.10",
      sha256: "56c932549852cddcfafdab3820b0200c7742675be92179e59e6215b340e26467",
    },
  ],
  variants: {
    precision: {
      default: ["double", "float"],
      values: Object.keys(SUFFIXES),
      description: "The floating-point types to build a library for",
    },
    fortran: {
      default: false,
      description: "Add the legacy Fortran interface (dfftw_plan_dft...)",
    },
    openmp: { default: false, description: "Also build the OpenMP libraries" },
    shared: { default: true, description: "Build shared libraries rather than static ones" },
  },
  dependencies: ["c", { spec: "fortran", when: "+fortran" }],
  provides: ["fftw-api@3"],
  // Injected flags would lose to the -O3 that configure chooses when CFLAGS is not set.
  flagHandler: (name, flags) => (name === "cflags" ? { environment: flags } : undefined),
  configure: (context) =>
    forEachPrecision(context, (cwd, precision) =>
      context.run("../configure", configureArguments(context, precision), { cwd }),
    ),
  build: (context) => forEachPrecision(context, (cwd) => context.make([], { cwd })),
  check: (context) => forEachPrecision(context, (cwd) => context.make(["check"], { cwd })),
  install: (context) => forEachPrecision(context, (cwd) => context.make(["install"], { cwd })),
  /** The parameters choose precisions, and add "openmp" or "threads". */
  libs({ prefix, parameters }) {
    const precisions = Object.keys(SUFFIXES).filter((name) => parameters.includes(name));
    const parallel = [
      ...(parameters.includes("openmp") ? ["_omp"] : []),
      ...(parameters.includes("threads") ? ["_threads"] : []),
    ];
    const names = (precisions.length > 0 ? precisions : ["double"]).flatMap((precision) =>
      [...parallel, ""].map((ending) => `libfftw3${SUFFIXES[precision]}${ending}`),
    );
    return findLibraries(names, prefix);
  },
});
