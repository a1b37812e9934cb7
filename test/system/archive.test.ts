import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, readlinkSync, statSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { extractArchive, type ExtractOptions } from "../../src/system/archive.ts";
import { tarOf, zipOf, type TarEntry } from "../support/archives.ts";
import { hasTools } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

function unpack(name: string, make: (outside: string) => Uint8Array, options?: ExtractOptions) {
  const outside = temporaryDirectory({ precious: "kept" });
  const root = temporaryDirectory({ [name]: make(outside) });
  const stage = join(root, "stage");
  return { root, outside, stage, done: extractArchive(join(root, name), stage, options) };
}

const ordinary = tarOf([
  { path: "./", type: "Directory" },
  { path: "p/configure", text: "#!/bin/sh\n", mode: 0o4755, mtime: new Date(2e12) },
  { path: "p/read-only", text: "x".repeat(300_000), mode: 0o444 },
  { path: "p/empty" },
  { path: "p/again", type: "Link", linkpath: "p/configure" },
  { path: "p/INSTALL", type: "SymbolicLink", linkpath: "/usr/share/automake/INSTALL" },
  { path: "p/here", type: "SymbolicLink", linkpath: "." },
  { path: "p/here/through", text: "inside" },
  { path: "p/device", type: "CharacterDevice" },
]);

describe.runIf(hasTools("gzip", "bzip2", "xz", "zstd"))("formats", () => {
  test.each(["cat", "gzip", "bzip2", "xz", "zstd"])(
    "a tar through %s, whatever its name",
    async (tool) => {
      const { stage, done } = unpack("download", () => execFileSync(tool, { input: ordinary }));
      await done;
      const path = (name: string) => join(stage, "p", name);
      expect(readdirSync(path("")).join(" ")).toBe(
        "INSTALL again configure empty here read-only through",
      );
      expect(statSync(path("configure")).mode & 0o7700).toBe(0o700);
      expect(statSync(path("configure"))).toMatchObject({ mtimeMs: 2e12, nlink: 2 });
      expect(statSync(path("read-only")).size).toBe(300_000);
      expect(readlinkSync(path("INSTALL"))).toBe("/usr/share/automake/INSTALL");
    },
  );

  test.each(["cat", "gzip", "xz"])("a truncated archive (%s) is refused", async (tool) => {
    const whole = execFileSync(tool, { input: ordinary });
    const { done } = unpack("cut.tar", () => whole.subarray(0, whole.length / 2));
    await expect(done).rejects.toMatchObject({ code: "BAD_ARCHIVE" });
  });
});

test("a zip keeps modes and links", async () => {
  const { stage, done } = unpack("a.zip", () =>
    zipOf([
      { path: "z/run", text: "go", mode: 0o100755 },
      { path: "z/link", text: "run", mode: 0o120777 },
      { path: "z/from-windows", text: "text", mode: 0 },
    ]),
  );
  await done;
  expect(statSync(join(stage, "z/run")).mode & 0o100).toBe(0o100);
  expect(readlinkSync(join(stage, "z/link"))).toBe("run");
  expect(readFileSync(join(stage, "z/from-windows"), "utf8")).toBe("text");
});

test("one compressed file loses its extension", async () => {
  const { stage, done } = unpack("fix.patch.gz", () => gzipSync("diff"));
  await done;
  expect(readFileSync(join(stage, "fix.patch"), "utf8")).toBe("diff");
});

test("a web page in place of an archive is called that", async () => {
  const { done } = unpack("a.tar.gz", () => Buffer.from("<html>Sign in</html>"));
  await expect(done).rejects.toThrow("not a tar or zip archive");
});

const link = (path: string, linkpath: string): TarEntry => ({
  path,
  linkpath,
  type: "SymbolicLink",
});
const file = (path: string): TarEntry => ({ path, text: "spoilt" });

const hostile: Record<string, (outside: string) => Uint8Array> = {
  "a parent path": () => tarOf([file("a/../../escaped")]),
  "an absolute path": (outside) => tarOf([file(`${outside}/precious`)]),
  "a file behind a link": (outside) => tarOf([link("a", outside), file("a/precious")]),
  "a folder behind a link": (outside) =>
    tarOf([link("a", outside), { path: "a/new/", type: "Directory" }]),
  "a chain of links": () =>
    tarOf([link("d/up", ".."), link("out", "d/up/.."), file("out/escaped")]),
  "a link changed after use": (outside) =>
    tarOf([file("d/x"), link("a", "d"), file("a/y"), link("a", outside), file("a/precious")]),
  "a link in place of a folder": (outside) =>
    tarOf([file("d/x"), link("d", outside), file("d/precious")]),
  "a hard link to the outside": (outside) =>
    tarOf([{ path: "h", type: "Link", linkpath: `${outside}/precious` }]),
  "a hard link behind a link": (outside) =>
    tarOf([link("a", outside), { path: "h", type: "Link", linkpath: "a/precious" }]),
  "a parent path in a zip": () => zipOf([{ path: "../escaped", text: "spoilt" }]),
  "a file behind a link in a zip": (outside) =>
    zipOf([
      { path: "a", text: outside, mode: 0o120777 },
      { path: "a/precious", text: "spoilt" },
    ]),
};

test.each(Object.keys(hostile))("%s is refused", async (name) => {
  const { root, outside, done } = unpack("archive", hostile[name]);
  await expect(done).rejects.toMatchObject({ code: "BAD_ARCHIVE" });
  expect(readdirSync(root)).toEqual(["archive", "stage"]);
  expect(readdirSync(outside)).toEqual(["precious"]);
  expect(readFileSync(join(outside, "precious"), "utf8")).toBe("kept");
  expect(statSync(join(outside, "precious")).nlink).toBe(1);
});

test("a hard link to the archive's top is refused as one to any folder", async () => {
  const { done } = unpack("a.tar", () => tarOf([{ path: "h", type: "Link", linkpath: "." }]));
  await expect(done).rejects.toThrow("not one of its files");
});

test("a file replaces a link of its name instead of following it", async () => {
  const { outside, stage, done } = unpack("a.tar", (out) =>
    tarOf([link("a", `${out}/precious`), file("a")]),
  );
  await done;
  expect(readFileSync(join(outside, "precious"), "utf8")).toBe("kept");
  expect(readFileSync(join(stage, "a"), "utf8")).toBe("spoilt");
});

test.each([
  [{ bytes: 1000, entries: 100 }, "expands to more than"],
  [{ bytes: 1e9, entries: 3 }, "more than 3 entries"],
])("expansion stops at %o", async (limits, message) => {
  await expect(unpack("a.tgz", () => gzipSync(ordinary), { limits }).done).rejects.toThrow(message);
});
