import { existsSync, lstatSync, readdirSync, readlinkSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { makeNode } from "../../support/installed.ts";
import { pausedAt } from "../../support/pause.ts";
import { stock } from "../../support/stocked-sandbox.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { installedNames, scripted, site } from "../install/site.ts";

const zlib = [1, 2].map((version) => makeNode(`zlib@${version}`));
const shared = makeNode("shared");
const dropped = makeNode("dropped");
const ssl = [
  makeNode("ssl@1", { l: [zlib[0], shared, dropped] }),
  makeNode("ssl@2", { l: [zlib[1], shared] }),
  makeNode("ssl@3", { l: [zlib[1], shared] }),
];
const app = makeNode("app", { l: [ssl[0]] });

async function stocked() {
  const sandbox = temporarySandbox();
  const store = await stock(sandbox, [app, ssl[1], ssl[2]]);
  const listed = async (...filters: string[]) =>
    (await sandbox.tspack("find", "--format", "{name}@{version}", ...filters)).split("\n").sort();
  return { sandbox, listed, prefix: (node) => store.prefixOf(node) };
}

test("a package and the libraries that differ become links, which follow a later replacement", async () => {
  const { sandbox, listed, prefix } = await stocked();
  await sandbox.tspack("deprecate", "-y", "ssl@1", "ssl@2");
  expect(await listed("--only-deprecated")).toEqual(["ssl@1", "zlib@1"]);
  expect(readlinkSync(prefix(zlib[0]))).toBe(prefix(zlib[1]));
  expect((await sandbox.spawn(`${prefix(ssl[0])}/bin/ssl`, [])).stdout).toBe("ssl 2");

  await sandbox.tspack("deprecate", "-y", "-D", "ssl@2", "ssl@3");
  expect([ssl[0], ssl[1]].map((node) => readlinkSync(prefix(node)))).toEqual([
    prefix(ssl[2]),
    prefix(ssl[2]),
  ]);

  await sandbox.tspack("mark", "-i", "--all", "ssl");
  await sandbox.tspack("gc", "-y");
  expect((await sandbox.spawn(`${prefix(ssl[0])}/bin/ssl`, [])).stdout).toBe("ssl 3");
  expect((await sandbox.attempt(["uninstall", "-y", "ssl@3"])).stderr).toContain("app@1.0");
  await sandbox.tspack("uninstall", "-y", "-R", "ssl@1");
  expect(lstatSync(prefix(ssl[0]), { throwIfNoEntry: false })).toBeUndefined();
  expect(existsSync(`${prefix(ssl[2])}/bin/ssl`)).toBe(true);
});

test("gc removes a link that nothing needs, and then its replacement", async () => {
  const { sandbox, prefix } = await stocked();
  await sandbox.tspack("deprecate", "-y", "ssl@1", "ssl@2");
  expect(await sandbox.tspack("gc", "-y", "-E")).not.toContain("Kept");
  expect(existsSync(dirname(prefix(app)))).toBe(false);
});

test("a replacement that is built again still tells reindex what links to it", async () => {
  const sandbox = site({ old: scripted("true"), next: scripted("true") });
  await sandbox.tspack("install", "old", "next");
  await sandbox.tspack("deprecate", "-y", "old", "next");
  await sandbox.tspack("install", "--overwrite", "next");
  rmSync(`${sandbox.instance}/opt/spack/.spack-db/index.json`);
  await sandbox.tspack("reindex");
  expect(await installedNames(sandbox, "--only-deprecated")).toEqual(["old"]);
});

test("nothing changes without consent, or for a replacement that cannot be one", async () => {
  const { sandbox, prefix } = await stocked();
  for (const [words, status, message] of [
    ["ssl@1 ssl@2", 1, "Add -y"],
    ["-y ssl@1", 2, "exactly two specs"],
    ["-y ssl@1 ssl@1", 1, "the same installation"],
    ["-y ssl@1 app", 1, "it needs that package"],
    ["-y ssl@1 ssl@4", 1, "matches no installed"],
  ] as const) {
    const result = await sandbox.attempt(["deprecate", ...words.split(" ")]);
    expect(result).toMatchObject({ exitCode: status, stderr: expect.stringContaining(message) });
  }
  expect(lstatSync(prefix(ssl[0])).isDirectory()).toBe(true);
});

test.each(["recorded", "set-aside", "linked"])(
  "killed when %s, the next command finishes",
  async (step) => {
    const { sandbox, prefix } = await stocked();
    const command = ["deprecate", "-y", "zlib@1", "zlib@2"];
    await (await pausedAt(sandbox, `deprecate:${step}`, command)).kill();
    await sandbox.tspack("clean", "--failures");
    expect(readlinkSync(prefix(zlib[0]))).toBe(prefix(zlib[1]));
    expect(readdirSync(dirname(prefix(app))).filter((name) => name.startsWith("."))).toEqual([]);
  },
);

test("mark changes what gc keeps, and marks nothing when a spec is ambiguous", async () => {
  const { sandbox, listed } = await stocked();
  expect((await sandbox.attempt(["mark", "-e", "shared", "zlib"])).stderr).toContain("add --all");
  expect((await sandbox.attempt(["mark", "shared"])).exitCode).toBe(2);
  expect((await sandbox.attempt(["mark", "-i"])).exitCode).toBe(2);
  expect(await listed("-x")).toEqual(["app@1.0", "ssl@2", "ssl@3"]);
  await sandbox.tspack("mark", "-i", "-a");
  await sandbox.tspack("mark", "-e", "-a", "zlib");
  await sandbox.tspack("gc", "-y");
  expect(await listed()).toEqual(["zlib@1", "zlib@2"]);
});
