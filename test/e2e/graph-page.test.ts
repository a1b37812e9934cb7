import type { Browser } from "puppeteer-core";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser, openTab, textsOf } from "../support/browser.ts";
import { externalAt, makeNode } from "../support/installed.ts";
import { hasTools } from "../support/requirements.ts";
import { Sandbox } from "../support/sandbox.ts";
import { stock } from "../support/stocked-sandbox.ts";
import { scripted, site } from "./install/site.ts";

const eventually = (read: () => unknown) => expect.poll(read, { timeout: 60_000 });

const MARKUP = "</script><img src=x onerror=alert(1)><!--";
const zlib = makeNode("zlib@1.3", {}, { variants: new Map([["note", MARKUP]]) });
const cmake = makeNode("cmake", {}, externalAt("/usr"));
const png = makeNode("png", { l: [zlib] });
const app = makeNode("app", { l: [png, zlib], b: [cmake] });

describe.runIf(hasTools("chromium"))("graph --html", () => {
  const sandbox = new Sandbox();
  let browser: Browser;

  beforeAll(async () => {
    await stock(sandbox, [app]);
    sandbox.write({ "graph.html": await sandbox.tspack("graph", "--html", "-i", "app") });
    browser = await launchBrowser();
  });
  afterAll(async () => {
    await browser?.close();
    sandbox.remove();
  });

  async function open(file = sandbox.path("graph.html")) {
    const { page, faults } = await openTab(browser);
    const requests: string[] = [];
    page.on("request", (request) => requests.push(request.url()));
    await page.goto(`file://${file}`);
    const boxes = async (kind = "") =>
      (await textsOf(page, `.node${kind} text:first-of-type`)).sort();
    const edgeCount = async () => (await page.$$(".edge")).length;
    return { page, faults, requests, boxes, edgeCount };
  }

  test("needs no other file, and filters edges", async () => {
    const { page, faults, requests, boxes, edgeCount } = await open();
    expect(await page.title()).toBe("app: dependency graph");
    expect(await boxes()).toEqual(["app", "cmake", "png", "zlib"]);
    expect(await boxes(".external")).toEqual(["cmake"]);
    expect(await edgeCount()).toBe(3);
    await page.click("[name=implied]");
    await eventually(edgeCount).toBe(4);
    await page.click("[name=build]");
    await eventually(boxes).toEqual(["app", "png", "zlib"]);
    expect({ faults, requests }).toEqual({ faults: [], requests: [page.url().split("#")[0]] });
  });

  test("a click shows a package's relatives, and Escape ends that", async () => {
    const { page, boxes } = await open();
    await page.click(`[data-id="${png.hash}"]`);
    await eventually(() => boxes(".faded")).toEqual(["cmake"]);
    expect(await textsOf(page, "aside li")).toEqual(["zlib@1.3link", "app@1.0link"]);
    await page.click("aside li button");
    await eventually(() => boxes(".selected")).toEqual(["zlib"]);
    await page.keyboard.press("Escape");
    await eventually(() => boxes(".faded")).toEqual([]);
  });

  test("search finds a package, whose text stays text", async () => {
    const { page, faults, boxes } = await open();
    await page.type("[type=search]", "ZL");
    await eventually(() => boxes(".found")).toEqual(["zlib"]);
    await page.keyboard.press("Enter");
    await eventually(async () => (await textsOf(page, "dd")).join()).toContain(MARKUP);
    expect(faults).toEqual([]);
  });

  test("the address keeps the selection and the filters, and a hidden package says so", async () => {
    const { page, faults, boxes } = await open();
    await page.click("[name=build]");
    await eventually(boxes).not.toContain("cmake");
    await page.type("[type=search]", "cmake");
    await eventually(() => textsOf(page, "aside li")).toEqual(["cmake@1.0hidden by a filter"]);
    await page.keyboard.press("Enter");
    await page.reload();
    await page.locator("button::-p-text(Show all types)").click();
    await eventually(() => boxes(".selected")).toEqual(["cmake"]);
    await page.goBack();
    await eventually(async () => (await textsOf(page, "[role=status]")).join()).toContain("hides");
    expect(faults).toEqual([]);
  });

  test("gives the condition behind an edge, and scrolls to the best match", async () => {
    const fillers = Array.from({ length: 30 }, (_, index) => `filler${index}`);
    const recipe = (fields = {}) => scripted("true", fields);
    const home = site({
      top: recipe({
        variants: { parallel: { default: true } },
        dependencies: [
          { spec: "mpi", when: "+parallel" },
          "py-setuptools-scm",
          "mpi-tools",
          "filler0",
        ],
      }),
      ...Object.fromEntries(
        fillers.map((name, at) => [
          name,
          recipe({ dependencies: [fillers[at + 1] ?? "py-setuptools"] }),
        ]),
      ),
      wires: recipe({ provides: ["mpi"] }),
      "mpi-tools": recipe(),
      "py-setuptools": recipe(),
      "py-setuptools-scm": recipe(),
    });
    const reason = "top+parallel needs mpi, which wires provides";
    expect(await home.tspack("why", "top", "mpi")).toContain(reason);
    for (const options of [[], ["--static"]]) {
      const html = await home.tspack("graph", "--html", ...options, "top");
      expect(html).not.toContain(home.root);
      home.write({ "graph.html": html });
      const { page, faults, boxes } = await open(home.path("graph.html"));
      await page.type("[type=search]", "mpi\n");
      await eventually(() => boxes(".selected")).toEqual(["wires"]);
      expect(await textsOf(page, ".reason")).toEqual([
        expect.stringContaining(`${reason} top/package.ts`),
      ]);
      const isInView = () =>
        page.$eval(".selected", (box) => {
          const { top, bottom } = box.getBoundingClientRect();
          return top > 0 && bottom < innerHeight && box.closest(".frame")!.scrollTop > 0;
        });
      await page.type("[type=search]", "setuptools\n");
      await eventually(() => boxes(".selected")).toEqual(["py-setuptools"]);
      await eventually(isInView).toBe(true);
      await page.reload();
      await eventually(isInView).toBe(true);
      expect(faults).toEqual([]);
    }
  });

  test("zooms", async () => {
    const { page } = await open();
    const width = () => page.$eval("svg", (svg) => svg.getBoundingClientRect().width);
    const before = await width();
    await page.click('[aria-label="Zoom in"]');
    await eventually(width).toBeGreaterThan(before);
  });
});
