import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { referencePath } from "../support/requirements.ts";

/** The records of a JSON Lines file of the reference data. */
export function referenceRecords(name: string) {
  const bytes = readFileSync(referencePath(name));
  const text = (name.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString("utf8");
  return text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}
