import fc from "fast-check";
import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import { afterAll, describe, expect, test } from "vitest";
import { packageRoot } from "../../../src/system/package-root.ts";
import { onFullDisk, onReadOnlyDisk } from "../../support/faulty-disk.ts";
import { pausedAt } from "../../support/pause.ts";
import { hasTools } from "../../support/requirements.ts";
import { SCENARIOS } from "./scenarios.ts";
import { Trial } from "./trial.ts";

const SEED = Number(process.env.TSPACK_TEST_SEED ?? 1);
const RANDOM_KILLS = 200;
/** So that kills also land in the recovery from the one before, and fewer runs go to their end. */
const KILLS_IN_A_ROW = 3;
const MOST_PAGES = 400;

/** Says which of a test's many faults went wrong. */
async function during(fault: string, check: () => Promise<void>): Promise<void> {
  try {
    await check();
  } catch (error) {
    (error as Error).message = `${fault}: ${(error as Error).message}`;
    throw error;
  }
}

async function killAtEachPoint(trial: Trial): Promise<void> {
  for (const point of trial.points) {
    await during(`Killed at ${point}`, async () => {
      trial.rewind();
      await (await pausedAt(trial.sandbox, point, trial.args)).kill();
      await trial.expectRepeatFinishes();
    });
  }
}

async function interruptAt(trial: Trial, point: string) {
  trial.rewind();
  const paused = await pausedAt(trial.sandbox, point, trial.args);
  paused.running.kill("SIGINT");
  return await paused.resume();
}

async function interruptAtPoints(trial: Trial): Promise<void> {
  const statuses = new Set<number | undefined>();
  for (const point of trial.points.filter((name) => /^(un)?install:|^commit:/.test(name))) {
    await during(`Ctrl-C at ${point}`, async () => {
      const { exitCode, stderr } = await interruptAt(trial, point);
      statuses.add(exitCode);
      expect([0, 130], stderr).toContain(exitCode);
      const { places } = await trial.expectNoHarm();
      const known = [...trial.before.places, ...trial.after.places];
      expect(places.filter((path) => !known.includes(path) && !/removal-/.test(path))).toEqual([]);
      await trial.expectRepeatFinishes();
    });
  }
  expect(statuses).toContain(130);
}

async function interruptHalfway(trial: Trial): Promise<void> {
  const point = trial.points[Math.floor(trial.points.length / 2)];
  const { exitCode, signal, stderr } = await interruptAt(trial, point);
  expect([0, 130, "SIGINT"], stderr).toContain(exitCode ?? signal);
  expect(stderr).not.toMatch(/^\s+at /m);
  await trial.expectRepeatFinishes();
}

/** The time from the start of a run to its first pause point, and from there to its end. */
async function timeRun(trial: Trial): Promise<{ start: number; work: number }> {
  trial.rewind();
  const began = performance.now();
  const paused = await pausedAt(trial.sandbox, trial.points[0], trial.args);
  const start = performance.now() - began;
  await paused.resume();
  return { start, work: performance.now() - began - start };
}

async function killAtRandom(trial: Trial, count: number): Promise<void> {
  const { start, work } = await timeRun(trial);
  const draws = fc.sample(fc.noBias(fc.nat(999)), { seed: SEED, numRuns: count * 20 });
  let kills = 0;
  let isFresh = false;
  // Shrinks whenever a run outlasts its kill, as on a machine that has become less busy.
  let pace = 1;
  for (const draw of draws) {
    const share = (draw / 1000) * pace;
    await during(`Kill ${kills + 1} of seed ${SEED}`, async () => {
      isFresh ||= kills % KILLS_IN_A_ROW === 0;
      let ending;
      if (isFresh) {
        // Most of a run is Node's start, so the first kill of a row is timed from the first write.
        trial.rewind();
        const paused = await pausedAt(trial.sandbox, trial.points[0], trial.args);
        ending = paused.resume();
        await sleep(share * work);
        paused.running.kill("SIGKILL");
      } else {
        ending = trial.sandbox.attempt(trial.args);
        await sleep(pace * start * 0.8 + share * work);
        ending.kill("SIGKILL");
      }
      isFresh = (await ending).signal !== "SIGKILL";
      if (isFresh) {
        pace *= 0.9;
        expect(await trial.state()).toEqual(trial.after);
      } else if (++kills % KILLS_IN_A_ROW === 0 || kills === count) {
        await trial.expectRepeatFinishes();
      } else await trial.expectNoHarm();
    });
    if (kills === count) break;
  }
  expect(kills).toBe(count);
}

const CLEAR_FAILURE = { exitCode: 1, stderr: expect.not.stringMatching(/bug in tspack|^\s+at /m) };

/** Leaves ever more room, so that one write after another is the first to fail. */
async function fillDisk(trial: Trial): Promise<void> {
  const { sandbox, args } = trial;
  for (let pages = 0; ; pages += 1 + (pages >> 1)) {
    expect(pages).toBeLessThan(MOST_PAGES);
    trial.rewind();
    const result = await onFullDisk(sandbox, sandbox.instance, pages, args);
    await during(`${pages} pages free\n${result.stderr}\n`, async () => {
      if (result.exitCode !== 0) {
        expect(result).toMatchObject(CLEAR_FAILURE);
        expect(result.stderr).toMatch(/no space left/i);
      }
      await trial.expectRepeatFinishes();
    });
    if (result.exitCode === 0 && result.stderr === "") return;
  }
}

async function makeReadOnly(trial: Trial): Promise<void> {
  trial.rewind();
  const result = await onReadOnlyDisk(trial.sandbox, trial.sandbox.instance, trial.args);
  expect(result).toMatchObject(CLEAR_FAILURE);
  expect(result.stderr).toMatch(/read-only/i);
}

const canMount = hasTools("unshare", "mount");
const onOneCore = pLimit(availableParallelism());
const trials = new Map<string, Promise<Trial>>();

function trialOf(name: string): Promise<Trial> {
  if (!trials.has(name)) trials.set(name, Trial.prepare(SCENARIOS[name]));
  return trials.get(name)!;
}

afterAll(() =>
  Promise.allSettled([...trials.values()].map(async (x) => (await x).sandbox.remove())),
);

// Scenarios run side by side. The tests of one share its sandbox, and so take turns.
describe.concurrent.each(Object.keys(SCENARIOS))("%s", (name) => {
  const kills = Math.ceil(RANDOM_KILLS / Object.keys(SCENARIOS).length);
  const inTurn = (title: string, fault: (trial: Trial) => Promise<void>, skip = false) =>
    test(title, { concurrent: false, skip }, () => onOneCore(() => trialOf(name).then(fault)));
  inTurn("survives a kill at each of its pause points", killAtEachPoint);
  inTurn("survives kills at random moments", (trial) => killAtRandom(trial, kills));
  if (SCENARIOS[name].tidiesUp) inTurn("tidies up after Ctrl-C", interruptAtPoints);
  inTurn("survives Ctrl-C halfway", interruptHalfway);
  inTurn("survives a full disk", fillDisk, !canMount);
  inTurn("explains a read-only disk", makeReadOnly, !canMount);
});

function textBelow(folder: string): string {
  return readdirSync(join(packageRoot, folder), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts"))
    .map((path) => readFileSync(join(packageRoot, folder, path), "utf8"))
    .join("\n");
}

test("every pause point is reached by a scenario, or has a test of its own", async () => {
  const reached: string[] = [];
  for (const name of Object.keys(SCENARIOS)) reached.push(...(await trialOf(name)).points);
  const tests = textBelow("test");
  const declared = [...textBelow("src").matchAll(/pausePoint\("(.+?)"/g)].map(([, name]) => name);
  expect(declared).toContain(reached.find((name) => name.startsWith("database:")));
  expect(declared.filter((x) => !reached.includes(x) && !tests.includes(`"${x}"`))).toEqual([]);
});
