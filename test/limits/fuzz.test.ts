/* Whatever the text, a parser gives a result or a TspackError. A hang would fail by the timeout. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluateCondition } from "../../src/config/condition/evaluate.ts";
import { parseYaml } from "../../src/config/yaml/parse.ts";
import { toValue } from "../../src/config/yaml/tree.ts";
import { parseSpec, parseSpecArguments, parseSpecs } from "../../src/spec/parse.ts";
import { VersionSet } from "../../src/spec/version-set.ts";
import { Version } from "../../src/spec/version.ts";
import { unlessRefused } from "../spec/unless-refused.ts";
import { testConfig } from "../support/config.ts";

/** FUZZ_SEED and FUZZ_RUNS search further than the suite has time for. */
const settings = {
  seed: Number(process.env.FUZZ_SEED ?? 8),
  numRuns: Number(process.env.FUZZ_RUNS ?? 800),
};

/** Random runs of a language's pieces, and valid samples with a few such runs spliced in. */
function texts(pieces: readonly string[], samples: readonly string[]) {
  const piece = fc.oneof(
    { weight: 20, arbitrary: fc.constantFrom(...pieces) },
    { weight: 1, arbitrary: fc.string({ unit: "binary", maxLength: 2 }) },
  );
  const run = (maxLength: number) => fc.array(piece, { maxLength }).map((parts) => parts.join(""));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), run(2)), { maxLength: 3 });
  const edited = fc.tuple(fc.constantFrom(...samples), edits).map(([sample, changes]) =>
    changes.reduce((text, [place, cut, inserted]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + inserted + text.slice(at + cut);
    }, sample),
  );
  return fc.oneof(run(14), edited);
}

/** `attempt` returns null for refused input. A fuzzer that only gets one outcome tests little. */
function fuzz<Input>(inputs: fc.Arbitrary<Input>, attempt: (input: Input) => unknown): void {
  let refused = 0;
  fc.assert(
    fc.property(inputs, (input) => void (refused += Number(attempt(input) === null))),
    settings,
  );
  expect(refused / settings.numRuns).toBeGreaterThan(0.05);
  expect(refused / settings.numRuns).toBeLessThan(0.95);
}

const words = (text: string) => text.split(" ");

describe("specs", () => {
  const specs = texts(
    [
      ..."ab1.@:=,+~-^%[]/*'\"\\ \t\0",
      ...words(
        "when= virtuals= deptypes= link git. cflags arch= target= os= == := %% .json __proto__ constructor",
      ),
    ],
    [
      "hdf5@1.12:1.14,=2.0rc1+mpi~~shared api=v1,v2 ^[virtuals=mpi deptypes=link] mpich@4 %gcc@12",
      "ns.app@git.feature/x=1.2 cflags=='-O2 -g' arch=linux-debian12-zen2 /abc123",
      "a %%[when='+x %[when=\"@2\"] b'] c,cxx=llvm target=x86_64_v3: ^z v:=a",
    ],
  );

  test("print as text that parses to the same spec", () =>
    fuzz(
      specs,
      (text) =>
        unlessRefused(() => parseSpecs(text))?.map((spec) => {
          const again = parseSpec(`${spec}`);
          expect(`${again}`).toBe(`${spec}`);
          return spec.intersects(again);
        }) ?? null,
    ));

  test("can be given as the words of a command line", () =>
    fuzz(specs, (text) => unlessRefused(() => parseSpecArguments(words(text)))));
});

describe("versions", () => {
  const pieces = [..."019az.-_=/ ", ...words("rc alpha main develop git. 99999999999999999999")];
  const samples = ["1.2.3", "2.0rc1", "git.main=1.2", "a".repeat(40), "2024-01-05_b"];

  test("equal their own text, and are ordered either way alike", () =>
    fuzz(fc.tuple(texts(pieces, samples), fc.constantFrom(...samples)), ([text, sample]) => {
      const version = unlessRefused(() => Version.parse(text));
      if (!version) return null;
      const other = Version.parse(sample);
      expect(Version.parse(`${version}`).equals(version)).toBe(true);
      expect(version.compare(other) + other.compare(version)).toBe(0);
      expect(VersionSet.exactly(version).contains(version)).toBe(true);
      return [version.components, version.rangeLimitKey];
    }));

  test("in a list print as the same list", () =>
    fuzz(
      texts([...pieces, ":", ","], ["1.2:1.4,=2,3:", ":2.0rc1,develop", "git.a=1,5"]),
      (text) => {
        const set = unlessRefused(() => VersionSet.parse(text));
        if (set) expect(`${VersionSet.parse(`${set}`)}`).toBe(`${set}`);
        return set;
      },
    ));
});

test("a `when` condition is decided or refused", () => {
  const { inputs } = testConfig();
  const conditions = texts(
    [
      ..."()[]{},.+-<'\"\\ 1",
      ...words(
        "== 'a' '(' None True env re arch os str int len bool .get .match .split .replace .satisfies .target .constructor __proto__ ()",
      ),
      ...words("and or not in is if else").map((word) => ` ${word} `),
    ],
    [
      "platform == 'linux' and not env.get('CI', '') in ('1', 'true')",
      "re.match(r'login\\d+', hostname) is None or arch.satisfies('target=x86_64:')",
      "int(os.replace('debian', '')) >= 11 if len(target.split('_')[0]) else str(1) + 'a'",
    ],
  );
  fuzz(conditions, (text) => unlessRefused(() => evaluateCondition(text, inputs)));
});

test("YAML is read or refused", () => {
  const documents = texts(
    [..."[]{},:-?|>#'\"\n\t a", ...words("&x *x << !!str --- %YAML"), ": ", "- ", "\n  "],
    ["a: &x {b: [1, 2]}\nc:\n  <<: *x\n  d:: |\n    text\n", "- - a\n  - 'b'\n- ? k\n  : v\n"],
  );
  fuzz(documents, (text) => unlessRefused(() => [toValue(parseYaml(text, "fuzz.yaml"))]));
});
