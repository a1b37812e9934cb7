import { sourceFingerprint } from "../system/source-fingerprint.ts";

/** Changes with any code that could change an answer. */
export const codeFingerprint: string = sourceFingerprint("src", "share/spack/python");
