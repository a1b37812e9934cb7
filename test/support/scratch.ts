import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export function makeScratch(): string {
  return realpathSync(mkdtempSync(join(tmpdir(), "tspack-test-")));
}

export function removeScratch(directory: string): void {
  try {
    rmSync(directory, { recursive: true, force: true });
  } catch {
    execFileSync("chmod", ["-R", "u+rwX", directory]);
    rmSync(directory, { recursive: true, force: true });
  }
}

/** Writes files, keyed by their paths below `directory`. Those starting with `#!` are executable. */
export function writeFiles(directory: string, files: Record<string, string | Uint8Array>): void {
  for (const [name, contents] of Object.entries(files)) {
    const path = join(directory, name);
    mkdirSync(dirname(path), { recursive: true });
    const executable = typeof contents === "string" && contents.startsWith("#!");
    writeFileSync(path, contents, { mode: executable ? 0o755 : 0o644 });
  }
}
