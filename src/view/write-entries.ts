import { dirname, isAbsolute, resolve } from "node:path";
import { isInside } from "../store/prefix-files.ts";
import {
  linkSync,
  mkdirSync,
  symlinkSync,
  writeFileSync,
  readlinkSync,
} from "../system/any-name-fs.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import { Copier, copyAccess, reliesOnLeftOut } from "./copier.ts";
import type { LinkType } from "./description.ts";
import type { LeftOut } from "./left-out.ts";
import type { ViewEntry } from "./plan.ts";
import { relocator } from "./relocate.ts";

export interface WriteSettings {
  readonly linkType: LinkType;
  /** Each member's folder in the view, by its prefix. */
  readonly places: ReadonlyMap<string, string>;
  /** For a view of copies. */
  readonly leftOut?: LeftOut;
  /** Added to the name of each file and link. */
  readonly suffix?: string;
}

function hardLink(source: string, path: string): void {
  try {
    linkSync(source, path);
  } catch (cause) {
    if (!hasErrorCode(cause, "EXDEV")) throw cause;
    const message = `${source} is on another file system than the view.`;
    throw new TspackError("VIEW_CROSSES_DEVICES", message, {
      hint: "Hard links cannot cross file systems. Move the view, or use symlink or copy.",
    });
  }
}

/** A relative link that leaves its prefix would lead elsewhere from the view. */
function targetOf(link: string, prefix: string): string {
  const target = readlinkSync(link);
  const absolute = resolve(dirname(link), target);
  return isAbsolute(target) || isInside(`${absolute}/`, prefix) ? target : absolute;
}

/** Writes into `directory`, never over anything. */
export function writeEntries(
  entries: readonly ViewEntry[],
  directory: string,
  { linkType, places, leftOut = new Map(), suffix = "" }: WriteSettings,
): void {
  const relocate = relocator(places);
  const copier = linkType === "copy" ? new Copier(places, leftOut) : undefined;
  for (const entry of entries) {
    const path = `${directory}/${entry.path}${entry.kind === "directory" ? "" : suffix}`;
    if (entry.kind === "directory") mkdirSync(path, { recursive: true });
    else if (entry.kind === "text") {
      writeFileSync(path, copier?.relocated(entry.contents, entry.path) ?? entry.contents, {
        flag: "wx",
        mode: 0o600,
      });
      copyAccess(path, entry);
    } else if (entry.kind === "symlink") symlinkSync(entry.target, path);
    else if (linkType === "symlink") symlinkSync(entry.source, path);
    else if (entry.kind === "alias") {
      const target = targetOf(entry.source, entry.owner.prefix);
      for (const [prefix, other] of leftOut)
        if (isInside(`${target}/`, prefix)) throw reliesOnLeftOut(entry.path, other);
      symlinkSync(relocate(target), path);
    } else if (copier) copier.copy(entry.source, path, entry.path);
    else hardLink(entry.source, path);
  }
}
