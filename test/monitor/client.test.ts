import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { redactor } from "../../src/build/secret-variables.ts";
import { MonitorConnection } from "../../src/monitor/client/connection.ts";
import { DetachedBuilds } from "../../src/monitor/client/detached-builds.ts";
import { InstallWatcher } from "../../src/monitor/client/install-watcher.ts";
import { Outbox } from "../../src/monitor/client/outbox.ts";
import { reportedLog } from "../../src/monitor/client/reported-log.ts";
import { savedReportsIn } from "../../src/monitor/client/saved-reports.ts";
import { parseReport } from "../../src/monitor/parse-report.ts";
import type { MonitorRecord } from "../../src/monitor/records.ts";
import { TspackError } from "../../src/system/errors.ts";
import { temporaryServer } from "../support/http-server.ts";
import { makeNode } from "../support/installed.ts";
import { at, makeBuild, makeRun } from "../support/monitor-records.ts";
import { temporaryDirectory } from "../support/temporary.ts";
import { served } from "./served.ts";

const savedIn = (folder: string) =>
  savedReportsIn(folder).flatMap((file) => parseReport(readFileSync(file, "utf8")));

test("when the monitor fails in mid-request, the latest state of each build is saved", async () => {
  const folder = temporaryDirectory();
  const outbox: Outbox = new Outbox(folder, async () => {
    outbox.add(makeBuild("a"));
    outbox.add(makeBuild("b"));
    throw new Error("gone");
  });
  outbox.add(makeBuild("a", { status: "running" }));
  expect(await outbox.close(0)).toMatchObject({
    sent: 0,
    saved: 2,
    sendError: { message: "gone" },
  });
  expect(savedIn(folder)).toEqual([makeBuild("a"), makeBuild("b")]);
});

test("reports wait in files while the monitor is down, and follow once it is back", async () => {
  const folder = join(temporaryDirectory(), "run");
  const received: MonitorRecord[] = [];
  let isUp = false;
  const outbox = new Outbox(folder, async (records) => {
    if (!isUp) throw new Error("gone");
    received.push(...records);
  });
  outbox.add(makeBuild("a", { status: "running" }));
  await outbox.settle();
  outbox.add(makeBuild("a"));
  outbox.add(makeBuild("b"));
  expect(savedIn(folder)).toEqual([makeBuild("a"), makeBuild("b")]);
  const closing = outbox.close(60_000);
  await outbox.settle();
  isUp = true;
  expect(await closing).toEqual({ sent: 2, saved: 0 });
  expect(new Set(received)).toEqual(new Set([makeBuild("a"), makeBuild("b")]));
  expect(existsSync(folder)).toBe(false);
});

test("a report that the monitor refuses holds back no other", async () => {
  const folder = temporaryDirectory();
  const outbox = new Outbox(folder, async ([record]) => {
    if ("name" in record && record.name === "a") throw new TspackError("MONITOR_REFUSED", "no");
  });
  for (const name of "ab") outbox.add(makeBuild(name));
  expect(await outbox.close(60_000)).toMatchObject({ sent: 1, sendError: { message: "no" } });
  expect(savedIn(folder)).toEqual([makeBuild("a")]);
});

test("a report that cannot be saved throws nothing at the build", async () => {
  const outbox = new Outbox(join(temporaryDirectory({ file: "" }), "file"), undefined);
  outbox.add(makeBuild("a"));
  expect(await outbox.close(0)).toMatchObject({ saved: 0, saveError: expect.any(Error) });
});

test("a silent server, and one that is no monitor, are told apart from a monitor", async () => {
  const check = (url: string, token = "any", variables = {}) =>
    new MonitorConnection(
      { site: new URL(url), prefix: "api/v1", token },
      { timeoutSeconds: 0.05, variables },
    ).check();
  const silent = await temporaryServer(() => undefined);
  await expect(check(silent.url)).rejects.toThrow("timed out");
  const other = await temporaryServer((_, response) => response.end("<html>"));
  await expect(check(other.url)).rejects.toThrow("No monitor answers");
});

test("this machine's monitor is not reached through a proxy", async () => {
  const { url, token, ids } = await served();
  const proxy = await temporaryServer((_, response) => response.writeHead(403).end());
  const address = { site: new URL(url), prefix: "api/v1", token };
  await new MonitorConnection(address, { variables: { http_proxy: proxy.url } }).send([
    makeBuild("a"),
  ]);
  expect(await ids("builds")).toEqual(["a"]);
});

test("a huge log keeps its ends, and its errors their lines", () => {
  const middle = `a.c:1:1: error: probe\n${"x".repeat(9999)}\n`.repeat(500);
  const text = `start hunter2hunter2\n${middle}==> a: Executing phase: 'build'\n\x1b[31mb.c:2:1: error: real\n`;
  const phases = [{ name: "build", status: "failed", startedAt: at(0) } as const];
  const path = join(temporaryDirectory({ text }), "text");
  const reported = reportedLog(path, phases, redactor({ MY_TOKEN: "hunter2hunter2" }), expect.fail);
  const lines = reported.log?.split("\n") ?? [];
  expect(reported.log?.length).toBeLessThan(4.1 * 2 ** 20);
  expect([lines[0], reported.phases[0].line]).toEqual(["start [secret]", lines.length - 1]);
  expect(reported.diagnostics.at(-1)).toMatchObject({
    line: lines.length,
    text: "b.c:2:1: error: real",
  });
});

test("a scheduler's job has its wait as a phase, and may be left to run", () => {
  const records: MonitorRecord[] = [];
  const settings = {
    installedAt: () => undefined,
    detached: new DetachedBuilds(temporaryDirectory(), expect.fail),
    run: makeRun("r"),
    prefixOf: () => "",
    redact: String,
    warn: expect.fail,
  };
  const watcher = new InstallWatcher({ ...settings, add: (record) => records.push(record) });
  const task = {
    node: makeNode("a"),
    isRoot: true,
    explicit: true,
    overwrite: false,
    prerequisites: [],
  };
  for (const activity of ["fetching", "queued", "queued"])
    watcher.report({ kind: "activity", task, activity });
  watcher.heartbeat();
  expect(records.at(-1)).toMatchObject({ status: "running" });
  expect(records).toHaveLength(4);
  watcher.report({ kind: "finished", result: { task, status: "queued", seconds: 0 } });
  expect(records.at(-1)).toMatchObject({
    status: "detached",
    phases: [{ name: "fetching", status: "succeeded" }, { name: "queued" }],
  });
});
