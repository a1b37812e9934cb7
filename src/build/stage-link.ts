import {
  lstatSync,
  lutimesSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { formatPath } from "../spec/format.ts";
import { messageOf, type Warn } from "../system/errors.ts";
import type { Stage } from "./stage.ts";

const DEFAULT_FORMAT = "build-{arch}-{hash:7}";

/** Leaves no new time behind, which would pass for an edit with other builds of the same sources. */
function placeLink(path: string, target: string): void {
  const present = lstatSync(path, { throwIfNoEntry: false });
  const former = present?.isSymbolicLink() ? readlinkSync(path) : undefined;
  if (former === target) return;
  if (present && !basename(former ?? "").startsWith("spack-stage-"))
    throw new Error("something else is there");
  const { atimeMs, mtimeMs, uid } = statSync(dirname(path));
  const times = [atimeMs / 1000, mtimeMs / 1000] as const;
  rmSync(path, { force: true });
  symlinkSync(target, path);
  lutimesSync(path, ...times);
  if (uid === process.getuid?.()) utimesSync(dirname(path), ...times);
}

/** Links the stage from the user's own sources. `format` is `config:develop_stage_link`. */
export function linkStage(
  stage: Stage,
  node: ConcreteSpec,
  format: string | undefined,
  warn: Warn,
): void {
  if (!stage.inPlace || format === "None") return;
  const path = resolve(stage.sourceDirectory, formatPath(node, format || DEFAULT_FORMAT));
  try {
    placeLink(path, stage.directory);
  } catch (error) {
    warn(
      `Cannot link ${path} to the build folder: ${messageOf(error)}. ` +
        "config:develop_stage_link names another place, or None.",
    );
  }
}
