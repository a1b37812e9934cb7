import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { ArchiveQueue } from "../../src/install/archive-queue.ts";

test("downloads ahead until the room is full, but never keeps a task waiting for later ones", async () => {
  const queue = new ArchiveQueue<string>(15);
  const downloaded: string[] = [];
  for (const name of "abcde")
    queue.add(name, { bytes: 10, download: () => (downloaded.push(name), Promise.resolve(name)) });
  await setImmediate();
  expect(downloaded).toEqual(["a", "b"]);

  expect(await queue.use("e", (path) => Promise.resolve(path))).toBe("e");
  expect(downloaded).toEqual(["a", "b", "e"]);

  await expect(queue.use("a", () => Promise.reject(new Error("damaged")))).rejects.toThrow(
    "damaged",
  );
  await queue.settled();
  expect(downloaded).toEqual(["a", "b", "e", "c"]);
});
