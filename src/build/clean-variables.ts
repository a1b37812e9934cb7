import type { Variables } from "../shell/modification.ts";

/** Through these a build would pick up tools, flags or software that its spec does not name. */
const HARMFUL = new Set(
  [
    "LD_LIBRARY_PATH LD_RUN_PATH LD_PRELOAD LIBRARY_PATH",
    "DYLD_LIBRARY_PATH DYLD_FALLBACK_LIBRARY_PATH DYLD_INSERT_LIBRARIES",
    "CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH OBJC_INCLUDE_PATH",
    "CC CXX CCC CPP CXXCPP FC F77 MPICC MPICXX MPIFC MPIF77 MPIF90",
    "CFLAGS CXXFLAGS CPPFLAGS FFLAGS FCFLAGS LDFLAGS LDLIBS LIBS FLIBS FCLIBS",
    "CMAKE_PREFIX_PATH CMAKE_GENERATOR CMAKE_TOOLCHAIN_FILE PKG_CONFIG_PATH ACLOCAL_PATH DESTDIR",
    "PYTHONPATH PYTHONHOME PERL5LIB PERL_MM_OPT PERL_MB_OPT R_HOME R_ENVIRON LUA_PATH LUA_CPATH",
  ].flatMap((line) => line.split(" ")),
);

/** CMake and Boost look for a package below NAME_ROOT. */
const PACKAGE_ROOT = /^(?!T?SPACK_ROOT$|LMOD_ROOT$).+_ROOT$/;

/** What an enclosing make or build left behind. Not even a dirty build can use it. */
const OUTER_BUILD =
  /^(MAKEFLAGS|MFLAGS|MAKELEVEL|TSPACK_JOBSERVER|SPACK_(CC|CXX|FC|F77|LDLIBS|[A-Z]+FLAGS|\w+_(DIRS|RPATHS)|TARGET_ARGS_\w+|COMPILER_WRAPPER_PATH))$/;

/** The part of the user's environment that a build starts from. */
export function cleanVariables(
  variables: Variables,
  { dirty, language }: { dirty: boolean; language?: string },
): Variables {
  const kept = Object.entries(variables).filter(
    ([name]) =>
      !OUTER_BUILD.test(name) && (dirty || !(HARMFUL.has(name) || PACKAGE_ROOT.test(name))),
  );
  if (dirty) return Object.fromEntries(kept);
  // A site's autoconf defaults would change where things are installed.
  return {
    ...Object.fromEntries(kept),
    CONFIG_SITE: "/dev/null",
    ...(language && { LC_ALL: language }),
  };
}
