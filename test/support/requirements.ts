import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { packageRoot } from "../../src/system/package-root.ts";

const announced = new Set<string>();

function announceSkip(reason: string): false {
  if (!announced.has(reason)) process.stderr.write(`Skipping tests: ${reason}\n`);
  announced.add(reason);
  return false;
}

export const sharedDirectory = resolve(packageRoot, "../shared");

/** A file of the recorded Spack behaviour, which lies beside the checkout. */
export const referencePath = (...parts: string[]) => join(sharedDirectory, "reference", ...parts);

/** Something that one of the test/setup-*.sh scripts leaves for the tests. */
export const preparedPath = (path: string) =>
  join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "tspack-tests", path);

/** For `describe.runIf`. */
export function hasReference(): boolean {
  return existsSync(referencePath()) || announceSkip("../shared/reference is absent");
}

/** For `describe.runIf`. Takes command names or absolute paths. In CI a missing tool is a failure. */
export function hasTools(...tools: string[]): boolean {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const missing = tools.filter(
    (tool) => !folders.some((folder) => existsSync(resolve(folder, tool))),
  );
  if (missing.length === 0) return true;
  if (process.env.CI)
    throw new Error(`CI needs ${missing.join(", ")}: add to test/debian-packages/`);
  return announceSkip(`${missing.join(", ")} not installed`);
}

/** For `describe.runIf`: checkouts that are too large to be fetched by the tests. */
export function hasCheckout(variable: "SPACK_PACKAGES" | "SPACK_PEER" | "ARCHSPEC_JSON"): boolean {
  return Boolean(process.env[variable]) || announceSkip(`${variable} is not set`);
}
