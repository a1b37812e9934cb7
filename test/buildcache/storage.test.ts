import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openStorage } from "../../src/buildcache/open-storage.ts";
import { FolderStorage } from "../../src/system/storage/folder-storage.ts";
import { S3Storage } from "../../src/system/storage/s3-storage.ts";
import { serveFolder } from "../support/folder-server.ts";
import { temporaryServer } from "../support/http-server.ts";
import { S3_ACCOUNT, temporaryS3 } from "../support/s3-server.ts";
import { temporaryDirectory } from "../support/temporary.ts";

function bucketAt(endpoint: string, account: object = S3_ACCOUNT, url = "s3://binaries/team") {
  const variables = { HOME: temporaryDirectory() };
  return new S3Storage(url, { ...account, endpoint }, { variables }, 1000);
}

test.each([
  ["a folder", async () => new FolderStorage(temporaryDirectory())],
  ["a bucket, in parts", async () => bucketAt(await temporaryS3())],
])("files are kept in %s", async (_, open) => {
  const storage = await open();
  const large = randomBytes(2500);
  const folder = temporaryDirectory({ large });
  const odd = "a/gtk+ 1&2=x";
  await storage.write(odd, Buffer.from("small"));
  await storage.write("ab/large", { path: `${folder}/large`, size: large.length });
  expect((await storage.list("a")).map(({ key }) => key)).toEqual([odd]);
  expect(await storage.download("ab/large", `${folder}/copy`)).toBe(true);
  expect(readFileSync(`${folder}/copy`)).toEqual(large);
  const { contents, tag } = (await storage.read(odd))!;
  expect(String(contents)).toBe("small");
  expect(await storage.read(odd, tag)).toEqual({ tag });
  await storage.remove(odd);
  expect([await storage.read(odd), await storage.exists(odd)]).toEqual([undefined, false]);
});

describe("S3", () => {
  test("a wrong account or bucket is named, and no secret is", async () => {
    const endpoint = await temporaryS3();
    const stranger = bucketAt(endpoint, { id: "stranger", secret: "hush" });
    await expect(stranger.read("x")).rejects.toThrow(/status 403 \(InvalidAccessKeyId\)\.$/);
    await expect(bucketAt(endpoint, S3_ACCOUNT, "s3://absent").read("x")).rejects.toThrow(
      "NoSuchBucket",
    );
  });

  test("a listing follows its pages, in the bucket's own region", async () => {
    const { url } = await temporaryServer((request, response) => {
      if (!request.headers.authorization?.includes("/eu-north-1/s3/")) {
        return void response.writeHead(400, { "x-amz-bucket-region": "eu-north-1" }).end();
      }
      const isFirst = !request.url?.includes("continuation-token=a%2Bb");
      const more = isFirst ? "<NextContinuationToken>a+b</NextContinuationToken>" : "";
      response.end(
        `<ListBucketResult><Contents><Key>team/${isFirst ? 1 : 2}</Key></Contents>${more}</ListBucketResult>`,
      );
    });
    expect((await bucketAt(url).list("")).map(({ key }) => key)).toEqual(["1", "2"]);
  });

  test.each([
    [403, "AccessDenied", "false"],
    [200, "", "status 403."],
    [403, "ExpiredToken", "status 403 (ExpiredToken)."],
  ])("a denied key, where a listing gets %s %s, gives %s", async (status, code, outcome) => {
    const { url } = await temporaryServer((request, response) => {
      const isListing = request.url!.includes("list-type");
      response.writeHead(isListing ? status : 403).end(`<Error><Code>${code}</Code></Error>`);
    });
    expect(await bucketAt(url).exists("x").then(String, String)).toContain(outcome);
  });
});

test("a web server's credentials come from variables, and do not follow a redirect", async () => {
  const files = await temporaryServer(serveFolder(temporaryDirectory({ file: "text" })));
  const front = await temporaryServer((_, response) =>
    response.writeHead(302, { location: `${files.url}/file` }).end(),
  );
  const mirror = {
    name: "web",
    url: front.url,
    access_pair: { id: "me", secret_variable: "WORD" },
  };
  await expect(openStorage(mirror, { variables: {} })).rejects.toThrow("$WORD, which is not set");
  const storage = await openStorage(mirror, { variables: { WORD: "hush" } });
  expect(String((await storage.read("file"))?.contents)).toBe("text");
  expect(front.requests[0].headers.authorization).toBe(`Basic ${btoa("me:hush")}`);
  expect(files.requests[0].headers.authorization).toBeUndefined();
  await expect(storage.write("file", Buffer.alloc(1))).rejects.toThrow("cannot be written to");
});
