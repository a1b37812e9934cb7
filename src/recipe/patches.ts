import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Patch } from "./behaviour.ts";
import type { PatchDefinition } from "./definition.ts";

export function patchDefinition(written: string | PatchDefinition): PatchDefinition {
  return typeof written === "string" ? { file: written } : written;
}

/** Reads a patch file to find its checksum, so it throws if the file is missing. */
export function resolvePatch(written: string | PatchDefinition, recipeDirectory: string): Patch {
  const { file, url = "", sha256 = "", archiveSha256, ...rest } = patchDefinition(written);
  const { level = 1, workingDirectory = ".", reverse = false } = rest;
  if (file === undefined) {
    const checksum = { algorithm: "sha256", digest: archiveSha256 ?? sha256 };
    const origin = { kind: "url", urls: [url], checksum, expand: !!archiveSha256 } as const;
    return { sha256, origin, level, workingDirectory, reverse };
  }
  const path = resolve(recipeDirectory, file);
  const digest = createHash("sha256").update(readFileSync(path)).digest("hex");
  return { sha256: digest, origin: { path }, level, workingDirectory, reverse };
}
