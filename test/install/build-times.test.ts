import { expect, test } from "vitest";
import { chainSeconds, expectedSeconds, secondsLeft } from "../../src/install/build-times.ts";
import type { InstallTask } from "../../src/install/install-plan.ts";
import { makeNode } from "../support/installed.ts";

function taskOf(name: string, ...prerequisites: InstallTask[]): InstallTask {
  return { node: makeNode(name), isRoot: false, explicit: false, overwrite: false, prerequisites };
}

const [low, lone] = [taskOf("low"), taskOf("lone")];
const middle = taskOf("middle", low);
const top = taskOf("top", middle, lone);
const tasks = [low, lone, middle, top];

function chainsWith(...known: [InstallTask, number][]) {
  const chains = chainSeconds(expectedSeconds(tasks, new Map(known)));
  return tasks.map((task) => chains.get(task));
}

test("chains go by depth without times, and a build without one counts as the median", () => {
  expect(chainsWith()).toEqual([3, 2, 2, 1]);
  expect(chainsWith([lone, 100], [low, 1], [top, 5])).toEqual([11, 105, 10, 5]);
});

test("the time left is the longest chain, or the sum over the builds that are running", () => {
  const known = new Map(tasks.map((task) => [task, 10]));
  const running = (...some: InstallTask[]) => new Map(some.map((task) => [task, 4]));
  expect(secondsLeft(tasks, known, running(low, lone))).toBe(26);
  expect(secondsLeft(tasks, known, running(low))).toBe(36);
  expect(secondsLeft(tasks, new Map(), running(low))).toBeUndefined();
});

test("no time is given from builds that took none, or from too few", () => {
  const ended = (...times: number[]) => new Map(times.map((time, at) => [taskOf(`p${at}`), time]));
  expect(secondsLeft(tasks, ended(0.1, 0.3, 0.1, 0.2, 0.1), new Map())).toBeUndefined();
  expect(secondsLeft(tasks, ended(10, 10), new Map())).toBeUndefined();
  expect(secondsLeft([lone], ended(10, 10), new Map())).toBe(10);
  expect(secondsLeft(tasks, ended(0.1, 0.1, 0.1, 5, 10, 10, 20, 30), new Map())).toBe(40);
});
