import { afterAll, beforeAll, describe, it } from "vitest";
import { checkReplacement } from "../../../src/abi/check.ts";
import { hasTools } from "../../support/requirements.ts";
import { makeScratch, removeScratch } from "../../support/scratch.ts";
import { BREAKING_CXX_CHANGES } from "./breaking-cxx.ts";
import { INDIRECT_CHANGES, LINKING_CHANGES } from "./breaking-linking.ts";
import { TYPE_CHANGES, UNDESCRIBED_CHANGES } from "./breaking-types.ts";
import { FORTRAN_CHANGES } from "./fortran-changes.ts";
import { CHOICE_CHANGES, HEADER_CHANGES, HELD_CHANGES } from "./release-changes.ts";
import { HARMLESS_CHANGES } from "./harmless-changes.ts";
import { NEW_NAME_CHANGES, RELEASE_NUMBER_CHANGES } from "./release-numbers.ts";
import { HIDDEN_SOURCE_CHANGES, SCRIPT_CHANGES } from "./unseen-uses.ts";
import {
  buildChange,
  buildWrapper,
  runBothWays,
  stripConsumers,
  stripLibraries,
} from "./library-change.ts";

async function predict(root: string) {
  const { verdict, evidence } = await checkReplacement({
    consumerPrefixes: [`${root}/app`, `${root}/mid`],
    originalPrefix: `${root}/old`,
    replacementPrefix: `${root}/new`,
    variables: process.env,
  });
  const text = evidence.flatMap(({ message, details = [] }) => [message, ...details]).join("\n");
  return { verdict, text };
}

// What a broken program does, and the assembly, are those of x86-64.
describe
  .runIf(process.arch === "x64" && hasTools("gcc", "g++", "clang++", "gfortran", "abidiff"))
  .for([
    ["a harmless change", HARMLESS_CHANGES],
    ["a change in linking", LINKING_CHANGES],
    ["a change of type", TYPE_CHANGES],
    ["a change that debug information omits", UNDESCRIBED_CHANGES],
    ["a change that is reached indirectly", INDIRECT_CHANGES],
    ["a breaking change in C++", BREAKING_CXX_CHANGES],
    ["a change in the headers of a release build", HEADER_CHANGES],
    ["a change in what the preprocessor chooses", CHOICE_CHANGES],
    ["a change to what a consumer holds", HELD_CHANGES],
    ["a new release number", RELEASE_NUMBER_CHANGES],
    ["a new name", NEW_NAME_CHANGES],
    ["a use that a script makes", SCRIPT_CHANGES],
    ["a use in a source that is hard to see", HIDDEN_SOURCE_CHANGES],
    ["a change in Fortran", FORTRAN_CHANGES],
  ] as const)("%s", ([, changes]) => {
  let [scratch, wrapper] = ["", ""];
  beforeAll(async () => {
    wrapper = await buildWrapper((scratch = makeScratch()));
  });
  afterAll(() => removeScratch(scratch));

  it.concurrent.for(changes.map((change) => [change.name, change] as const))(
    "%s",
    async ([, change], { expect, onTestFinished }) => {
      const root = makeScratch();
      onTestFinished(() => removeScratch(root));
      await buildChange(change, root, wrapper);
      const informed = await predict(root);
      await stripConsumers(root);
      const blind = await predict(root);
      await stripLibraries(root);
      const release = await predict(root);
      const [before, after] = await runBothWays(root);

      expect(before).toMatch(/\nstatus 0$/);
      expect(before !== after, `${before}\nthen\n${after}`).toBe(change.breaks);
      if (change.breaks) expect([informed.verdict, blind.verdict]).not.toContain("safe");
      expect(informed.verdict, informed.text).toBe(change.verdict);
      expect(blind.verdict, blind.text).toBe(change.blindVerdict ?? change.verdict);
      if (!change.breaks)
        expect(release.verdict, release.text).toBe(change.releaseVerdict ?? "safe");
      else if (!change.isBehaviour) expect(release.verdict).not.toBe("safe");
      if (change.evidence) expect(informed.text).toMatch(change.evidence);
    },
  );
});
