import { MonitorDatabase } from "../../../src/monitor/database/database.ts";
import { fillMonitor } from "../../support/monitor-records.ts";
import { serveMonitor } from "../../support/monitor-server.ts";
import { Sandbox } from "../../support/sandbox.ts";
import { bareNode, median, timeOnce, type Row } from "../measure.ts";

const BUILDS = 100_000;
const REPETITIONS = 11;

/** By request, how many times as long as `node -e 0` it may take. */
const LIMITS = {
  builds: 1,
  "builds?cursor=1772330000000_0": 1,
  "builds?status=failed": 1,
  "builds?name=package7": 1,
  "builds?phase=configure": 2,
  "builds?tag=nightly&status=failed": 2,
  "builds?host=node3": 2,
  "builds?search=name499": 3,
  "builds?search=nowhere": 3,
  "builds?search=package7@1.0": 3,
  "failures?search=nightly": 3,
  "runs?search=package7": 3,
  "builds?run=run2500&limit=500": 1,
  failures: 2,
  "failures?tag=release": 2,
  runs: 1,
  summary: 1,
};

export default async function monitor(): Promise<Row[]> {
  const sandbox = new Sandbox();
  const database = MonitorDatabase.open(sandbox.path("builds.db"));
  fillMonitor(database, BUILDS);
  database.close();
  const server = await serveMonitor(sandbox, "--database", "builds.db");
  try {
    const rows: (Row & { ratio: number })[] = [];
    for (const [path, limit] of Object.entries(LIMITS)) {
      const [bare, ours]: number[][] = [[], []];
      for (let round = 0; round < REPETITIONS; round++) {
        bare.push(timeOnce(bareNode));
        const start = performance.now();
        const { error } = await server.json(path);
        ours.push(performance.now() - start);
        if (error) throw new Error(`${path}: ${error.message}`);
      }
      const ratio = median(ours) / median(bare);
      rows.push({
        name: `Monitor, 100,000 builds: \`${path}\``,
        measured: `${ratio.toFixed(2)}× node -e 0 (${median(ours).toFixed(0)} ms)`,
        target: `≤ ${limit}×`,
        met: ratio <= limit,
        ratio,
      });
    }
    const [slowest, ...others] = rows.sort((a, b) => b.ratio - a.ratio);
    const name = `${slowest.name}, the slowest of ${rows.length} requests`;
    return [{ ...slowest, name }, ...others.filter(({ met }) => !met)];
  } finally {
    await server.stop();
    sandbox.remove();
  }
}
