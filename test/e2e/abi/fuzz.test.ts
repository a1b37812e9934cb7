/* Damages real files at random. Every reader must give a result or a clean error, and soon. */
import fc from "fast-check";
import { closeSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { DebugInfo } from "../../../src/abi/types/debug-info.ts";
import { TypeComparison } from "../../../src/abi/types/type-comparison.ts";
import { MissingSymbols } from "../../../src/elf/bindings.ts";
import { ElfFile, MalformedElfError, withElf, type Span } from "../../../src/elf/elf-file.ts";
import { symbolGraph } from "../../../src/elf/graph/symbol-graph.ts";
import { changeLoaderPaths } from "../../../src/elf/loader-paths.ts";
import { Loader } from "../../../src/elf/loader.ts";
import { readSymbols } from "../../../src/elf/symbols.ts";
import { TspackError } from "../../../src/system/errors.ts";
import { sh } from "../../elf/support.ts";
import { hasTools } from "../../support/requirements.ts";
import { makeScratch, removeScratch, writeFiles } from "../../support/scratch.ts";

const settings = {
  seed: Number(process.env.TSPACK_FUZZ_SEED ?? 20_240_229),
  numRuns: Number(process.env.TSPACK_FUZZ_RUNS ?? 300),
};

const SOURCE = `enum mode { A, B }; struct node { struct node *next; enum mode mode : 2; int (*f)(long[3]); };
  extern int shared; int other(void); struct node first; int use(struct node *n) { return n->mode + shared + other(); }`;
const LINK = "--disable-new-dtags -rpath /old/root/lib:/elsewhere";
const SAMPLES = {
  "a 64-bit program": `gcc -g -nostdlib -Wl,-e,use,-rpath,/old/root/lib,-I/old/root/ld.so api.c ./libdep.so -o sample`,
  "a 64-bit library with DWARF 4": `gcc -gdwarf-4 -nostdlib -fPIC -shared -Wl,-rpath,/old/root/lib,--version-script=map api.c ./libdep.so -o sample`,
  "a 32-bit big-endian library": `clang --target=powerpc-linux-gnu -g -fPIC -c api.c; powerpc-linux-gnu-ld -z max-page-size=4096 -shared ${LINK} --version-script map api.o -o sample`,
};

const word = fc.oneof(
  fc.constantFrom([0], [0xff], [0, 0, 0, 0], [0xff, 0xff, 0xff, 0xff], [0xff, 0xff, 0xff, 0x7f]),
  fc.array(fc.nat(255), { minLength: 1, maxLength: 8 }),
  fc.tuple(fc.nat(64)),
);

/** Overwrites a few bytes, each in one of `spans`, and sometimes cuts the file short. */
const damaged = (bytes: Buffer, spans: readonly Span[]) =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.constantFrom(...spans), fc.noBias(fc.nat()), word), {
        minLength: 1,
        maxLength: 6,
      }),
      fc.oneof({ weight: 15, arbitrary: fc.constant(bytes.length) }, fc.nat(bytes.length)),
    )
    .map(([edits, length]) => {
      const copy = Buffer.from(bytes);
      for (const [{ offset, size }, at, values] of edits)
        Buffer.from(values).copy(copy, offset + (at % size));
      return copy.subarray(0, length);
    });

describe.runIf(hasTools("gcc", "clang", "powerpc-linux-gnu-ld")).for(Object.entries(SAMPLES))(
  "%s, damaged",
  ([, command]) => {
    let root: string;
    let sample: Buffer;
    let tables: Span[];
    let debugging: Span[];
    beforeAll(() => {
      root = makeScratch();
      writeFiles(root, {
        "api.c": SOURCE,
        "dep.c": "int shared; int other(void) { return 1; }",
        map: "V1 { global: *; };",
      });
      sh(
        `gcc -nostdlib -fPIC -shared -Wl,--version-script=map dep.c -o libdep.so; ${command}`,
        root,
      );
      sample = readFileSync(`${root}/sample`);
      withElf(`${root}/sample`, (elf) => {
        const {
          segmentsOffset,
          segmentSize,
          segmentCount,
          sectionsOffset,
          sectionSize,
          sectionCount,
        } = elf.header;
        const named = (pattern: RegExp) =>
          [...elf.sectionsByName()].flatMap(([name, span]) =>
            pattern.test(name) && span.size > 0 ? span : [],
          );
        debugging = named(/^\.debug_(info|abbrev|line|str_offsets|addr)$/);
        tables = [
          { offset: 4, size: 60 },
          { offset: segmentsOffset, size: segmentSize * segmentCount },
          { offset: sectionsOffset, size: sectionSize * sectionCount },
          ...named(/^\.(dyn|gnu\.|hash|rela\.dyn|interp|shstrtab)/),
        ];
      });
    });
    afterAll(() => removeScratch(root));

    /** Insists that some inputs are taken and some refused, or else the damage would prove nothing. */
    function fuzz(
      spans: readonly Span[],
      isClean: (error: unknown) => boolean,
      use: (path: string) => void,
    ) {
      const outcomes = new Set<string>();
      const path = `${root}/damaged`;
      const property = fc.property(damaged(sample, spans), (bytes) => {
        // Some file systems flush a file that is truncated and written again.
        rmSync(path, { force: true });
        writeFileSync(path, bytes);
        try {
          use(path);
          outcomes.add("result");
        } catch (error) {
          if (!isClean(error)) throw error;
          outcomes.add("error");
        }
      });
      fc.assert(property, { ...settings, endOnFailure: true, includeErrorInReport: true });
      expect(outcomes.size).toBe(2);
    }
    const isReported = (error: unknown) => error instanceof TspackError;

    it("is read or refused", () => {
      fuzz(tables, isReported, (path) => {
        const loader = new Loader({ workingDirectory: root, systemConfiguration: root });
        symbolGraph(loader.load(path), new MissingSymbols(), true);
      });
    });

    it("is rewritten or refused, and does not grow out of bounds", () => {
      fuzz(
        tables,
        (error) => error instanceof MalformedElfError,
        (path) => {
          const descriptor = openSync(path, "r");
          try {
            const elf = new ElfFile(descriptor);
            const longer = (one: string) => one.replace("/old/root", "/a/new/and/much/longer/root");
            for (const { position } of changeLoaderPaths(elf, longer, () => [])) {
              expect(Number.isSafeInteger(position) && position >= 0).toBe(true);
              expect(position).toBeLessThan(statSync(path).size + 2 ** 30);
            }
            elf.debugSections();
          } finally {
            closeSync(descriptor);
          }
        },
      );
    });

    it("has its debug information compared or refused", () => {
      const whole = new DebugInfo(`${root}/sample`);
      expect(whole.records.has("node")).toBe(true);
      const use = {
        ...readSymbols(`${root}/libdep.so`).exports[0],
        name: "use",
        version: undefined,
        type: "FUNC",
      } as const;
      fuzz(debugging, isReported, (path) => {
        const info = new DebugInfo(path);
        if (info.problem) throw new TspackError("INVALID_ELF", info.problem);
        const [was, is] = [whole.definitionOf(use), info.definitionOf(use)];
        if (!was || !is) return;
        new TypeComparison(whole, info, () => false).compare(was, is, "use");
        new TypeComparison(info, info, () => false).compare(is, is, "use");
      });
    });
  },
);
