import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { sha256, tarOf } from "../../support/archives.ts";
import { temporarySandbox } from "../../support/temporary.ts";
import { addRecipes, scripted, site } from "../install/site.ts";

const CAPPED = { env: { NODE_OPTIONS: "--max-old-space-size=256" } };

const lines = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index)).join("\n");
const row = (name: string) =>
  `[${lines(100, (index) => `${name}${index}=a,`).replaceAll("\n", " ")}]`;
const manifest = (body: string) => ({ "spack.yaml": `spack:\n${body}\n` });
const chained = (count: number, refer: (name: string) => string) =>
  manifest(
    `  specs: [$l${count}]\n  definitions:\n  - l0: [a]\n${lines(count, (at) => `  - l${at + 1}: [${refer(`$l${at}`)}]`)}`,
  );

test.each<[string, () => Record<string, string>, RegExp]>([
  ["a large file", () => manifest(`  # ${"x".repeat(9 << 20)}`), /larger than 8 MB/],
  ["a file without an end", () => manifest("  include: [/dev/zero]"), /larger than 8 MB/],
  ["millions of values", () => manifest(`  specs: [${"a,".repeat(3_000_000)}]`), /words and marks/],
  ["deep nesting", () => manifest(`  specs: ${"[".repeat(400_000)}`), /nested too deeply/],
  ["countless mistakes", () => manifest("]".repeat(400_000)), /not valid YAML/],
  [
    "aliases of aliases",
    () =>
      manifest(
        `  a0: &a0 [x]\n${lines(40, (at) => `  a${at + 1}: &a${at + 1} [*a${at}, *a${at}]`)}`,
      ),
    /aliases expand too far/,
  ],
  [
    "a large matrix",
    () => manifest(`  specs: [{matrix: [${[..."abcde"].map(row).join()}]}]`),
    /combinations/,
  ],
  ["lists of lists", () => chained(40, (name) => `${name}, ${name}`), /expand to more than/],
  ["a chain of lists", () => chained(5000, (name) => name), /more than 100 deep/],
  ["a long spec", () => manifest(`  specs: [${"a".repeat(300_000)}]`), /longer than 200000/],
  [
    "a chain of includes",
    () => ({
      ...manifest("  include: [0.yaml]"),
      ...Object.fromEntries(
        Array.from({ length: 40 }, (_, at) => [`${at}.yaml`, `include: [${at + 1}.yaml]`]),
      ),
    }),
    /more than 32 deep/,
  ],
  [
    "a pattern that backtracks",
    () => manifest(`  include: [{path: a.yaml, when: "re.match('(a+)+$', '${"a".repeat(60)}b')"}]`),
    /takes more than 2 seconds/,
  ],
])("%s is refused in a few lines, within 256 MB of heap", async (_, files, message) => {
  const { exitCode, stderr } = await temporarySandbox(files()).attempt(["-e", ".", "find"], CAPPED);
  expect(stderr).toMatch(message);
  expect(stderr.length).toBeLessThan(1500);
  expect(exitCode).toBe(1);
});

test("an archive that expands too far is refused before it is written", async () => {
  const zeros = gzipSync(Buffer.alloc(4 << 20));
  const header = gzipSync(tarOf([{ path: "zeros", size: 2 ** 31 }]).subarray(0, 512));
  const archive = Buffer.concat([header, ...Array<Buffer>(512).fill(zeros)]);
  const sandbox = site({}, { "bomb-1.0.tar.gz": archive });
  const versions = [{ version: "1.0", sha256: sha256(archive) }];
  const url = `file://${sandbox.path("bomb-1.0.tar.gz")}`;
  addRecipes(sandbox, { bomb: scripted("true", { url, versions }) });
  expect(await sandbox.attempt(["install", "bomb"], CAPPED)).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining("expands to more than 1024 MiB"),
  });
});
