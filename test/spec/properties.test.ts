import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseSpec, parseSpecArguments, parseSpecs } from "../../src/spec/parse.ts";
import { specFromJson, specToJson } from "../../src/spec/spec-json.ts";
import { intersectTargets } from "../../src/spec/target-range.ts";
import { microarchitectureNames, targetsIn } from "../../src/spec/targets.ts";
import { VersionSet } from "../../src/spec/version-set.ts";
import { Version } from "../../src/spec/version.ts";
import { sampleGraph } from "./sample-graph.ts";
import { unlessRefused } from "./unless-refused.ts";

const check = (property, numRuns = 300) => fc.assert(property, { seed: 7, numRuns });
const oneOf = (...choices) => fc.constantFrom(...choices);
const joined = (part, separator, minLength, maxLength) =>
  fc.array(part, { minLength, maxLength }).map((parts) => parts.join(separator));

const versionText = joined(oneOf("1", "2", "02", "3", "a", "z", "rc", "main"), ".", 1, 3);
const openEnd = fc.oneof(fc.constant(""), versionText);
const rangeText = fc.oneof(
  versionText,
  versionText.map((text) => `=${text}`),
  versionText.map((text) => `git.x=${text}`),
  fc.tuple(openEnd, openEnd).map((ends) => ends.join(":")),
);
const versionsText = joined(rangeText, ",", 1, 3).filter((text) =>
  unlessRefused(() => VersionSet.parse(text).ranges.every(({ start, limit }) => start < limit)),
);

const option = oneOf(
  ...["@1", "@1.2:", "@:1.4,2", "@=1.3", "@git.a/b=1.3", "+x", "~x", "++y", "~~y", "v=a"],
  ...["v=a,b", "v:=a,b", "p==b", "v=*", "cflags=-g", "cflags=='-O2 -g'", "os=a", "os=*", "/ab"],
  ...["target=zen:", "target=:icelake", "target=x86_64_v4:", "target=zen4", "/abc", "w='a b'"],
);
const options = joined(option, " ", 0, 2);
const edge = fc
  .tuple(
    oneOf("^", "%", "%%"),
    oneOf("", "", "[deptypes=link]", "[deptypes=build]", "[when='+x %b']", "[virtuals=mpi]"),
    oneOf("b", "c", "clang", "ns.b", "mpi=b", "*"),
    options,
  )
  .map((parts) => `${parts[0]}${parts[1]} ${parts[2]} ${parts[3]}`);
const spec = fc
  .tuple(oneOf("", "a", "ns.a"), options, joined(edge, " ", 0, 3))
  .map((parts) => unlessRefused(() => parseSpec(parts.join(" "))))
  .filter(Boolean);

describe("versions", () => {
  it("are in an intersection exactly when they are in both sets", () => {
    check(
      fc.property(versionsText, versionsText, versionText, (textA, textB, text) => {
        const [a, b] = [VersionSet.parse(textA), VersionSet.parse(textB)];
        const both = a.intersection(b);
        expect(a.intersects(b)).toBe(both !== undefined);
        for (const version of [Version.parse(text), ...a.endpoints(), ...b.endpoints()]) {
          expect(both?.contains(version) ?? false).toBe(a.contains(version) && b.contains(version));
          if (a.satisfies(b) && a.contains(version)) expect(b.contains(version)).toBe(true);
        }
      }),
    );
  });

  it("print as a set that holds the same", () => {
    check(
      fc.property(versionsText, versionsText, (textA, textB) => {
        const a = VersionSet.parse(textA);
        for (const versions of [a, a.intersection(VersionSet.parse(textB)) ?? a]) {
          const again = parseSpec(`@${versions}`).versions;
          expect([again.satisfies(versions), versions.satisfies(again)]).toEqual([true, true]);
        }
      }),
    );
  });
});

describe("targets", () => {
  const end = oneOf("", "", ...microarchitectureNames().slice(6, 35));
  const range = fc.tuple(end, end).map((ends) => ends.join(":"));

  it("are in an intersection exactly when they are in both ranges", () => {
    check(
      fc.property(range, range, (a, b) => {
        const both = intersectTargets(a, b);
        const expected = targetsIn(a).filter((name) => targetsIn(b).includes(name));
        expect(both === undefined ? [] : targetsIn(both)).toEqual(expected);
      }),
    );
  });
});

describe("specs", () => {
  it("print as text that parses to the same spec", () => {
    check(
      fc.property(spec, spec, (a, b) => {
        for (const one of [a, unlessRefused(() => a.constrain(b)) ?? a]) {
          const again = parseSpec(one.toQualifiedString());
          expect(again.toQualifiedString()).toBe(one.toQualifiedString());
          expect([again.satisfies(one), one.satisfies(again)]).toEqual([true, true]);
        }
      }),
    );
  });

  it("intersect exactly when they can be constrained, and the result satisfies both", () => {
    check(
      fc.property(spec, spec, (a, b) => {
        const both = unlessRefused(() => a.constrain(b));
        expect([a.intersects(b), b.intersects(a)]).toEqual([!!both, !!both]);
        if (both) expect([both.satisfies(a), both.satisfies(b)]).toEqual([true, true]);
      }),
    );
  });

  it("are unchanged when constrained by themselves", () => {
    check(fc.property(spec, (a) => `${a.constrain(a)}` === `${a}`));
  });

  it("keep any value through a shell word, printing and parsing", () => {
    const value = joined(oneOf("a", " ", "'", '"', "\\", "]", "=", "é", "\n", "^"), "", 0, 6);
    check(
      fc.property(value, (text) => {
        const [parsed] = parseSpecArguments(["a", `tag=x${text}`]);
        const condition = parseSpec("b %c");
        const nested = condition.with({ edges: [{ ...condition.edges[0], when: parsed }] });
        const again = parseSpec(`${nested}`).edges[0].when;
        expect(again.variants.get("tag").values).toEqual([`x${text}`]);
      }),
    );
  });
});

describe("bad input", () => {
  it("is parsed or refused, never a crash", () => {
    const piece = oneOf(..."a1.@:=,+~-^%[]/*'\"\\ \n\u00a0é".split(""), "when=", "git.", "cflags");
    check(
      fc.property(joined(piece, "", 0, 12), (text) => {
        for (const one of unlessRefused(() => parseSpecs(text)) ?? []) {
          expect(`${parseSpec(`${one}`)}`).toBe(`${one}`);
        }
      }),
      5000,
    );
  });

  it("in any field of a spec file is read or refused, never a crash", () => {
    const original = JSON.stringify(specToJson(sampleGraph()));
    check(
      fc.property(fc.array(fc.nat(), { minLength: 1 }), fc.jsonValue(), (steps, junk) => {
        const file = JSON.parse(original);
        let holder = file.spec.nodes;
        for (const [index, step] of steps.entries()) {
          const key = Object.keys(holder)[step % Object.keys(holder).length];
          if (index < steps.length - 1 && typeof holder[key] === "object" && holder[key]) {
            holder = holder[key];
          } else {
            holder[key] = junk;
            break;
          }
        }
        const root = unlessRefused(() => specFromJson(file));
        if (root) expect(specFromJson(specToJson(root)).hash).toBe(root.hash);
      }),
    );
  });
});
