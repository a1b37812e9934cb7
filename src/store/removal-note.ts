import { createHash } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { databaseDirectory } from "./database.ts";
import { writeStoreFile } from "./store-file.ts";

/**
 * What an `uninstall` has set out to remove, kept until it ends. When it is run again after an
 * interruption, some of its specs match nothing any more, and this shows that to be no mistake.
 */
export class RemovalNote {
  readonly #path: string;
  /** The hashes that an interrupted run of the same request chose. */
  readonly earlier: readonly string[];

  constructor(root: string, request: readonly string[]) {
    const name = createHash("sha1").update(request.join("\0")).digest("hex");
    this.#path = join(databaseDirectory(root), "tspack", `removal-${name}`);
    try {
      this.earlier = readFileSync(this.#path, "utf8").split("\n").filter(Boolean);
    } catch {
      this.earlier = [];
    }
  }

  write(hashes: Iterable<string>): void {
    try {
      writeStoreFile(this.#path, [...hashes].join("\n"), { durable: false });
    } catch {
      // A full disk must not keep packages from being removed.
    }
  }

  remove(): void {
    rmSync(this.#path, { force: true });
  }
}
