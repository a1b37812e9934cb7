import type { Browser } from "puppeteer-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { specsRecord } from "../../../src/monitor/client/specs-record.ts";
import { markLostBuilds } from "../../../src/monitor/database/mark-lost.ts";
import type { MatrixRecord } from "../../../src/monitor/records.ts";
import { splice } from "../../../src/spec/splice.ts";
import { served } from "../../monitor/served.ts";
import { clickLink, launchBrowser, openTab, shown, textsOf } from "../../support/browser.ts";
import { makeNode } from "../../support/installed.ts";
import { at, failing, fillMonitor, makeBuild, makeRun } from "../../support/monitor-records.ts";
import { hasTools } from "../../support/requirements.ts";

const MARKUP = `<img src=x onerror=alert(1)></div><script>alert(2)</script>`;

describe.runIf(hasTools("chromium"))("the monitor's page", () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser.close());

  test("leads from a kind of failure to the line of a log, which stays text", async () => {
    const output = `${"quiet\n".repeat(5000)}a.c:1:1: error: ${MARKUP}\n${"quiet\n".repeat(5000)}`;
    const { url } = await served([
      makeBuild("png", { ...failing("build", output), run: makeRun("r", { tags: [MARKUP] }) }),
      makeBuild("mpi", failing("configure", "configure: error: no Fortran")),
      makeBuild("zlib"),
    ]);
    const { page, faults } = await openTab(browser);
    await page.goto(url);
    await shown(page, "td .package b").toEqual(["zlib", "mpi", "png"]);
    await clickLink(page, "Failures");
    await page.locator(".phase-tiles a::-p-text(build)").click();
    await shown(page, "td.column-error").toEqual([`error: ${MARKUP}`]);
    await page.click("td.column-error a");
    await shown(page, "td .package b").toEqual(["png"]);
    await page.click("td.column-package a");
    await shown(page, ".log .error").toEqual([`a.c:1:1: error: ${MARKUP}`]);
    expect(await textsOf(page, ".explanation h2")).toEqual(["Failed in build"]);
    expect(await textsOf(page, ".log button")).toEqual([
      "3,502 earlier lines",
      "3,500 later lines",
    ]);
    await page.click(".diagnostics a");
    await page.waitForFunction(() => {
      const { top, bottom } = document.querySelector(".log .error")!.getBoundingClientRect();
      return top > 0 && bottom < innerHeight;
    });
    const place = () =>
      page.$eval('[data-line="3503"]', (line) => line.getBoundingClientRect().top);
    await page.$eval(".log", (log) => log.scrollTo(0, 0));
    const before = await place();
    await page.$eval(".log button", (button) => button.click());
    await shown(page, ".log button").toContain("2,002 earlier lines");
    expect(Math.abs((await place()) - before)).toBeLessThan(2);
    expect([await page.$$("main img, main script"), faults]).toEqual([[], []]);
  });

  test("pages and filters builds, and draws them in time", async () => {
    const { url, database, report } = await served();
    const { page, faults } = await openTab(browser);
    await page.goto(url);
    await shown(page, ".empty pre").toEqual([`tspack install --monitor-host ${url} SPEC`]);
    fillMonitor(database, 70);
    await page.reload();
    await clickLink(page, "Next page");
    await shown(page, ".pager span").toEqual(["51–70 of 70"]);
    await clickLink(page, "Previous page");
    await shown(page, ".pager span").toEqual(["1–50 of 70"]);
    await page.type("input[name=search]", "name13'");
    await shown(page, "td .package b").toEqual(["package455"]);
    await page.locator(".tile::-p-text(succeeded)").click();
    await shown(page, ".empty").toEqual(["Nothing matches these filters."]);

    const run = makeRun("latest", { startedAt: at(9000) });
    const during = (start: number, end: number) => ({
      run,
      startedAt: at(start),
      finishedAt: at(end),
    });
    await report(
      makeBuild("first", during(9000, 9030)),
      makeBuild("second", { ...failing("build", ""), ...during(9030, 9120) }),
    );
    await clickLink(page, "Timeline");
    await shown(page, ".timeline b").toEqual(["first", "second"]);
    expect(await textsOf(page, ".timeline .end")).toEqual([
      " 30 s",
      "longestfailed in build 1 min 30 s",
    ]);
    const [first, second] = await page.$$eval(".bar", (bars) =>
      bars.map((bar) => bar.getBoundingClientRect().toJSON()),
    );
    expect(second.left).toBeCloseTo(first.right, 0);
    expect(second.width / first.width).toBeCloseTo(3, 1);
    expect(faults).toEqual([]);
  });

  test("what a row shows finds that row", async () => {
    const apps = ["1.2", "1.3"].map((version) =>
      makeNode("app", { l: [makeNode(`zlib@${version}`)] }),
    );
    const { url } = await served([
      specsRecord(apps),
      ...apps.map(({ hash }, index) => makeBuild(`app${index}`, { name: "app", hash })),
      makeBuild("base", { ...failing("build", "a.c:1:1: error: no"), startedAt: at(-3600) }),
      makeBuild("top", { status: "skipped", blockedBy: ["base"] }),
      makeBuild("sent", { origin: "cache", job: { id: "41", nodes: "gpu3" } }),
    ]);
    const { page, faults } = await openTab(browser);
    await page.emulateTimezone("Asia/Kolkata");
    await page.goto(url);
    for (const [selector, text, names] of [
      [".difference", "^zlib@1.3", ["app"]],
      ["td.column-outcome", "base failed", ["top", "base"]],
      ["td.column-outcome", "job 41 on gpu3, from a build cache", ["sent"]],
      ["td time", "2026-03-01 04:30", ["base"]],
    ] as const) {
      await shown(page, selector).toContain(text);
      await page.locator("input[name=search]").fill(text);
      await shown(page, "td .package b").toEqual(names);
      await page.goto(`${url}/#/builds`);
      await shown(page, "td .package b").toHaveLength(5);
    }
    expect(faults).toEqual([]);
  });

  test("finds splices, and shows the evidence of a heat map", async () => {
    const libraries = ["1.2", "1.3", "1.4"].map((version) => makeNode(`zlib@${version}`));
    const [original, ...replacements] = libraries;
    const app = makeNode("app", { l: [original] });
    const named = libraries.map(({ name, version, hash }) => ({
      name,
      version: `${version}`,
      hash,
      label: name,
    }));
    const cells: MatrixRecord["rows"][number]["cells"] = [
      { verdict: "safe", isOriginal: true, evidence: [] },
      { verdict: "safe", isOriginal: false, evidence: [] },
      {
        verdict: "unsafe",
        isOriginal: false,
        evidence: [{ kind: "soname", verdict: "unsafe", message: MARKUP }],
      },
    ];
    const matrix: MatrixRecord = {
      kind: "matrix",
      id: "m",
      checkedAt: at(0),
      replacements: named,
      rows: [{ consumer: null, original: named[0], cells }],
    };
    const { url, report } = await served([
      specsRecord(
        replacements.map((replacement) => splice(app, { original, replacement, transitive: true })),
      ),
      matrix,
    ]);
    const { page, faults } = await openTab(browser);
    await page.goto(`${url}/#/deployments?builtWith=zlib@1.2`);
    await shown(page, "td.column-deployed-with .version").toEqual(["@1.4", "@1.3"]);
    await page.goto(`${url}/#/deployments?builtWith=zlib@1.2&deployedWith=zlib@1.3`);
    await shown(page, "td.column-deployed-with .version").toEqual(["@1.3"]);
    await page.click("td.column-package a");
    await shown(page, "main h2").toEqual(["Splices", "Dependencies"]);

    await clickLink(page, "Heat maps");
    await shown(page, ".heat-map button").toEqual(["as built", "safe", "unsafe"]);
    const colours = await page.$$eval(".heat-map button", (all) =>
      all.map((one) => getComputedStyle(one).backgroundColor),
    );
    expect(new Set(colours).size).toBe(3);
    await page.click("button.unsafe");
    await shown(page, ".evidence p").toEqual([MARKUP]);
    await report({ ...matrix, id: "newer", checkedAt: at(1), rows: [] });
    await page.reload();
    await shown(page, ".evidence p").toEqual([MARKUP]);
    expect(faults).toEqual([]);
  });

  test("says why a build is lost, and fits a phone whatever the names", async () => {
    const long = (word: string) => word.repeat(40);
    const run = makeRun("r", {
      request: long("app+shared "),
      host: long("node"),
      tags: [long("tag")],
    });
    const node = makeNode(
      `${long("name")}@${long("1")}`,
      {},
      { variants: new Map([["x", long("value")]]) },
    );
    const error = `/${long("folder/")}a.c:1:1: error: no ${long("symbol")}`;
    const { url, database } = await served([
      specsRecord([node]),
      makeBuild("bad", { ...failing("build", error), run, name: node.name, hash: node.hash }),
      makeBuild("gone", { run, status: "running", finishedAt: undefined }),
    ]);
    markLostBuilds(database, Date.now() + 3_600_000);
    const { page, faults } = await openTab(browser);
    await page.setViewport({ width: 360, height: 740 });
    for (const [path, selector, text] of [
      ["builds", ".cause code", /^…\/a.c:1:1: error: no symbol/],
      ["builds/bad", ".log .error", /folder/],
      ["failures", "td.column-error", /^error: no/],
      ["builds/gone", ".explanation, .no-log", /last heard of.*no end has been reported/],
      ["runs", ".timeline .end", /lost/],
      ["specs", "td.column-variants", /value/],
      ["runs/r", ".timeline .end", /failed in build/],
      [`specs/${node.hash}`, ".cause", /symbol/],
    ] as const) {
      await page.goto(`${url}/#/${path}`);
      await shown(page, selector).toSatisfy((texts: string[]) => text.test(texts.join()));
      const tooWide = await page.$$eval("html, .card", (all) =>
        all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.className),
      );
      expect(tooWide, path).toEqual([]);
    }
    expect(faults).toEqual([]);
  });
});
