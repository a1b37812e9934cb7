import { readSync, writeSync } from "node:fs";
import { ElfFile, hasElfMagic, MalformedElfError, type Edit, type Span } from "./elf-file.ts";
import { changeLoaderPaths } from "./loader-paths.ts";
import { keepsTail, SHARED_TAIL_BYTES } from "./shared-tail.ts";
import { TspackError } from "../system/errors.ts";
import { isMachO } from "./mach-o.ts";
import type { Mention, PathMap } from "./path-map.ts";

const PAD_HINT =
  "Install below a shorter root, or have it built with config:install_tree:padded_length set.";

export const covers = (spans: readonly Span[], { position }: Mention): boolean =>
  spans.some(({ offset, size }) => position >= offset && position < offset + size);

/** What to write over a path in a string whose place, length and tail must stay, if anything can. */
function replacementFor({ old, next, after }: Mention): string | undefined {
  if (next.length > old.length) return undefined;
  const padded = next.padStart(old.length, "/");
  const end = after.indexOf("\0");
  const rest = end < 0 ? after : after.slice(0, end);
  if (keepsTail(old + rest, padded + rest)) return padded;
  // The string may end early instead, before the tail that another may be using.
  return old.length - next.length > SHARED_TAIL_BYTES ? `${next}${rest}\0` : undefined;
}

function unfitError(name: string, mention: Mention): TspackError {
  const [old, next] = [mention.old, mention.next].map((path) => Buffer.from(path, "latin1"));
  const problem =
    next.length > old.length
      ? `is longer by ${next.length - old.length} bytes`
      : "would change the string's last bytes, which another string may share";
  const message = `Cannot relocate ${name}: a string in it holds ${old}, and the new path ${next} ${problem}.`;
  return new TspackError("CANNOT_RELOCATE", message, { hint: PAD_HINT });
}

type OnUnfit = (mention: Mention) => void;

function stringEdits(
  mentions: readonly Mention[],
  onUnfit: OnUnfit,
  expendable: () => Span[],
): Edit[] {
  let spans: Span[] | undefined;
  return mentions.flatMap((mention) => {
    const text = replacementFor(mention);
    if (text !== undefined)
      return { position: mention.position, bytes: Buffer.from(text, "latin1") };
    if (!covers((spans ??= expendable()), mention)) onUnfit(mention);
    return [];
  });
}

function elfEdits(
  descriptor: number,
  mentions: readonly Mention[],
  paths: PathMap,
  onUnfit: OnUnfit,
): Edit[] {
  try {
    const elf = new ElfFile(descriptor);
    return changeLoaderPaths(elf, paths.map, (taken) => {
      const others = mentions.filter((mention) => !covers(taken, mention));
      // A stale path of a header file misleads a debugger, but the program runs.
      return stringEdits(others, onUnfit, () => elf.debugSections());
    });
  } catch (error) {
    if (!(error instanceof MalformedElfError)) throw error;
    return stringEdits(mentions, onUnfit, () => []);
  }
}

/**
 * Edits a program or library in place. `name` is for messages. A string with no room for its new
 * path is an error, unless `onUnfit` lets it stay.
 */
export function relocateBinary(
  name: string,
  descriptor: number,
  paths: PathMap,
  onUnfit: OnUnfit = (mention) => {
    throw unfitError(name, mention);
  },
): void {
  const mentions = [...paths.mentionsIn(descriptor)];
  if (mentions.length === 0) return;
  const head = Buffer.alloc(8);
  readSync(descriptor, head, 0, head.length, 0);
  if (isMachO(head)) {
    throw new TspackError(
      "CANNOT_RELOCATE",
      `Cannot relocate ${name}: tspack does not edit Mach-O files.`,
      {
        hint: "Install below the root that it was built in.",
      },
    );
  }
  const edits = hasElfMagic(head)
    ? elfEdits(descriptor, mentions, paths, onUnfit)
    : stringEdits(mentions, onUnfit, () => []);
  for (const { position, bytes } of edits) writeSync(descriptor, bytes, 0, bytes.length, position);
}
