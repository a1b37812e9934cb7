import {
  chmodSync,
  constants,
  copyFileSync,
  linkSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import type { LinkType } from "./description.ts";
import type { ViewEntry } from "./plan.ts";
import { byteRelocator, relocator } from "./relocate.ts";

/** Anything larger is data, not a script or a pkg-config file. */
const LARGEST_TEXT = 16 << 20;

function hardLink(source: string, path: string): void {
  try {
    linkSync(source, path);
  } catch (cause) {
    if (!hasErrorCode(cause, "EXDEV")) throw cause;
    throw new TspackError(
      "VIEW_CROSSES_DEVICES",
      `${source} is on another file system than the view.`,
      {
        hint: "Hard links cannot cross file systems. Move the view, or use symlink or copy.",
      },
    );
  }
}

/** Writes into `directory`, never over anything. `places` maps prefixes to their folders in the view. */
export function writeEntries(
  entries: readonly ViewEntry[],
  directory: string,
  linkType: LinkType,
  places: ReadonlyMap<string, string>,
): void {
  const relocate = relocator(places);
  const relocateBytes = byteRelocator(places);

  function write(path: string, contents: Buffer, mode: number): void {
    writeFileSync(path, contents, { flag: "wx" });
    chmodSync(path, mode & 0o777);
  }

  /** Text is made to name the view. Programs keep their run paths, which lead to the store. */
  function copy(source: string, path: string): void {
    const { size, mode } = statSync(source);
    const contents = size <= LARGEST_TEXT ? readFileSync(source) : undefined;
    if (!contents) copyFileSync(source, path, constants.COPYFILE_EXCL);
    else write(path, contents.includes(0) ? contents : relocateBytes(contents), mode);
  }

  for (const entry of entries) {
    const path = `${directory}/${entry.path}`;
    if (entry.kind === "directory") mkdirSync(path, { recursive: true });
    else if (entry.kind === "text") write(path, entry.contents, entry.mode);
    else if (entry.kind === "symlink") symlinkSync(entry.target, path);
    else if (linkType === "symlink") symlinkSync(entry.source, path);
    else if (entry.kind === "alias") symlinkSync(relocate(readlinkSync(entry.source)), path);
    else if (linkType === "hardlink") hardLink(entry.source, path);
    else copy(entry.source, path);
  }
}
