/* Real commands report to a real server, and a browser shows what an administrator would see. */
import { existsSync, readdirSync } from "node:fs";
import type { Browser } from "puppeteer-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { clickLink, launchBrowser, openTab, shown, textsOf } from "../../support/browser.ts";
import { isRunning } from "../../support/processes.ts";
import { hasTools } from "../../support/requirements.ts";
import { SLURM_TOOLS, SlurmCluster } from "../../support/slurm.ts";
import { eventually, installedNames, scripted, site, waitFor } from "../install/site.ts";
import { monitored } from "./monitored.ts";

const needing = (...dependencies: string[]) => scripted("touch $1/file", { dependencies });
const gated = (gate: string, fields = {}) =>
  scripted(`echo at work; touch $HOME/before-${gate}; ${waitFor(gate)}; touch $1/file`, fields);

describe.runIf(hasTools("chromium", "make", "cc"))("watching in a browser", () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser.close());

  async function open(url: string) {
    const { page, faults } = await openTab(browser);
    await page.goto(url);
    /** Reloads, rather than wait for the list to refresh itself. */
    const statuses = () =>
      expect.poll(
        async () => {
          await page.goto("about:blank");
          await page.goto(url);
          await page.waitForSelector("table, .empty");
          const [names, states] = [
            await textsOf(page, "td .package b"),
            await textsOf(page, "td .status"),
          ];
          return names.map((name, index) => `${name} ${states[index]}`).sort();
        },
        { timeout: 60_000, interval: 200 },
      );
    const openBuild = (name: string) =>
      page.locator(`td.column-package a::-p-text(${name})`).click();
    return { page, faults, statuses, openBuild };
  }

  test("a restart of the monitor during an install loses nothing", async () => {
    const sandbox = site({
      first: gated("one"),
      second: gated("two", { dependencies: ["first"] }),
      top: needing("second"),
    });
    const { url, run, stop } = await monitored(sandbox);
    const install = run("install top");
    const { page, statuses } = await open(url);
    await statuses().toEqual(["first running"]);
    await stop("SIGKILL");
    sandbox.write({ one: "" });
    await eventually(() => existsSync(sandbox.path("before-two")));
    await shown(page, ".alert").toEqual(["The monitor does not answer."]);

    await monitored(sandbox, "--port", new URL(url).port);
    await shown(page, "td .status").toEqual(["running", "succeeded"]);
    sandbox.write({ two: "" });
    expect(await install).toMatchObject({
      exitCode: 0,
      stderr: expect.stringContaining("Reported to"),
    });
    await statuses().toEqual(["first succeeded", "second succeeded", "top succeeded"]);
    expect(readdirSync(sandbox.path(".spack/reports/monitor"))).toEqual([]);
  });

  test("a skipped build leads to the error that stopped make, and flags tell builds apart", async () => {
    const sandbox = site(
      {
        base: scripted("make -f $HOME/Makefile"),
        middle: needing("base"),
        top: needing("middle"),
        twin: scripted("touch $1/file", { variants: { fast: { default: true } } }),
      },
      {
        Makefile:
          "all:\n\t-/usr/bin/cc -c $(HOME)/src/probe.c\n\t/usr/bin/cc -c $(HOME)/src/real.c\n",
        "src/probe.c": "#error harmless\n",
        "src/real.c": "#error decisive\n",
      },
    );
    const { url, run } = await monitored(sandbox);
    for (const request of ["top", "twin+fast", "twin~fast"]) await run(`install ${request}`);
    const { page, faults, openBuild } = await open(url);
    await shown(page, ".difference").toEqual(["~fast", "+fast"]);
    await openBuild("top");
    await shown(page, ".explanation, .no-log").toEqual([
      "It needs middle, which was not installed. The cause: base failed.",
      "The build never started.",
    ]);
    await page.click(".explanation a");
    await shown(page, ".log [aria-current=true]").toEqual([expect.stringContaining("decisive")]);
    await clickLink(page, "Builds");
    await page.locator("input[name=search]").fill("decisive");
    await shown(page, "td.column-outcome").toEqual([
      "install …/real.c:1:2: error: #error decisive",
    ]);
    expect(faults).toEqual([]);
  });

  test("after a forced splice, the heat map says what the table does", async () => {
    const sandbox = site(
      {
        shape: scripted(
          "mkdir $1/lib; /usr/bin/cc -g -shared -fPIC -o $1/lib/libshape.so $HOME/$(basename $1 | cut -d- -f2).c",
          { versions: [{ version: "2.0" }, { version: "1.2" }] },
        ),
        draw: scripted(
          "mkdir $1/bin; lib=$(echo $1/../shape-1.2-*/lib | xargs realpath); /usr/bin/cc -g $HOME/draw.c -L$lib -Wl,-rpath,$lib -lshape -o $1/bin/draw",
          { dependencies: ["shape"] },
        ),
      },
      {
        "1.2.c": "int sides(void) { return 4; }\n",
        "2.0.c": "int edges(void) { return 4; }\n",
        "draw.c": "int sides(void);\nint main(void) { return sides() - 4; }\n",
      },
    );
    await sandbox.tspack("install", "draw", "^shape@1.2");
    await sandbox.tspack("install", "shape@2.0");
    const { url, run } = await monitored(sandbox);
    expect((await run("splice --force draw --with shape@2.0")).exitCode).toBe(0);
    const { stdout } = await run("abi matrix shape --format csv");
    const [, ...table] = stdout.split("\n").map((line) => line.split(","));
    expect(table.map(([, original, ...cells]) => [original.split("/")[0], ...cells])).toEqual([
      ["shape@1.2", "safe", "unsafe"],
      ["shape@1.2", "safe", "unsafe"],
    ]);

    const { page, faults } = await open(`${url}/#/matrices`);
    await shown(page, ".heat-map button").toEqual(["as built", "unsafe", "as built", "unsafe"]);
    await shown(page, ".consumer .difference").toHaveLength(2);
    const rows = await textsOf(page, ".heat-map tbody th");
    expect(rows).toEqual(
      table.map(([consumer, original]) =>
        expect.stringMatching(`^${consumer}.* built with ${original}$`),
      ),
    );
    await page.click(
      `tbody tr:nth-child(${rows.findIndex((row) => row.includes("^shape@2.0")) + 1}) .unsafe`,
    );
    await shown(page, ".evidence p").toContainEqual(expect.stringMatching(/sides.* is missing/));
    await clickLink(page, "Splices");
    await page.locator("input[name=search]").fill("dra");
    await shown(page, "td .version").toEqual(["@1.0", "@1.2", "@2.0", "@1.0"]);
    expect(faults).toEqual([]);
  });

  test.runIf(hasTools(...SLURM_TOOLS))(
    "Slurm jobs report, also after the command has left them",
    async () => {
      const cluster = new SlurmCluster();
      onTestFinished(() => cluster.stop());
      await cluster.start();
      const sandbox = site(
        {
          first: gated("one"),
          second: gated("two", { dependencies: ["first"] }),
          bad: scripted("echo 'b.c:1:1: error: no'; exit 1", { dependencies: ["second"] }),
          top: needing("bad"),
        },
        { ".spack/config.yaml": "config: {slurm: {poll_seconds: 1}}\n" },
      );
      Object.assign(sandbox.env, cluster.env, {
        PATH: `${cluster.binDirectory}:${sandbox.env.PATH}`,
      });
      const { url, run } = await monitored(sandbox);
      const leave = async () => {
        const { stderr } = await run("install --executor slurm --detach top");
        return Number(/Process (\d+) reports the jobs/.exec(stderr)![1]);
      };
      const earlier = await leave();
      const { page, faults, statuses, openBuild } = await open(url);
      await statuses().toEqual(["bad running", "first running", "second running", "top running"]);
      const later = await leave();
      await eventually(() => !isRunning(earlier));

      // A login node may end what a user left behind. The same command then catches up.
      process.kill(later, "SIGKILL");
      sandbox.write({ one: "" });
      await eventually(async () => (await installedNames(sandbox)).includes("first"));
      const last = await leave();
      await statuses().toEqual(["bad running", "first succeeded", "second running", "top running"]);
      sandbox.write({ two: "" });
      await eventually(() => !isRunning(last));
      await statuses().toEqual([
        "bad failed",
        "first succeeded",
        "second succeeded",
        "top skipped",
      ]);
      expect(await textsOf(page, "td.column-outcome")).toEqual(
        expect.arrayContaining([
          "bad failed",
          "install b.c:1:1: error: no",
          expect.stringMatching(/^job \d+ on n[12]$/),
        ]),
      );
      await openBuild("second");
      await shown(page, ".log div").toContain("at work");
      expect([faults, readdirSync(sandbox.path(".spack/reports/monitor/detached"))]).toEqual([
        [],
        [],
      ]);
    },
  );
});
