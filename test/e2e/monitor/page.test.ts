import type { Browser, Page } from "puppeteer-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { specsRecord } from "../../../src/monitor/client/specs-record.ts";
import type { MatrixRecord } from "../../../src/monitor/records.ts";
import { splice } from "../../../src/spec/splice.ts";
import { served } from "../../monitor/served.ts";
import { launchBrowser, openTab, textsOf } from "../../support/browser.ts";
import { makeNode } from "../../support/installed.ts";
import { at, failing, fillMonitor, makeBuild, makeRun } from "../../support/monitor-records.ts";
import { hasTools } from "../../support/requirements.ts";

const MARKUP = `<img src=x onerror=alert(1)></div><script>alert(2)</script>`;

const shown = (page: Page, selector: string) =>
  expect.poll(() => textsOf(page, selector), { timeout: 60_000, interval: 20 });
const click = (page: Page, text: string) => page.locator(`a::-p-text(${text})`).click();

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
    await click(page, "Failures");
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
    expect([await page.$$("main img, main script"), faults]).toEqual([[], []]);
  });

  test("pages and filters builds, and draws them in time", async () => {
    const { url, database, report } = await served();
    const { page, faults } = await openTab(browser);
    await page.goto(url);
    await shown(page, ".empty pre").toEqual([`tspack install --monitor-host ${url} SPEC`]);
    fillMonitor(database, 70);
    await page.reload();
    await click(page, "Next page");
    await shown(page, ".pager span").toEqual(["20 of 70"]);
    await page.type("input[name=search]", "name13'");
    await shown(page, "td .package b").toEqual(["package455"]);
    await page.select("select[name=status]", "succeeded");
    await shown(page, ".empty").toEqual(["Nothing matches these filters."]);

    const run = makeRun("latest", { startedAt: at(9000) });
    const during = (start: number, end: number) => ({
      run,
      startedAt: at(start),
      finishedAt: at(end),
    });
    await report(makeBuild("first", during(9000, 9030)), makeBuild("second", during(9030, 9120)));
    await click(page, "Timeline");
    await shown(page, ".timeline b").toEqual(["first", "second"]);
    const [first, second] = await page.$$eval(".bar", (bars) =>
      bars.map((bar) => bar.getBoundingClientRect().toJSON()),
    );
    expect(second.left).toBeCloseTo(first.right, 0);
    expect(second.width / first.width).toBeCloseTo(3, 1);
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
    const { url } = await served([
      specsRecord(
        replacements.map((replacement) => splice(app, { original, replacement, transitive: true })),
      ),
      {
        kind: "matrix",
        id: "m",
        checkedAt: at(0),
        replacements: named,
        rows: [{ consumer: null, original: named[0], cells }],
      },
    ]);
    const { page, faults } = await openTab(browser);
    await page.goto(`${url}/#/deployments?builtWith=zlib@1.2`);
    await shown(page, "td.column-deployed-with .version").toEqual(["@1.4", "@1.3"]);
    await page.goto(`${url}/#/deployments?builtWith=zlib@1.2&deployedWith=zlib@1.3`);
    await shown(page, "td.column-deployed-with .version").toEqual(["@1.3"]);
    await page.click("td.column-package a");
    await shown(page, "main h2").toEqual(["Splices", "Dependencies"]);

    await click(page, "Heat maps");
    await shown(page, ".heat-map button").toEqual(["as built", "safe", "unsafe"]);
    const colours = await page.$$eval(".heat-map button", (all) =>
      all.map((one) => getComputedStyle(one).backgroundColor),
    );
    expect(new Set(colours).size).toBe(3);
    await page.click("button.unsafe");
    await shown(page, ".evidence p").toEqual([MARKUP]);
    expect(faults).toEqual([]);
  });
});
