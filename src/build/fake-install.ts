import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Fills a prefix with the empty files that `install --fake` makes in Spack. */
export function fakeInstall(name: string, prefix: string): void {
  const library = name.startsWith("lib") ? name : `lib${name}`;
  const shared = process.platform === "darwin" ? "dylib" : "so";
  const files = [
    `bin/${name}`,
    `include/${name}.h`,
    `lib/${library}.${shared}`,
    `lib/${library}.a`,
  ];
  for (const file of files) {
    mkdirSync(dirname(join(prefix, file)), { recursive: true });
    writeFileSync(join(prefix, file), "", { mode: file.startsWith("bin/") ? 0o755 : 0o644 });
  }
  mkdirSync(join(prefix, "man", "man1"), { recursive: true });
}
