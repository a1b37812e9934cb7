import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { relative } from "node:path";
import { filesIn } from "../../elf/binary.ts";
import type { Warn } from "../../system/errors.ts";
import type { AnalysisRecord } from "../records.ts";
import { LARGEST_REPORT_BYTES } from "../vocabulary.ts";

/** Escaping for JSON makes a text longer. */
const LARGEST_FILE_BYTES = LARGEST_REPORT_BYTES / 2;

/** A record for each file in the folder of one analyzer's result. */
export function analysisRecords(
  hash: string,
  analyzer: string,
  folder: string,
  warn: Warn,
): AnalysisRecord[] {
  return filesIn(folder).flatMap((file) => {
    const { size, mtime } = statSync(file);
    const bytes = size <= LARGEST_FILE_BYTES ? readFileSync(file) : undefined;
    if (!bytes || !isUtf8(bytes)) {
      warn(`${file} is not reported: a monitor takes text of ${LARGEST_FILE_BYTES >> 20} MiB.`);
      return [];
    }
    const [path, analyzedAt] = [relative(folder, file), mtime.toISOString()];
    return { kind: "analysis", hash, analyzer, path, content: bytes.toString(), analyzedAt };
  });
}
