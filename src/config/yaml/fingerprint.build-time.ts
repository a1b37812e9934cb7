import { sourceFingerprint } from "../../system/source-fingerprint.ts";

/** Changes whenever the same text might parse to another tree. */
export const parserFingerprint = sourceFingerprint("src/config/yaml");
