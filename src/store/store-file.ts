import { writeFileAtomic, type AtomicWriteOptions } from "../system/atomic-file.ts";
import { prepareSharedFile } from "../system/shared-folder-modes.ts";

/** Replaces one of the store's own files, so that all who may write the store can use it. */
export function writeStoreFile(
  path: string,
  contents: string | Uint8Array,
  { durable }: Pick<AtomicWriteOptions, "durable"> = {},
): void {
  writeFileAtomic(path, contents, { durable, mode: prepareSharedFile(path) });
}
