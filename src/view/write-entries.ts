import {
  chmodSync,
  linkSync,
  mkdirSync,
  symlinkSync,
  writeFileSync,
  readlinkSync,
} from "../system/any-name-fs.ts";
import { hasErrorCode, TspackError, type Warn } from "../system/errors.ts";
import { Copier } from "./copier.ts";
import type { LinkType } from "./description.ts";
import type { ViewEntry } from "./plan.ts";
import { relocator } from "./relocate.ts";

export interface WriteSettings {
  readonly linkType: LinkType;
  /** Each member's folder in the view, by its prefix. */
  readonly places: ReadonlyMap<string, string>;
  readonly warn: Warn;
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

/** Writes into `directory`, never over anything. */
export function writeEntries(
  entries: readonly ViewEntry[],
  directory: string,
  { linkType, places, warn }: WriteSettings,
): void {
  const relocate = relocator(places);
  const copier = linkType === "copy" ? new Copier(places) : undefined;
  for (const entry of entries) {
    const path = `${directory}/${entry.path}`;
    if (entry.kind === "directory") mkdirSync(path, { recursive: true });
    else if (entry.kind === "text") {
      writeFileSync(path, copier?.relocateText(entry.contents) ?? entry.contents, { flag: "wx" });
      chmodSync(path, entry.mode & 0o777);
    } else if (entry.kind === "symlink") symlinkSync(entry.target, path);
    else if (linkType === "symlink") symlinkSync(entry.source, path);
    else if (entry.kind === "alias") symlinkSync(relocate(readlinkSync(entry.source)), path);
    else if (copier) copier.copy(entry.source, path, entry.path);
    else hardLink(entry.source, path);
  }
  const unmoved = copier?.unmoved ?? [];
  if (unmoved.length === 0) return;
  const more = unmoved.length > 1 ? ` and ${unmoved.length - 1} more` : "";
  warn(
    `The view's path does not fit into some strings of ${unmoved[0]}${more}, which still name the store. ` +
      "Use a shorter path, or install with config:install_tree:padded_length.",
  );
}
