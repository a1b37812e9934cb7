import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../system/package-root.ts";
import type { LanguageName } from "./repository.ts";

function fingerprint(...folders: string[]): string {
  const { version } = JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8")) as {
    version: string;
  };
  const hash = createHash("sha1").update(version);
  for (const folder of folders) {
    const names = readdirSync(join(packageRoot, folder), { recursive: true, encoding: "utf8" });
    for (const name of names.filter((each) => /\.(ts|py)$/.test(each)).sort()) {
      hash.update(readFileSync(join(packageRoot, folder, name)));
    }
  }
  return hash.digest("hex").slice(0, 12);
}

/** Changes with the code that reads a language's recipes, which makes its cached results stale. */
export const fingerprints: Readonly<Record<LanguageName, string>> = {
  python: fingerprint("share/spack/python", "src/repo/python", "src/repo/index"),
  typescript: fingerprint("src/recipe", "src/repo/typescript", "src/repo/index"),
};
