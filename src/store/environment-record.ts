import { existsSync, readFileSync } from "node:fs";

/** Where a prefix keeps the variables of its build. */
export const ENVIRONMENT_RECORD = ".spack/spack-build-env.txt";

/** Tells that file from one that holds the builder's whole session, as Spack's does. */
export const ENVIRONMENT_HEADER = "# What tspack and the recipes set for this build.\n";

/** What describes a package without quoting its build. */
const PLAIN_METADATA =
  /^\.spack\/(spec\.json$|install_(manifest|times)\.json$|(test|deprecated)(\/|$))/;

/**
 * Tells which paths below a prefix may leave the machine. Spack and tspack 0.1.0 hid nothing in the
 * logs and records of a build, so of those prefixes' metadata only what is listed may.
 */
export function shareableIn(prefix: string): (name: string) => boolean {
  const record = `${prefix}/${ENVIRONMENT_RECORD}`;
  const isRedacted =
    !existsSync(record) || readFileSync(record, "utf8").startsWith(ENVIRONMENT_HEADER);
  return (name) => isRedacted || !name.startsWith(".spack/") || PLAIN_METADATA.test(name);
}
