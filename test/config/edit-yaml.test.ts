import fc from "fast-check";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { editYamlFile, editYamlText } from "../../src/config/yaml-file.ts";
import type { YamlDocument } from "../../src/config/yaml/document.ts";
import { stringifyYaml } from "../../src/config/yaml/render.ts";
import { membersOf, valueOf } from "../../src/config/yaml/text-layout.ts";
import type { YamlNode, YamlPath } from "../../src/config/yaml/tree.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const edit = (text: string, change: (document: YamlDocument) => void) =>
  editYamlText(text, "test.yaml", change);

const manifest = `# Our stack
spack:
    definitions:
    -   tools: [ liba,libb ]   # odd spacing

    specs:
        - matrix:
          # the row below matters
          - - liba
            - "libb"
          - ['%gcc']
        - app   # the main thing
        -
          # on the next line
          other
    view:
    concretizer: {unify: true,
                  reuse: false}
    note: |
        two
        lines
# the end
`;

describe("an edit changes only what it must", () => {
  test.each<[string, (spack: YamlDocument) => unknown, string, string]>([
    ["append", (d) => d.append(["specs"], "zlib@1.3"), "other\n", "other\n        - zlib@1.3\n"],
    [
      "prepend",
      (d) => d.append(["specs"], "%gcc", { first: true }),
      "specs:\n",
      "specs:\n        - '%gcc'\n",
    ],
    ["remove an item", (d) => d.remove(["specs", 1]), "        - app   # the main thing\n", ""],
    ["replace an item", (d) => d.set(["specs", 1], "app+mpi"), "- app ", "- app+mpi "],
    [
      "append to a row",
      (d) => d.append(["specs", 0, "matrix", 0], "c"),
      '"libb"\n',
      '"libb"\n            - c\n',
    ],
    [
      "append in brackets",
      (d) => d.append(["definitions", 0, "tools"], "c"),
      "libb ]",
      "libb, c ]",
    ],
    ["remove in brackets", (d) => d.remove(["definitions", 0, "tools", 0]), "liba,libb", "libb"],
    ["set in braces", (d) => d.set(["concretizer", "reuse"], true), "reuse: false", "reuse: true"],
    ["fill an empty key", (d) => d.set(["view"], false), "view:\n", "view: false\n"],
    [
      "nest under an empty key",
      (d) => d.set(["view", "a", "root"], "v"),
      "view:\n",
      "view:\n      a:\n        root: v\n",
    ],
    ["add a key", (d) => d.set(["config", "x"], 2), "lines\n", "lines\n    config:\n      x: 2\n"],
    ["replace block text", (d) => d.set(["note"], "one"), "|\n        two\n        lines", "one"],
    ["set the same value", (d) => d.set(["definitions"], [{ tools: ["liba", "libb"] }]), "", ""],
  ])("%s", (_name, change, before, after) => {
    expect(edit(manifest, (document) => change(document.at(["spack"])))).toBe(
      manifest.replace(before, after),
    );
  });

  test.each([
    ["specs: []  # none yet\n", "specs:  # none yet\n- a\n"],
    ["specs:\r\n- b\r\n", "specs:\r\n- b\r\n- a\r\n"],
    ["specs:\n- b", "specs:\n- b\n- a"],
    ["", "specs:\n- a\n"],
    ["# only a comment", "# only a comment\nspecs:\n- a\n"],
    ["---\n", "---\nspecs:\n- a\n"],
    ["specs::\n- b\n", "specs::\n- b\n- a\n"],
    ['{"specs": ["b"]}', '{"specs": ["b", a]}'],
    ["base: &x [b]\nspecs: *x\n", "base: &x [b]\nspecs: [b, a]\n"],
  ])("appending to %j", (before, after) => {
    expect(edit(before, (document) => document.append(["specs"], "a"))).toBe(after);
  });

  test("a key inherited through << is overridden, and cannot be removed", () => {
    const text = "a: &base\n  x: 1\nb:\n  <<: *base\n  y: 2\n";
    expect(
      parse(
        edit(text, (d) => d.set(["b", "x"], 3)),
        { merge: true },
      ),
    ).toEqual({ a: { x: 1 }, b: { x: 3, y: 2 } });
    expect(() => edit(text, (d) => d.remove(["b", "x"]))).toThrow(/disturb/);
  });

  test("a file keeps its byte-order mark and line ends", () => {
    const file = join(temporaryDirectory({ f: "\uFEFF# é\r\na: 1\r\n" }), "f");
    editYamlFile(file, (document) => document.set(["b"], 2));
    expect(readFileSync(file, "utf8")).toBe("\uFEFF# é\r\na: 1\r\nb: 2\r\n");
  });

  test.for(["latin1", "utf16le"] as const)(
    "a file in %s is refused, and stays as it is",
    (encoding) => {
      const bytes = Buffer.from("# é\na: 1\n", encoding);
      const file = join(temporaryDirectory({ f: bytes }), "f");
      expect(() => editYamlFile(file, (document) => document.set(["b"], 2))).toThrow(
        "is not in UTF-8.",
      );
      expect(readFileSync(file)).toEqual(bytes);
    },
  );
});

const awkward = fc.oneof(
  fc.string({ unit: fc.constantFrom(..."ab1.0 -:#'\"[]{},&*!|>%@~\n\\?="), maxLength: 5 }),
  fc.constantFrom("3.10", "no", "null", "1e3", "0x1f", "2024-01-01", "é"),
);
const key = fc.constantFrom("a", "b", "specs", "view", "^mpi", "gcc@9:", "%gcc");
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    awkward,
    fc.boolean(),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(key, tie("value"), { maxKeys: 3, noNullPrototype: true }),
  ),
}));

function pathsIn(node: YamlNode): YamlPath[] {
  return membersOf(node).flatMap((member, at) => {
    const step = "key" in member ? member.key : at;
    return [[step], ...pathsIn(valueOf(member)).map((path) => [step, ...path])];
  });
}

test("any value is written so that YAML 1.1 and 1.2 read it back", () => {
  fc.assert(
    fc.property(value, (data) => {
      expect(parse(stringifyYaml({ data }))).toEqual({ data });
      expect(parse(stringifyYaml({ data }), { version: "1.1" })).toEqual({ data });
    }),
  );
});

test("any series of edits gives a text that says what was asked", () => {
  const step = fc.tuple(fc.constantFrom("set", "remove", "add", "first"), fc.nat(), key, value);
  fc.assert(
    fc.property(
      fc.constantFrom("\n", "\r\n"),
      fc.array(fc.array(step, { maxLength: 3 }), { maxLength: 3 }),
      (newline, rounds) => {
        let text = manifest.replaceAll("\n", newline);
        for (const steps of rounds) {
          let expected: unknown;
          text = edit(text, (document) => {
            for (const [action, choice, name, data] of steps) {
              const paths = pathsIn(document.node()!);
              const path = paths[choice % paths.length] ?? ["a"];
              const kind = document.node(path)?.kind;
              const first = action === "first";
              if (action === "remove") document.remove(path);
              else if (action === "set" || kind === "scalar") document.set(path, data);
              else if (kind === "list") document.append(path, data, { first });
              else document.set([...path, name], data, { first });
            }
            expected = document.get();
          });
          expect(parse(text)).toEqual(expected);
        }
      },
    ),
    { numRuns: 60 },
  );
});

test("a file in a code page is not given a value that it cannot hold", () => {
  const before = Buffer.from("# café\na: 1\n", "latin1");
  const file = join(temporaryDirectory({ "f.yaml": before }), "f.yaml");
  expect(() => editYamlFile(file, (document) => document.set(["a"], "/данные"))).toThrow("UTF-8");
  expect(readFileSync(file)).toEqual(before);
});
