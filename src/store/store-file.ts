import { writeFileAtomic, type AtomicWriteOptions, type Contents } from "../system/atomic-file.ts";
import { prepareSharedFile } from "../system/shared-folder-modes.ts";

/** Replaces one of the store's own files, so that all who may write the store can use it. */
export function writeStoreFile(
  path: string,
  contents: Contents,
  { durable }: Pick<AtomicWriteOptions, "durable"> = {},
): void {
  writeFileAtomic(path, contents, { durable, mode: prepareSharedFile(path) });
}
