import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { mainMirrorName } from "../../src/build/source-mirrors.ts";
import type { InstallTask } from "../../src/install/install-plan.ts";
import { SourceSupply } from "../../src/install/source-supply.ts";
import { sha256, tarGzOf } from "../support/archives.ts";
import { makeNode } from "../support/installed.ts";
import { writeFiles } from "../support/scratch.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const ARCHIVE = tarGzOf({ "top/file": "text" });

/** Twenty builds of one archive, all waited for before any takes its source. */
async function fetchedAhead(mostBytes?: number) {
  const folder = temporaryDirectory();
  writeFiles(folder, { "a.tar.gz": ARCHIVE });
  const checksum = { algorithm: "sha256", digest: sha256(ARCHIVE) };
  const source = {
    kind: "url",
    urls: [`file://${folder}/a.tar.gz`],
    checksum,
    expand: true,
  } as const;
  const behaviour = { sources: async () => ({ main: source, resources: [], patches: [] }) };
  const services = {
    settings: {
      ...{ stageRoot: `${folder}/stage`, sourceCache: `${folder}/cache`, checksum: true },
      ...{ mirrors: [], failingMirrors: new Set(), download: {} },
    },
    openSession: () => ({ behaviourOf: async () => behaviour, close: async () => {} }),
  };
  const supply = new SourceSupply(services as never, mostBytes);
  const tasks = Array.from(
    { length: 20 },
    (_, at) => ({ node: makeNode(`p${at}`) }) as InstallTask,
  );
  supply.start(tasks);
  for (const task of tasks) await supply.whenFetched(task, new AbortController().signal);
  function take(task: InstallTask, urls: readonly string[] = source.urls) {
    const { node } = task;
    mkdirSync(`${folder}/${node.name}`, { recursive: true });
    const download = { source: { ...source, urls }, name: mainMirrorName(node) };
    return supply.take(task, download, `${folder}/${node.name}/spack-src`, () => {});
  }
  return { folder, supply, tasks, take };
}

test("a build gets its source unpacked, if it asks for the very same", async () => {
  const { folder, supply, tasks, take } = await fetchedAhead();
  expect(take(tasks[19], ["file:///other.tar.gz"])).toBeUndefined();
  const archive = `${folder}/p19/a.tar.gz`;
  expect(take(tasks[19])).toEqual({ archive, topFolder: "top", isUnpacked: true });
  expect(readFileSync(`${folder}/p19/spack-src/file`, "utf8")).toBe("text");
  await supply.close();
  expect(readdirSync(`${folder}/stage`)).toEqual([]);
});

test("without room nothing more is fetched or unpacked, and no build waits for it", async () => {
  const { supply, tasks, take } = await fetchedAhead(1);
  const unpacked = tasks.map((task) => take(task)?.isUnpacked);
  expect(unpacked).toEqual([...Array(16).fill(false), ...Array(4).fill(undefined)]);
  await supply.close();
});
