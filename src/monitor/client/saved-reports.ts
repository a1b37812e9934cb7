/* Reports that wait in files for `monitor upload`: a folder for each run, a file for each record. */
import { createHash } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import type { MonitorRecord } from "../records.ts";
import { REPORT_FORMAT } from "../vocabulary.ts";

export const reportText = (records: readonly MonitorRecord[]): string =>
  JSON.stringify({ format: REPORT_FORMAT, records });

const digest = (...parts: string[]): string =>
  createHash("sha1").update(parts.join("\0")).digest("hex").slice(0, 12);

/** A later state of the same thing has the same name, and so replaces the earlier. */
export function fileNameOf(record: MonitorRecord): string {
  switch (record.kind) {
    case "build":
      return `build-metadata-${record.hash ?? record.id}.json`;
    case "specs":
      return `specs-${digest(...record.nodes.map(({ hash }) => hash))}.json`;
    case "analysis":
      return `analysis-${record.hash}-${digest(record.analyzer, record.path)}.json`;
    case "matrix":
      return `matrix-${record.id}.json`;
  }
}

export function saveRecord(folder: string, record: MonitorRecord): void {
  writeFileAtomic(join(folder, fileNameOf(record)), reportText([record]), { durable: false });
}

/** The file itself, or the reports at any depth below a folder. */
export function savedReportsIn(path: string): string[] {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path, { recursive: true, encoding: "utf8" })
    .filter((name) => /(^|\/)(build-metadata|specs|analysis|matrix)-[^/]+\.json$/.test(name))
    .sort()
    .map((name) => join(path, name));
}
