import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "./package-root.ts";

/** Changes with tspack's version and with its code in `folders`. Only for use while bundling. */
export function sourceFingerprint(...folders: string[]): string {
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
