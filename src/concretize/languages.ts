/** Virtuals whose provider is a compiler, which must exist before the solve. */
export const LANGUAGES: readonly string[] = ["c", "cxx", "fortran", "cuda-lang", "hip-lang"];

/** The languages that go through the compiler wrapper. */
export const WRAPPED_LANGUAGES: readonly string[] = ["c", "cxx", "fortran"];

export const COMPILER_WRAPPER = "compiler-wrapper";
export const LIBC = "libc";
export const FORTRAN_RUNTIME = "fortran-rt";
