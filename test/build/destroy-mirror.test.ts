import { expect, test } from "vitest";
import { destroyMirrorBucket } from "../../src/build/destroy-mirror.ts";
import { FolderStorage } from "../../src/system/storage/folder-storage.ts";
import { writeFiles } from "../support/scratch.ts";
import { temporaryDirectory } from "../support/temporary.ts";

test("a bucket loses its archives, but no other file that is named after its folder", async () => {
  const root = temporaryDirectory({ "report/report-2024.pdf": "" });
  const bucket = new FolderStorage(root);
  await expect(destroyMirrorBucket(bucket)).rejects.toMatchObject({ code: "NOT_A_MIRROR" });
  writeFiles(root, { "_source-cache/archive/ab/abc.tar.gz": "", "zlib/zlib-1.3.tar.gz": "" });
  expect(await destroyMirrorBucket(bucket)).toEqual(["report"]);
  expect(await bucket.list("")).toMatchObject([{ key: "report/report-2024.pdf" }]);
});
