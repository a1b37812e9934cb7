/* The builds that an install left to a scheduler, kept so that a later install can report their end. */
import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { messageOf, type Warn } from "../../system/errors.ts";
import type { BuildRecord } from "../records.ts";

/** They go by prefix, as two stores may build one hash. A fault here must not disturb an install. */
export class DetachedBuilds {
  constructor(
    private readonly folder: string,
    private readonly warn: Warn,
  ) {}

  keep(prefix: string, build: BuildRecord): void {
    this.#tolerating(() =>
      writeFileAtomic(this.#pathOf(prefix), JSON.stringify(build), { durable: false }),
    );
  }

  find(prefix: string): BuildRecord | undefined {
    const path = this.#pathOf(prefix);
    if (!existsSync(path)) return undefined;
    return this.#tolerating(() => JSON.parse(readFileSync(path, "utf8")) as BuildRecord);
  }

  forget(prefix: string): void {
    const path = this.#pathOf(prefix);
    if (existsSync(path)) this.#tolerating(() => rmSync(path, { force: true }));
  }

  #pathOf(prefix: string): string {
    return join(this.folder, `${createHash("sha1").update(prefix).digest("hex")}.json`);
  }

  #tolerating<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.warn(`The monitor may not learn how a detached build ends: ${messageOf(error)}`);
      return undefined;
    }
  }
}
