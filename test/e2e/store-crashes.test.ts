import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { pausedAt } from "../support/pause.ts";
import { installedNames, installedText, prefixOf, scripted, site } from "./install/site.ts";

const newSite = () => site({ app: scripted('cp "$HOME/text" "$1"') }, { text: "old" });

test.each([
  ["prefix:claimed", []],
  ["prefix:created", []],
  ["commit:synced", []],
  ["database:before-write", []],
  ["database:after-write", ["app"]],
  ["commit:recorded", ["app"]],
])("install killed at %s has installed %j, and gc clears the rest", async (point, names) => {
  const sandbox = newSite();
  await (await pausedAt(sandbox, point, ["install", "app"])).kill();
  expect(await installedNames(sandbox)).toEqual(names);
  await sandbox.tspack("gc", "-y");
  const root = `${sandbox.instance}/opt/spack`;
  const left = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((path) =>
    /app-[^/]*$/.test(path),
  );
  expect(left).toHaveLength(names.length);
  await sandbox.tspack("install", "app");
  expect(await installedText(sandbox, "app", "text")).toBe("old");
});

test.each([
  ["prefix:claimed", "old"],
  ["prefix:set-aside", "old"],
  ["commit:synced", "old"],
  ["commit:recorded", "old"],
  ["prefix:discarded", "new"],
])("--overwrite killed at %s leaves the %s installation, whole", async (point, text) => {
  const sandbox = newSite();
  await sandbox.tspack("install", "app");
  sandbox.write({ text: "new" });
  await (await pausedAt(sandbox, point, ["install", "--overwrite", "-y", "app"])).kill();
  expect(await installedText(sandbox, "app", "text")).toBe(text);
  await sandbox.tspack("gc", "-y");
  expect(readdirSync(dirname(await prefixOf(sandbox, "app")))).toHaveLength(1);
});
