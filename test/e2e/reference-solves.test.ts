import { beforeAll, describe, expect, test } from "vitest";
import { concretize } from "../../src/concretize/concretize.ts";
import type { SolverInputs } from "../../src/concretize/inputs/solver-inputs.ts";
import { parseSpec } from "../../src/spec/parse.ts";
import { specFromJson } from "../../src/spec/spec-json.ts";
import { TspackError } from "../../src/system/errors.ts";
import { firstDifference, referenceInputs, referenceSolves } from "../concretize/reference.ts";
import { hasReference, hasTools } from "../support/requirements.ts";
import { makeScratch, removeScratch } from "../support/scratch.ts";

describe.runIf(hasReference() && hasTools("/usr/bin/gcc"))("the public recipes", () => {
  let inputs: SolverInputs;
  beforeAll(async () => {
    const home = makeScratch();
    inputs = await referenceInputs(home);
    return () => removeScratch(home);
  });
  const attempt = (text: string) => concretize(inputs, { roots: [parseSpec(text)] });

  test("give the graph that Spack gave for each request that it solved", async () => {
    const solved = referenceSolves().filter(({ error }) => !error);
    const differences: string[] = [];
    for (const { spec, result } of solved) {
      const difference = firstDifference((await attempt(spec)).roots[0], specFromJson(result));
      if (difference) differences.push(`${spec}: ${difference}`);
    }
    expect(solved.length).toBeGreaterThan(100);
    expect(differences).toEqual([]);
  });

  test("refuse, in ten lines at most, what Spack refused or never answered", async () => {
    const refused = referenceSolves().filter(({ error }) => error);
    for (const spec of [...refused.map((one) => one.spec), "hdf5~mpi ^openmpi", "zlib ^mpich"]) {
      const error = await attempt(spec).catch((reason) => reason);
      expect(error, spec).toBeInstanceOf(TspackError);
      expect(`${error.message}\n${error.hint}`.split("\n").length, spec).toBeLessThanOrEqual(10);
    }
  });
});
