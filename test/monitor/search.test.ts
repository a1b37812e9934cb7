import { expect, test } from "vitest";
import { specsRecord } from "../../src/monitor/client/specs-record.ts";
import type { MonitorRecord } from "../../src/monitor/records.ts";
import { specText } from "../../src/monitor/spec-text.ts";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { splice } from "../../src/spec/splice.ts";
import { makeNode } from "../support/installed.ts";
import { at, failing, makeBuild, makeRun } from "../support/monitor-records.ts";
import { served } from "./served.ts";

const shared = (value: boolean) => ({ variants: new Map([["shared", value]]) });
const orbit = makeNode("demo-orbit@1.2.11", {}, shared(true));
const named = ({ name, version, hash }: ConcreteSpec) => ({ name, version: `${version}`, hash });
const TABS = ["builds", "failures", "runs", "specs", "deployments", "matrices"];

/** A row on each tab that shows `orbit`. */
function records(): MonitorRecord[] {
  const library = { ...named(orbit), label: "any" };
  const app = makeNode("app@9", { l: [makeNode("demo-orbit@9")] });
  const swap = { original: app.edges[0].spec, replacement: orbit, transitive: true };
  const run = makeRun("r", { host: "node7", tags: ["nightly"] });
  const failure = failing("build", "/a/long/way/down.c:1:1: error: no g++ here");
  return [
    specsRecord([splice(app, swap)]),
    makeBuild("a", {
      ...named(orbit),
      ...failure,
      spec: specText(orbit),
      run,
      job: { id: "4411", nodes: "gpu3" },
    }),
    { kind: "matrix", id: "m", checkedAt: at(0), replacements: [library], rows: [] },
  ];
}

test("one rule finds a package on every tab", async () => {
  const { json } = await served(records());
  const tabsWith = async (search: string) => {
    const pages = await Promise.all(
      TABS.map((tab) => json(`${tab}?${new URLSearchParams({ search })}`)),
    );
    return TABS.filter((_, index) => pages[index].items.length > 0);
  };
  const short = orbit.hash.slice(0, 7);
  for (const search of [
    ...["ORB", "demo-orbit@1.2", "orbit@1.", "demo-orbit@1.1:2", "@1.2.11", "orbit 1.2"],
    ...[short, `/${short}`, orbit.hash, `demo-orbit@1.2.11/${short}`],
  ])
    expect(await tabsWith(search), search).toEqual(TABS);
  for (const search of [
    "demo-orbit@1.2.1",
    "orbit@2:8",
    "orbit absent",
    "orbit@@",
    "orbit@:::",
    "%",
    "orbit~shared",
  ])
    expect(await tabsWith(search), search).toEqual([]);
  expect(await tabsWith("demo-orbit@1.2+shared")).toEqual(TABS);
  expect(await tabsWith("orbit target=x86_64")).toEqual(TABS);
  expect(await tabsWith("2026-03-01 00:00")).toEqual(["builds", "failures", "runs", "matrices"]);
  expect(await tabsWith("job 4411 on gpu3")).toEqual(["builds", "failures"]);
  expect(await tabsWith("node7 nightly failed")).toEqual(["builds", "failures", "runs"]);
  expect(await tabsWith("…/down.c:1:1: error: no g++")).toEqual(["builds", "failures"]);
  expect((await json("deployments?deployedWith=orb&spec=ap")).total).toBe(1);
  expect((await json("deployments?spec=orb")).total).toBe(0);
});

test("specs of one version are told apart, also by what they depend on", async () => {
  const libraries = [true, false].map((value) => makeNode("lib", {}, shared(value)));
  const apps = libraries.map((library) => makeNode("app", { l: [library] }));
  const { json } = await served([specsRecord(apps)]);
  const hashes = [...libraries, ...apps].map(({ hash }) => hash);
  const found = await json(`differences?hashes=${hashes.join()},unknown`);
  expect(hashes.map((hash) => found[hash])).toEqual([
    "+shared",
    "~shared",
    "^lib+shared",
    "^lib~shared",
  ]);
});

test("a word with a caret describes one dependency, at any depth", async () => {
  const below = (value: boolean) => makeNode("mid", { l: [makeNode("lib@2", {}, shared(value))] });
  const apps = [true, false].map((value) => makeNode("app", { l: [below(value)] }, shared(!value)));
  const builds = apps.map((app, index) => makeBuild(`app${index}`, named(app)));
  const { ids, get } = await served([specsRecord(apps), ...builds]);
  for (const [search, found] of Object.entries({
    "^lib+shared": ["app0"],
    "app ^lib@2 ~shared target=x86_64 succeeded": ["app1"],
    "+shared ^mid ^lib": ["app1"],
    "^mid+shared": [],
    "^lib@3": [],
    "^app": [],
    lib: [],
  }))
    expect(await ids(`builds?${new URLSearchParams({ search })}`), search).toEqual(found);
  const words = Array.from({ length: 200 }, (_, index) => `+v${index}`).join("");
  expect((await get(`builds?search=${encodeURIComponent(`^lib${words}`)}`)).status).toBe(400);
});

test("dates are those of the reader's zone, in winter and in summer", async () => {
  const { ids, json } = await served([
    makeBuild("winter", { startedAt: "2026-01-31T23:30:59Z" }),
    makeBuild("summer", { startedAt: "2026-07-01T22:30:00Z" }),
  ]);
  const found = (search: string, timeZone = "Europe/Berlin") =>
    ids(`builds?${new URLSearchParams({ search, timeZone })}`);
  expect(await found("2026-02")).toEqual(["winter"]);
  expect(await found("2026-01-31")).toEqual([]);
  expect(await found("00:30")).toEqual(["summer", "winter"]);
  expect(await found("2026-01-31 20:00", "America/St_Johns")).toEqual(["winter"]);
  expect((await json("builds?search=2026&timeZone=Mars")).error.message).toContain("timeZone");
});
