import { expect, test } from "vitest";
import { temporarySandbox } from "../../support/temporary.ts";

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
  const { exitCode, stderr } = await temporarySandbox(files()).attempt(["-e", ".", "find"], {
    env: { NODE_OPTIONS: "--max-old-space-size=256" },
  });
  expect(stderr).toMatch(message);
  expect(stderr.length).toBeLessThan(1500);
  expect(exitCode).toBe(1);
});
