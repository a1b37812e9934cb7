/* What clients report. Each record stands alone, so they may arrive late, twice or in any order. */
import * as v from "valibot";
import { TspackError } from "../system/errors.ts";
import { BUILD_ORIGINS, BUILD_STATUSES, REPORT_FORMAT } from "./vocabulary.ts";

const label = v.pipe(v.string(), v.nonEmpty(), v.maxLength(1000));
const lineNumber = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const time = v.pipe(
  v.string(),
  v.isoTimestamp(),
  v.check((text) => !Number.isNaN(Date.parse(text)), "Invalid timestamp"),
);

const run = v.object({
  id: label,
  /** The specs that were asked for, or the environment. */
  request: v.string(),
  host: label,
  tags: v.pipe(v.array(label), v.maxLength(100)),
  startedAt: time,
  /** Facts about the machine and tspack, by name. */
  system: v.optional(v.record(label, v.string()), {}),
});

const phase = v.object({
  name: label,
  status: v.picklist(BUILD_STATUSES),
  startedAt: time,
  finishedAt: v.optional(time),
  /** Where it starts in the log. */
  line: v.optional(lineNumber),
});

const diagnostic = v.object({
  severity: v.picklist(["error", "warning"]),
  line: lineNumber,
  text: v.string(),
  source: v.optional(v.object({ file: v.string(), line: lineNumber })),
});

/** One attempt to install one package. A failed solve is one without version or hash. */
const build = v.object({
  kind: v.literal("build"),
  id: label,
  run,
  name: label,
  spec: v.string(),
  version: v.optional(label),
  hash: v.optional(label),
  compiler: v.optional(label),
  architecture: v.optional(label),
  origin: v.optional(v.picklist(BUILD_ORIGINS)),
  status: v.picklist(BUILD_STATUSES),
  startedAt: time,
  finishedAt: v.optional(time),
  phases: v.optional(v.array(phase), []),
  error: v.optional(v.string()),
  log: v.optional(v.string()),
  diagnostics: v.optional(v.array(diagnostic), []),
});

/** Whole graphs, as nodes in spec format 5. */
const specs = v.object({
  kind: v.literal("specs"),
  nodes: v.array(v.looseObject({ hash: label })),
});

/** One file that an analyzer wrote. */
const analysis = v.object({
  kind: v.literal("analysis"),
  hash: label,
  analyzer: label,
  path: label,
  content: v.string(),
  analyzedAt: time,
});

const library = v.object({ name: label, version: label, hash: label, label });

const cell = v.object({
  verdict: v.picklist(["safe", "unknown", "unsafe"]),
  isOriginal: v.boolean(),
  evidence: v.array(
    v.object({
      kind: label,
      verdict: v.picklist(["unknown", "unsafe"]),
      message: v.string(),
      details: v.optional(v.array(v.string())),
    }),
  ),
});

/** `replacements` and `rows` are what `abi matrix --json` prints. */
const matrix = v.object({
  kind: v.literal("matrix"),
  id: label,
  checkedAt: time,
  replacements: v.array(library),
  rows: v.array(
    v.object({ consumer: v.nullable(library), original: library, cells: v.array(cell) }),
  ),
});

const report = v.object({
  format: v.literal(REPORT_FORMAT),
  records: v.array(v.variant("kind", [build, specs, analysis, matrix])),
});

export type Run = v.InferOutput<typeof run>;
export type Phase = v.InferOutput<typeof phase>;
export type Diagnostic = v.InferOutput<typeof diagnostic>;
export type BuildRecord = v.InferOutput<typeof build>;
export type SpecsRecord = v.InferOutput<typeof specs>;
export type AnalysisRecord = v.InferOutput<typeof analysis>;
export type MatrixRecord = v.InferOutput<typeof matrix>;
export type MonitorRecord = v.InferOutput<typeof report>["records"][number];

export const invalidReport = (reason: string): TspackError =>
  new TspackError("INVALID_REPORT", `This is not a monitor report: ${reason}`);

/** The records of a report, given as JSON text. */
export function parseReport(text: string): MonitorRecord[] {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw invalidReport("it is not JSON.");
  }
  const result = v.safeParse(report, json, { abortEarly: true });
  if (result.success) return result.output.records;
  const [issue] = result.issues;
  const path = v.getDotPath(issue);
  if (path === "format" && typeof issue.input === "number" && issue.input > REPORT_FORMAT) {
    throw invalidReport(`format ${issue.input} needs a newer tspack.`);
  }
  throw invalidReport(`${path ?? "top level"}: ${issue.message.slice(0, 200)}.`);
}
