/* The results of `test run`, kept in config:test_stage under Spack's file names. */
import { createHash } from "node:crypto";
import { appendFileSync, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { base32 } from "../spec/node-hash.ts";
import { specToJson } from "../spec/spec-json.ts";
import { removeTree } from "../store/prefix-files.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { TspackError, usageError } from "../system/errors.ts";
import { makeClosedFolder } from "../system/private-files.ts";

export type TestStatus = "PASSED" | "FAILED" | "SKIPPED" | "NO_TESTS";

const DESCRIPTION = "test_suite.lock";
const RESULTS = "results.txt";

/** How a package is named in a suite. */
export const testId = ({ name, version, hash }: ConcreteSpec): string =>
  `${name}-${version.toString().replaceAll("/", "_")}-${hash.slice(0, 7)}`;

export class TestSuite {
  /** Its alias, or else a hash of its packages. */
  readonly name: string;

  private constructor(readonly directory: string) {
    this.name = basename(directory);
  }

  /** Starts a suite, in place of any earlier one of that name. */
  static create(
    root: string,
    nodes: readonly ConcreteSpec[],
    alias: string | undefined,
  ): TestSuite {
    if (alias !== undefined && !/^\w[\w.+@-]*$/.test(alias)) {
      throw usageError(`"${alias}" cannot name a test suite.`, "Use letters, digits, - and _.");
    }
    const hashes = nodes.map(({ hash }) => hash).join();
    const suite = new TestSuite(
      join(root, alias ?? base32(createHash("sha1").update(hashes).digest())),
    );
    if (existsSync(join(suite.directory, DESCRIPTION))) suite.remove();
    if (existsSync(suite.directory) && readdirSync(suite.directory).length > 0) {
      throw new TspackError(
        "STAGE_IN_USE",
        `${suite.directory} holds files that are not a test suite.`,
        {
          hint: "Choose another --alias.",
        },
      );
    }
    makeClosedFolder(suite.directory);
    const description = { specs: nodes.map((node) => specToJson(node)), ...(alias && { alias }) };
    writeFileAtomic(join(suite.directory, DESCRIPTION), JSON.stringify(description), {
      durable: false,
    });
    return suite;
  }

  /** Oldest first. */
  static all(root: string): TestSuite[] {
    const started = (name: string): number | undefined =>
      statSync(join(root, name, DESCRIPTION), { throwIfNoEntry: false })?.mtimeMs;
    return (existsSync(root) ? readdirSync(root) : [])
      .filter((name) => existsSync(join(root, name, DESCRIPTION)))
      .sort((a, b) => (started(a) ?? 0) - (started(b) ?? 0))
      .map((name) => new TestSuite(join(root, name)));
  }

  logPath(id: string): string {
    return join(this.directory, `${id}-test-out.txt`);
  }

  record(id: string, status: TestStatus): void {
    appendFileSync(join(this.directory, RESULTS), `${id} ${status}\n`);
  }

  /** By `testId`, for the packages that have finished. */
  results(): Map<string, TestStatus> {
    const path = join(this.directory, RESULTS);
    const lines = existsSync(path) ? readFileSync(path, "utf8").split("\n").filter(Boolean) : [];
    return new Map(lines.map((line) => line.split(" ") as [string, TestStatus]));
  }

  /** How many packages it was started for. */
  size(): number {
    const text = readFileSync(join(this.directory, DESCRIPTION), "utf8");
    return (JSON.parse(text) as { specs: unknown[] }).specs.length;
  }

  remove(): void {
    removeTree(this.directory);
  }
}
