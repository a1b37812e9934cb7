import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { destroyMirrorBucket, destroyMirrorFolder } from "../../src/build/destroy-mirror.ts";
import { FolderStorage } from "../../src/system/storage/folder-storage.ts";
import { writeFiles } from "../support/scratch.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const DIGEST = "ab".repeat(32);
const files = (...keys: string[]) => Object.fromEntries(keys.map((key) => [key, ""]));
const USERS = [
  "_source-cache/README",
  "blobs/photo.jpg",
  "build_cache/index.json",
  "thesis/thesis-1.tar.gz",
  "v3/notes.txt",
];
const MIRRORS = [
  `_source-cache/archive/ab/${DIGEST}.tar.gz`,
  "_source-cache/receipts/zlib/zlib-main.tar.gz",
  "zlib/zlib-main.tar.gz",
  `blobs/sha256/ab/${DIGEST}`,
  "v3/layout.json",
  "v3/manifests/index/index.manifest.json",
];

test.each([
  ["folder", async (root: string) => destroyMirrorFolder(root)],
  ["bucket", (root: string) => destroyMirrorBucket(new FolderStorage(root))],
])("a %s loses only the files that prove to be a mirror's", async (_kind, destroy) => {
  const root = temporaryDirectory(files(...USERS));
  await expect(destroy(root)).rejects.toMatchObject({ code: "NOT_A_MIRROR" });
  writeFiles(root, files(...MIRRORS));
  expect((await destroy(root)).sort()).toEqual(USERS);
  expect((await new FolderStorage(root).list("")).map(({ key }) => key)).toEqual(USERS);
});

test("a folder goes with its last file, and an image layout's blobs are no mirror", () => {
  const root = temporaryDirectory(files(...MIRRORS));
  symlinkSync(`../${MIRRORS[0]}`, join(root, "zlib/zlib-1.3.tar.gz"));
  expect([destroyMirrorFolder(root), existsSync(root)]).toEqual([[], false]);
  writeFiles(root, files(`blobs/sha256/ab/${DIGEST}`));
  expect(() => destroyMirrorFolder(root)).toThrow("Nothing was deleted");
  expect(readdirSync(root)).toEqual(["blobs"]);
});
