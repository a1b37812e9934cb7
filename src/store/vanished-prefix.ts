import { readdirSync, readFileSync } from "node:fs";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { labelOf } from "../spec/format.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import { isPresent, setAside } from "./prefix-claims.ts";
import { manifestPath } from "./prefix-files.ts";

/** `rm -r PREFIX/*` leaves `.spack`, which is also all that a bundle of packages has. */
function hadFiles(prefix: string): boolean {
  try {
    const manifest = readFileSync(manifestPath(prefix), "utf8");
    const paths = Object.keys(JSON.parse(manifest) as object);
    return paths.some((path) => path.startsWith(`${prefix}/`) && path[prefix.length + 1] !== ".");
  } catch {
    return false;
  }
}

function isEmptied(prefix: string): boolean {
  try {
    const names = readdirSync(prefix);
    return names.length === 0 || (names.every((name) => name.startsWith(".")) && hadFiles(prefix));
  } catch (error) {
    if (hasErrorCode(error, "EACCES")) return false;
    if (hasErrorCode(error, "ENOENT", "ENOTDIR")) return true;
    throw error;
  }
}

/** Whether a recorded prefix was deleted or emptied by hand. One that is being replaced was not. */
export const isVanished = (prefix: string): boolean =>
  isEmptied(prefix) && !isPresent(setAside(prefix));

export const vanishedError = (node: ConcreteSpec, prefix: string): TspackError =>
  new TspackError("PREFIX_MISSING", `The prefix of ${labelOf(node)} is gone: ${prefix}`, {
    hint: `Build it again with \`tspack install /${node.hash.slice(0, 7)}\`.`,
  });
