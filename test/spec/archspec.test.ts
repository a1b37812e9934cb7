/* The processor table against a checkout of archspec-json, whose facts it holds. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { hostTarget } from "../../src/spec/host-target.ts";
import {
  compilerRules,
  microarchitecture,
  microarchitectureNames,
} from "../../src/spec/targets.ts";
import { hasCheckout } from "../support/requirements.ts";

interface Entry {
  from: string[];
  vendor: string;
  features: string[];
  generation?: number;
  cpupart?: string;
  compilers?: Record<string, { versions: string; flags: string; name?: string }[]>;
}

const pathOf = (...parts: string[]) => join(process.env.ARCHSPEC_JSON!, ...parts);
const readEntries = (): [string, Entry][] =>
  Object.entries(
    JSON.parse(readFileSync(pathOf("cpu/microarchitectures.json"), "utf8")).microarchitectures,
  );

describe.runIf(hasCheckout("ARCHSPEC_JSON"))("archspec", () => {
  test("has the same processors", () => {
    const entries = readEntries();
    expect(microarchitectureNames().sort()).toEqual(entries.map(([name]) => name).sort());
    for (const [name, { from, vendor, features, generation = 0, cpupart = "" }] of entries) {
      // As archspec does when it loads the file, since Linux has no flag of that name.
      const implied = features.includes("ssse3") ? ["sse3"] : [];
      expect.soft(microarchitecture(name), name).toMatchObject({
        parents: from,
        vendor,
        features: [...new Set([...features, ...implied])].sort(),
        generation,
        cpuPart: cpupart,
      });
    }
  });

  test("has the same flags for each compiler", () => {
    for (const [target, { compilers = {} }] of readEntries()) {
      for (const [compiler, rules] of Object.entries(compilers)) {
        const theirs = rules.map(({ versions, flags, name = target }) => ({
          versions,
          flags: flags.replaceAll("{name}", name).replace("{family}", target).trim(),
        }));
        expect.soft(compilerRules(target)[compiler], `${target} ${compiler}`).toMatchObject(theirs);
      }
    }
  });

  test("names the same processor for each of its samples from Linux", () => {
    const samples = readdirSync(pathOf("tests/targets")).filter((name) =>
      /^(linux|bgq)/.test(name),
    );
    expect(samples.length).toBeGreaterThan(30);
    for (const sample of samples) {
      const { name, family } = microarchitecture(sample.split("-").at(-1)!)!;
      const cpuInfo = readFileSync(pathOf("tests/targets", sample), "utf8");
      expect.soft(hostTarget(family, cpuInfo), sample).toBe(name);
    }
  });
});
