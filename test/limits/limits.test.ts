import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { evaluateCondition } from "../../src/config/condition/evaluate.ts";
import { parseYaml } from "../../src/config/yaml/parse.ts";
import { SPEC_LIMITS } from "../../src/spec/limits.ts";
import { parseSpec, parseSpecArguments } from "../../src/spec/parse.ts";
import { extractArchive } from "../../src/system/archive.ts";
import { unlessRefused } from "../spec/unless-refused.ts";
import { tarOf } from "../support/archives.ts";
import { testConfig } from "../support/config.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const times = (count: number, make: (index: number) => string, separator = "") =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);

describe("a spec", () => {
  test.each<[keyof typeof SPEC_LIMITS, (size: number) => string]>([
    ["length", (size) => "a".repeat(size)],
    ["edges", (size) => times(size, (index) => `^d${index} `)],
    ["versionRanges", (size) => `@${times(size, (index) => `=${index}`, ",")}`],
    ["versionLength", (size) => `@${"1".repeat(size)}`],
  ])("may reach its limit of %s, and no more", (name, make) => {
    const limit = SPEC_LIMITS[name];
    expect(`${parseSpec(make(limit))}`.length).toBeGreaterThanOrEqual(limit);
    expect(() => parseSpec(make(limit + 1))).toThrow(
      expect.objectContaining({
        code: "SPEC_SYNTAX",
        message: expect.stringMatching(new RegExp(`^(?=.*${limit}).{0,900}$`, "s")),
      }),
    );
  });

  // A pattern that backtracks would take minutes over each of these.
  test.each(["^[", "a.", "a-", "/a", "@1", "1:", "1,", "'", "\\", " ", "a=", "%a", "+a"])(
    "that repeats %j to the greatest length is read or refused",
    (piece) => {
      const text = piece.repeat((SPEC_LIMITS.length - 20) / piece.length);
      const results = ["", "a@", "a cflags="].map((start) =>
        unlessRefused(() => parseSpecArguments([`${start}${text}]`, "x.json", "]"])),
      );
      expect(results).toEqual([null, null, null]);
    },
  );
});

test.each([
  ["brackets", "[".repeat(3000), /nested too deeply/],
  ["dashes", "- ".repeat(3000), /nested too deeply/],
  [
    "chained aliases",
    `- &a0 x\n${times(200, (at) => `- &a${at + 1} [*a${at}]\n`)}`,
    /nested too deeply/,
  ],
  [
    "aliases of a long text",
    `- &a ${"x".repeat(100_000)}\n${"- *a\n".repeat(400)}`,
    /expand too far/,
  ],
])("YAML of too many %s is refused", (_, text, message) => {
  expect(() => parseYaml(text, "big.yaml")).toThrow(message);
});

test.each([
  [`'${"a".repeat(10_000)}'`, "longer than 10000 characters"],
  [`${"(".repeat(300)}1${")".repeat(300)}`, "more than 500 words"],
  [`'a'${".replace('a', 'aaaaaaaaaa')".repeat(12)}`, "more than 1000000 characters"],
])("a condition over a limit is refused in a few words (%#)", (text, message) => {
  expect(() => evaluateCondition(text, testConfig().inputs)).toThrow(
    new RegExp(`^.{0,400}${message}`),
  );
});

describe("an archive", () => {
  function unpack(bytes: Buffer, limits?) {
    const root = temporaryDirectory({ "a.tgz": gzipSync(bytes) });
    const stage = join(root, "stage");
    return { stage, done: extractArchive(join(root, "a.tgz"), stage, { limits }) };
  }

  test("that states too great a size is refused before it is written", async () => {
    const { stage, done } = unpack(tarOf([{ path: "zeros", size: 2 ** 31 }]));
    await expect(done).rejects.toThrow("expands to more than 1024 MiB");
    expect(readdirSync(stage)).toEqual([]);
  });

  test("is charged for padding, and for the folders that its names imply", async () => {
    const limits = { bytes: 1 << 20, entries: 20 };
    const padded = Buffer.concat([tarOf([{ path: "a" }]), Buffer.alloc(2 << 20)]);
    await expect(unpack(padded, limits).done).rejects.toThrow("expands to more than 1 MiB");
    const deep = tarOf([{ path: `${"d/".repeat(30)}file` }]);
    await expect(unpack(deep, limits).done).rejects.toThrow("more than 20 entries");
  });
});
