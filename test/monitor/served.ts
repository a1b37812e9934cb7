import { onTestFinished } from "vitest";
import { reportText } from "../../src/monitor/client/saved-reports.ts";
import { MonitorDatabase } from "../../src/monitor/database/database.ts";
import { createToken } from "../../src/monitor/database/tokens.ts";
import type { MonitorRecord } from "../../src/monitor/records.ts";
import { startServer } from "../../src/monitor/server/server.ts";

/** A monitor in this process that lasts for the current test. */
export async function served(records: MonitorRecord[] = [], path = ":memory:") {
  const database = MonitorDatabase.open(path);
  const token = createToken(database, "tests");
  const warnings: string[] = [];
  const server = await startServer({
    database,
    host: "127.0.0.1",
    port: 0,
    allowedHosts: ["monitor.test"],
    warn: (message) => warnings.push(message),
  });
  onTestFinished(async () => {
    await server.close();
    database.close();
  });
  const get = (route: string, init?: RequestInit) => fetch(`${server.url}/api/v1/${route}`, init);
  const json = async (route: string) => JSON.parse(await (await get(route)).text());
  const text = async (route: string) => (await get(route)).text();
  const post = (body: string, authorization = `Bearer ${token}`) =>
    get("reports", { method: "POST", body, headers: { authorization } });
  async function report(...more: MonitorRecord[]) {
    const response = await post(reportText(more));
    if (!response.ok) throw new Error(await response.text());
  }
  const ids = async (route: string) =>
    (await json(route)).items.map(({ id }: { id: string }) => id);
  await report(...records);
  return { url: server.url, database, token, warnings, get, json, text, ids, post, report };
}
