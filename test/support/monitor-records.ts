/* Made-up reports for a monitor. */
import { logLines, parseLog } from "../../src/build/parse-log.ts";
import type { MonitorDatabase } from "../../src/monitor/database/database.ts";
import { storeRecords } from "../../src/monitor/database/store-records.ts";
import type { BuildRecord, Run } from "../../src/monitor/records.ts";

const START = Date.parse("2026-03-01T00:00:00Z");

export const at = (seconds: number) => new Date(START + seconds * 1000).toISOString();

export const makeRun = (id: string, fields: Partial<Run> = {}): Run => ({
  id,
  request: "app",
  host: "node1",
  tags: [],
  startedAt: at(0),
  system: {},
  ...fields,
});

export const makeBuild = (id: string, fields: Partial<BuildRecord> = {}): BuildRecord => ({
  kind: "build",
  id,
  run: makeRun("run"),
  name: id,
  version: "1.0",
  spec: `${fields.name ?? id}@1.0`,
  status: "succeeded",
  startedAt: at(0),
  finishedAt: at(10),
  phases: [],
  diagnostics: [],
  ...fields,
});

/** The fields of a build that failed in `phase`, having printed `output`. */
export function failing(phase: string, output: string): Partial<BuildRecord> {
  const log = logLines(`==> Executing phase: '${phase}'\n${output}`).join("\n");
  const phases = [
    { name: phase, status: "failed", startedAt: at(0), finishedAt: at(10), line: 1 } as const,
  ];
  return {
    status: "failed",
    phases,
    log,
    diagnostics: parseLog(log),
    error: "make exited with 2.",
  };
}

const PHASES = ["configure", "build", "build", "install", "check"];

/** Runs of 20 builds each, five minutes apart. A fifth of the builds fail, in 500 ways. */
export function fillMonitor(database: MonitorDatabase, count: number): void {
  database.transaction(() => {
    for (let index = 0; index < count; index++) {
      const number = Math.floor(index / 20);
      const run = makeRun(`run${number}`, {
        host: `node${number % 40}`,
        tags: [number % 10 === 0 ? "release" : "nightly"],
        startedAt: at(number * 300),
      });
      const way = (index / 5) % 500;
      const build = makeBuild(`build${index}`, {
        run,
        name: `package${(index * 7) % 3001}`,
        hash: ((index * 2654435761) % 2 ** 32).toString(32).padEnd(32, "a"),
        compiler: "gcc@12.2.0",
        architecture: "linux-debian12-x86_64",
        startedAt: at(index * 15),
        finishedAt: at(index * 15 + 10),
        ...(index % 5 === 0 &&
          failing(PHASES[way % 5], `src/file${index}.c:1:1: error: 'name${way}' undeclared here`)),
      });
      storeRecords(database, [build], "tests");
    }
  });
}
