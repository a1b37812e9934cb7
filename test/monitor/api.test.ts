import { request } from "undici";
import { describe, expect, test } from "vitest";
import { reportText } from "../../src/monitor/client/saved-reports.ts";
import { specsRecord } from "../../src/monitor/client/specs-record.ts";
import { markLostBuilds } from "../../src/monitor/database/mark-lost.ts";
import { revokeToken } from "../../src/monitor/database/tokens.ts";
import type { BuildStatus } from "../../src/monitor/vocabulary.ts";
import { specFromJson } from "../../src/spec/spec-json.ts";
import { splice } from "../../src/spec/splice.ts";
import { makeNode } from "../support/installed.ts";
import { at, failing, makeBuild, makeRun } from "../support/monitor-records.ts";
import { served } from "./served.ts";

describe("writing", () => {
  test("needs a token that is still valid, whatever the method", async () => {
    const { post, get, ids, token, database } = await served();
    const body = reportText([makeBuild("a")]);
    for (const header of ["", "Bearer wrong", token, `Basic ${token}`])
      expect((await post(body, header)).status).toBe(401);
    for (const method of ["POST", "PUT", "PATCH", "DELETE"])
      expect((await get("builds/a", { method })).status).toBe(401);
    expect(JSON.stringify(database.all("SELECT * FROM tokens"))).not.toContain(token);
    revokeToken(database, "tests");
    expect((await post(body)).status).toBe(401);
    expect(await ids("builds")).toEqual([]);
  });

  test("a bad report is refused whole, with the reason", async () => {
    const { post, ids, warnings } = await served();
    const after = (record: object) =>
      JSON.stringify({ format: 1, records: [makeBuild("a"), record] });
    const [app] = specsRecord([makeNode("app", { l: [makeNode("lib")] })]).nodes;
    for (const [body, reason] of [
      ["{", "not JSON"],
      ["null", "top level"],
      ['{"format": 2, "records": []}', "needs a newer tspack"],
      [after({ ...makeBuild("b"), status: "fine" }), "records.1.status"],
      [after(makeBuild("b", { startedAt: "today" })), "records.1.startedAt"],
      [after({ kind: "specs", nodes: [app] }), "app needs lib"],
      [after({ kind: "specs", nodes: [{ hash: "a" }] }), "name"],
    ]) {
      const response = await post(body);
      expect([response.status, await response.text()]).toEqual([
        400,
        expect.stringContaining(reason),
      ]);
    }
    expect([await ids("builds"), warnings]).toEqual([[], []]);
  });

  test("a late or repeated report changes nothing", async () => {
    const running = makeBuild("a", { status: "running", finishedAt: undefined });
    const { report, json } = await served([running]);
    expect(await json("runs/run")).toMatchObject({ finishedAt: null, statuses: { running: 1 } });
    const failed = makeBuild("a", failing("build", "a.c:1:1: error: no"));
    await report(failed, running, failed);
    expect(await json("builds")).toMatchObject({
      total: 1,
      items: [{ status: "failed", errors: 1 }],
    });
    expect(await json("runs/run")).toMatchObject({ finishedAt: at(10), reporter: "tests" });
  });

  test("a build that goes silent is lost, until it is heard of again", async () => {
    const phases = [{ name: "build", status: "running", startedAt: at(0) } as const];
    const running = makeBuild("a", { status: "running", finishedAt: undefined, phases });
    const { database, json, ids, report } = await served([running, makeBuild("b")]);
    markLostBuilds(database, Date.now() + 5 * 60_000);
    expect(await ids("builds?status=lost")).toEqual([]);
    markLostBuilds(database, Date.now() + 11 * 60_000);
    expect((await json("builds?status=lost")).items).toMatchObject([
      { id: "a", finishedAt: expect.any(String), phases: [{ status: "lost" }] },
    ]);
    await report(makeBuild("a"));
    expect(await ids("builds?status=succeeded")).toEqual(["b", "a"]);
  });

  test("a detached build takes its end, but no report from before", async () => {
    const phase = { name: "queued", status: "running", startedAt: at(0) } as const;
    const state = (status: BuildStatus, phases = [phase]) => makeBuild("a", { status, phases });
    const { report, json } = await served([state("detached")]);
    const statuses = [];
    for (const build of [
      state("running"),
      state("running", [phase, phase]),
      state("failed"),
      state("detached"),
    ]) {
      await report(build);
      statuses.push((await json("builds/a")).status);
    }
    expect(statuses).toEqual(["detached", "running", "failed", "failed"]);
  });

  test("text stays text", async () => {
    const text = `<script>'); DROP TABLE builds; -- 100%_ \\ é 😀`;
    const run = makeRun("r/?#", { tags: [text], host: text });
    const { json, get, ids } = await served([
      makeBuild("a/b", { run, name: text, log: `${text}\0`, error: "nul \0 half \ud800 end" }),
      makeBuild("other"),
    ]);
    expect(await json("builds/a%2Fb")).toMatchObject({
      ...{ name: text, host: text, tags: [text] },
      error: "nul \ufffd half \ufffd end",
    });
    for (const query of [{ name: text }, { tag: text }, { search: "%_" }, { run: "r/?#" }])
      expect(await ids(`builds?${new URLSearchParams(query)}`)).toEqual(["a/b"]);
    const log = await get("builds/a%2Fb/log");
    expect(log.headers.get("content-type")).toMatch(/^text\/plain/);
    expect(log.headers.get("x-content-type-options")).toBe("nosniff");
    expect(await log.text()).toBe(`${text}\0`);
  });
});

describe("reading", () => {
  const nightly = makeRun("night", { tags: ["nightly"], host: "node2", startedAt: at(86_400) });
  const builds = [
    makeBuild("a", { hash: "abc123" }),
    makeBuild("b", { ...failing("build", "x/b.c:3:1: error: no zlib.h"), startedAt: at(1) }),
    makeBuild("c", { ...failing("build", "c.c:9:2: error: no zlib.h"), startedAt: at(2) }),
    makeBuild("d", {
      ...failing("configure", "configure: error: no MPI"),
      startedAt: at(86_400),
      run: nightly,
    }),
  ];

  test("which builds failed, in which phase, with what error", async () => {
    const { json, ids } = await served(builds);
    expect((await json("builds?status=failed")).items[2]).toMatchObject({
      ...{ name: "b", failedPhase: "build", startedAt: at(1) },
      cause: "x/b.c:3:1: error: no zlib.h",
    });
    expect(await json("failures?limit=1")).toEqual({
      phases: [
        { phase: "build", builds: 2 },
        { phase: "configure", builds: 1 },
      ],
      items: [
        {
          phase: "build",
          failure: "error: no zlib.h",
          builds: 2,
          packageCount: 2,
          packages: ["b", "c"],
          lastSeenAt: at(2),
        },
      ],
      total: 2,
      offset: 0,
      next: "1",
      previous: null,
    });
    expect(await json("failures?cursor=1")).toMatchObject({
      items: [{ packages: ["d"] }],
      next: null,
    });
    expect(await json("failures?phase=configure")).toMatchObject({
      total: 1,
      phases: { length: 2 },
    });
    expect((await json("failures?tag=nightly")).phases).toEqual([
      { phase: "configure", builds: 1 },
    ]);
    for (const [query, wanted] of Object.entries({
      "failure=error: no zlib.h": ["c", "b"],
      "phase=configure": ["d"],
      "search=ZLIB": ["c", "b"],
      "hash=abc": ["a"],
      "host=node2": ["d"],
      "since=2026-03-02": ["d"],
      [`until=${at(1)}`]: ["a"],
      "version=2": [],
    }))
      expect(await ids(`builds?${query}`), query).toEqual(wanted);
    expect(await ids("runs")).toEqual(["night", "run"]);
    const { statuses, days, tags } = await json("summary");
    expect([statuses.failed, tags]).toEqual([3, ["nightly"]]);
    expect(days.at(-2)).toMatchObject({ day: "2026-03-01", statuses: { succeeded: 1, failed: 2 } });
  });

  test("pages neither skip nor repeat while builds arrive", async () => {
    const { json, report } = await served([..."abcdefg"].map((id) => makeBuild(id)));
    let seen = "";
    for (let cursor = ""; cursor !== null;) {
      const page = await json(`builds?limit=3&cursor=${cursor}`);
      seen += page.items.map(({ id }: { id: string }) => id).join("");
      cursor = page.next;
      await report(makeBuild(`new${seen}`));
    }
    expect(seen).toBe("gfedcba");
  });

  test("a page knows its place, and the way back", async () => {
    const { json, ids } = await served([..."abcdefg"].map((id) => makeBuild(id)));
    const after = (cursor: string) => json(`builds?limit=3&cursor=${cursor}`);
    const first = await after("");
    const second = await after(first.next);
    const third = await after(second.next);
    expect([first, second, third]).toMatchObject([
      { offset: 0, total: 7, previous: null },
      { offset: 3, total: 7, previous: "" },
      { offset: 6, total: 7, next: null },
    ]);
    expect(await ids(`builds?limit=3&cursor=${third.previous}`)).toEqual([..."dcb"]);
  });

  test("a wrong query is refused", async () => {
    const { get } = await served();
    for (const query of [
      "stauts=failed",
      "status=broken",
      "limit=0",
      "limit=501",
      "cursor=x",
      "since=3",
      "tag=a&tag=b",
    ])
      expect((await get(`builds?${query}`)).status, query).toBe(400);
    for (const path of ["builds/a", "builds/%/log", "specs/a/spec.json", "constructor"])
      expect((await get(path)).status, path).toBe(404);
  });

  test("only the monitor's own names reach it", async () => {
    const { url } = await served();
    const statusAs = async (host: string) => {
      const { statusCode, body } = await request(`${url}/ms1/builds`, { headers: { host } });
      await body.dump();
      return statusCode;
    };
    const names = ["localhost:1", "monitor.test", "other.test", "127.0.0.1.other.test"];
    expect(await Promise.all(names.map(statusAs))).toEqual([200, 200, 403, 403]);
  });

  test("what was built with one version and deployed with another", async () => {
    const [old, newer, newest] = ["1.2.11", "1.3", "1.10"].map((version) =>
      makeNode(`zlib@${version}`),
    );
    const app = makeNode("app", { l: [makeNode("png", { l: [old] })] });
    const spliced = (replacement: typeof old) =>
      splice(app, { original: old, replacement, transitive: true });
    const record = specsRecord([spliced(newer), spliced(newest)]);
    const { json } = await served([record, record]);
    const found = async (query: string) =>
      (await json(`deployments?${query}`)).items
        .map(
          (row: Record<string, typeof old>) =>
            `${row.spec.name} ${row.builtWith.version}>${row.deployedWith.version}`,
        )
        .sort();
    expect(await found("")).toHaveLength(4);
    expect(await found("builtWith=zlib@1.2&deployedWith=zlib@1.3")).toEqual([
      "app 1.2.11>1.3",
      "png 1.2.11>1.3",
    ]);
    expect(await found("deployedWith=zlib@1.4:&spec=app")).toEqual(["app 1.2.11>1.10"]);
    expect(await found(`deployedWith=/${newest.hash.slice(0, 7)}`)).toHaveLength(2);
    expect(await found("builtWith=zlib@1.3")).toEqual([]);
    const { hash } = spliced(newer);
    expect(await json(`specs/${hash}`)).toMatchObject({ buildSpec: { hash: app.hash } });
    expect(specFromJson(await json(`specs/${hash}/spec.json`)).find("zlib")?.hash).toBe(newer.hash);
  });

  test("the latest analysis of a file stays, whichever arrives last", async () => {
    const node = makeNode("app");
    const file = { kind: "analysis", hash: node.hash, analyzer: "abi", path: "lib/a.xml" } as const;
    const { json, get } = await served([
      { ...file, content: "old", analyzedAt: at(1) },
      { ...file, content: "newest", analyzedAt: at(3) },
      { ...file, content: "newer", analyzedAt: at(2) },
      specsRecord([node, makeNode("other")]),
    ]);
    expect(await (await get(`specs/${node.hash}/analyses/abi/lib%2Fa.xml`)).text()).toBe("newest");
    expect((await json("specs?analyzer=abi")).items).toMatchObject([
      { name: "app", analyzers: ["abi"] },
    ]);
  });
});
