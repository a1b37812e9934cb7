import { LANGUAGES as WRAPPED_LANGUAGES } from "../spec/compiler-names.ts";

/** The languages that go through the compiler wrapper. */
export { WRAPPED_LANGUAGES };

/** Virtuals whose provider is a compiler, which must exist before the solve. */
export const LANGUAGES: readonly string[] = [...WRAPPED_LANGUAGES, "cuda-lang", "hip-lang"];

export const COMPILER_WRAPPER = "compiler-wrapper";
export const LIBC = "libc";
export const FORTRAN_RUNTIME = "fortran-rt";
