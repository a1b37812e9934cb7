/* What clients report. Each record stands alone, so they may arrive late, twice or in any order. */
import {
  anything,
  boolean,
  choice,
  dictionary,
  either,
  integer,
  list,
  nothing,
  record,
  text,
  texts,
  withKeywords,
  type Schema,
  type ValueOf,
} from "../config/schema.ts";
import { BUILD_ORIGINS, BUILD_STATUSES } from "./vocabulary.ts";

const label = withKeywords(text, { minLength: 1, maxLength: 1000 });
const lineNumber = withKeywords(integer(0), { maximum: Number.MAX_SAFE_INTEGER });
const time = withKeywords(text, {
  pattern:
    /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])[T ]([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,9})?(Z|[+-]([01]\d|2[0-3]):?[0-5]\d)$/
      .source,
});
const status = choice(...BUILD_STATUSES);

type Fields = Readonly<Record<string, Schema>>;

/** A mapping that must have all of `required`. */
const having = <Required extends Fields, Optional extends Fields = Record<never, never>>(
  required: Required,
  optional = {} as Optional,
) => record({ ...required, ...optional }, Object.keys(required) as (keyof Required & string)[]);

const run = having({
  id: label,
  /** The specs that were asked for, or the environment. */
  request: text,
  host: label,
  tags: withKeywords(list(label), { maxItems: 100 }),
  startedAt: time,
  /** Facts about the machine and tspack, by name. */
  system: withKeywords(dictionary(text), { default: {} }),
});

/** `line` is where it starts in the log. */
const phase = having(
  { name: label, status, startedAt: time },
  { finishedAt: time, line: lineNumber },
);

const diagnostic = having(
  { severity: choice("error", "warning"), line: lineNumber, text },
  { source: having({ file: text, line: lineNumber }) },
);

/** One attempt to install one package. A failed solve is one without version or hash. */
const build = having(
  {
    kind: choice("build"),
    id: label,
    run,
    name: label,
    spec: text,
    status,
    startedAt: time,
    phases: withKeywords(list(phase), { default: [] }),
    diagnostics: withKeywords(list(diagnostic), { default: [] }),
  },
  {
    version: label,
    hash: label,
    compiler: label,
    architecture: label,
    origin: choice(...BUILD_ORIGINS),
    finishedAt: time,
    error: text,
    log: text,
    /** Where the status and the origin do not tell. */
    whyNoLog: text,
    /** Of a scheduler. */
    job: having({ id: label }, { nodes: text }),
    /** For a skipped build, the ids of those that failed, also if far below it. */
    blockedBy: list(label),
  },
);

/** Whole graphs, as nodes in spec format 5. */
const specs = having({
  kind: choice("specs"),
  nodes: list(
    withKeywords(dictionary(anything, { hash: label }), { required: ["hash"] }) as Schema<{
      hash: string;
    }>,
  ),
});

/** One file that an analyzer wrote. */
const analysis = having({
  kind: choice("analysis"),
  hash: label,
  analyzer: label,
  path: label,
  content: text,
  analyzedAt: time,
});

const library = having({ name: label, version: label, hash: label, label });

const evidence = having(
  { kind: label, verdict: choice("unknown", "unsafe"), message: text },
  { details: texts },
);

const cell = having({
  verdict: choice("safe", "unknown", "unsafe"),
  isOriginal: boolean,
  evidence: list(evidence),
});

/** `replacements` and `rows` are what `abi matrix --json` prints. */
const matrix = having({
  kind: choice("matrix"),
  id: label,
  checkedAt: time,
  replacements: list(library),
  rows: list(having({ consumer: either(library, nothing), original: library, cells: list(cell) })),
});

export const RECORD_SCHEMAS = { build, specs, analysis, matrix };

export type Run = ValueOf<typeof run>;
export type Phase = ValueOf<typeof phase>;
export type Diagnostic = ValueOf<typeof diagnostic>;
export type BuildRecord = ValueOf<typeof build>;
export type SpecsRecord = ValueOf<typeof specs>;
export type AnalysisRecord = ValueOf<typeof analysis>;
export type MatrixRecord = ValueOf<typeof matrix>;
export type MonitorRecord = BuildRecord | SpecsRecord | AnalysisRecord | MatrixRecord;
