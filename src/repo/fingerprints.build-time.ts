import { sourceFingerprint } from "../system/source-fingerprint.ts";
import type { LanguageName } from "./repository.ts";

/** Changes with the code that reads a language's recipes, which makes its cached results stale. */
export const fingerprints: Readonly<Record<LanguageName, string>> = {
  python: sourceFingerprint("share/spack/python", "src/repo/python", "src/repo/index"),
  typescript: sourceFingerprint("src/recipe", "src/repo/typescript", "src/repo/index"),
};
