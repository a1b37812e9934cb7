import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { Config } from "../../src/config/config.ts";
import { configuredExternals } from "../../src/config/externals.ts";
import { manifestScope } from "../../src/config/scope.ts";
import { SECTION_NAMES } from "../../src/config/sections.ts";
import { outdatedFiles, updateFile } from "../../src/config/update.ts";
import { testConfig } from "../support/config.ts";
import { hasReference, referencePath } from "../support/requirements.ts";

function checkUpdate(config: Config): void {
  const everything = () =>
    SECTION_NAMES.filter((section) => section !== "compilers").map((section) =>
      config.get(section),
    );
  const outdated = () => outdatedFiles(config, config.scopes, SECTION_NAMES);
  const before = everything();
  for (const file of outdated()) updateFile(config, file);
  expect(everything()).toEqual(before);
  expect(outdated()).toEqual([]);
}

describe.runIf(hasReference())("files that sites have published", () => {
  const filesIn = (folder: string) =>
    hasReference() ? readdirSync(referencePath("field", folder)) : [];

  test.each(filesIn("config"))("%s means the same before and after an update", (name) => {
    const config = testConfig({
      [name.replace(/.*-/, "")]: readFileSync(referencePath("field", "config", name)),
    });
    checkUpdate(config);
    expect(() => configuredExternals(config, Object.keys(config.get("packages")))).not.toThrow();
  });

  test.each(filesIn("manifests"))("the config in %s does too", (name) => {
    // The files that they include were not published with them.
    const text = readFileSync(referencePath("field", "manifests", name), "utf8").replace(
      /^( {1,4})include:+/m,
      "$1left_out:",
    );
    const config = testConfig(
      { "e/spack.yaml": text },
      { scopes: (directory) => [manifestScope("env:e", join(directory, "e/spack.yaml"))] },
    );
    checkUpdate(config);
  });
});
