/* Where the output is the behaviour, all of it is kept, in __snapshots__/whole-output. */
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { splitShellWords } from "../../src/shell/split-words.ts";
import { makeNode } from "../support/installed.ts";
import { Sandbox } from "../support/sandbox.ts";
import { addRepository } from "../support/site-repository.ts";
import { stock } from "../support/stocked-sandbox.ts";

const sandbox = new Sandbox();
const LOCKFILE = `{"_meta": {"file-type": "spack-lockfile", "lockfile-version": 6}, "roots": [], "concrete_specs": {}}`;

beforeAll(async () => {
  addRepository(sandbox, {
    cairo: `description: "Draws in two dimensions", homepage: "https://example.org/cairo",
      versions: [{ version: "1.18" }, { version: "1.16", deprecated: true }],
      variants: { ft: { default: true, description: "Draw text" } },
      dependencies: ["pixman", { spec: "fonts", when: "+ft" }]`,
    pixman: `versions: [{ version: "0.44" }, { version: "0.42" }]`,
    freetype: `provides: ["fonts"], tags: ["text"]`,
  });
  sandbox.write({
    ".spack/repos.yaml": `repos:: {tests: ${sandbox.path("recipes")}}`,
    "typo/spack.yaml": "spack:\n  spec: [pixman]\n",
    "typo/spack.lock": LOCKFILE,
    "twice/spack.yaml": "spack:\n  specs: [pixman]\n  specs: [cairo]\n",
    "wrong/config.yaml": "config:\n  build_jobs: many\n",
    "wide/config.yaml": Buffer.from("\ufeffconfig: {}\n", "utf16le"),
  });
  const pixman = makeNode("pixman@0.44");
  await stock(sandbox, [makeNode("cairo@1.18", { bl: [pixman] }), makeNode("pixman@0.42")]);
});
afterAll(() => sandbox.remove());

/** As a terminal would show it, with "!" before each line of standard error. */
async function transcript(lines: readonly string[]): Promise<string> {
  const parts: string[] = [];
  for (const line of lines) {
    const { stdout, stderr, exitCode } = await sandbox.attempt(splitShellWords(line));
    const status = exitCode === 0 ? "" : `[exit ${exitCode}]`;
    const shown = [`$ tspack ${line}`, stderr && stderr.replace(/^/gm, "! "), stdout, status];
    parts.push(`${shown.filter(Boolean).join("\n")}\n`);
  }
  return parts.join("\n").replaceAll(sandbox.root, "~");
}

test.for(
  Object.entries({
    help: ["--help", "help --spec", "help install", "env --help", "env create -h"],
    "wrong-command-lines": [
      "instal cairo",
      "find --explict",
      "spec -e one cairo",
      "install --keep cairo",
      "install -j many cairo",
      "install --detach cairo",
      "install",
      "env",
      "env craete one",
      "env create one two three",
      "info --json",
    ],
    refusals: [
      "spec ciaro",
      "spec cairo@2",
      "spec cairo+tf",
      "spec cairo@@1",
      "spec cairo@1.16",
      "spec cairo~ft ^freetype",
      "spec --json ciaro",
      "uninstall -y pixman",
      "uninstall -y pixman@0.44",
      "uninstall cairo",
      "load --sh freetype",
      "-e nowhere find",
    ],
    "ignored-config": [
      "-e typo concretize",
      "-e typo find --format {name}",
      "-e twice install",
      "-c config:build_job:4 install pixman",
      "-C wrong config get config",
      "-C wide find",
    ],
    "variants-and-options": [
      "spec --format {name}{variants.ft} cairo -ft",
      "find pixman -l",
      "find -l pixman",
    ],
    listings: [
      "find",
      "find -ld cairo",
      "find -x --format {name}/{hash:7}",
      "list *r*type",
      "list -d draws",
      "info cairo",
      "versions -s cairo",
      "providers fonts",
      "tags text",
      "dependencies cairo",
      "dependents -i pixman@0.44",
      "location -p cairo",
    ],
  }),
)("%s", async ([name, lines]) => {
  await expect(await transcript(lines)).toMatchFileSnapshot(
    `__snapshots__/whole-output/${name}.txt`,
  );
});

test("a misspelt key costs no lockfile", async () => {
  expect((await sandbox.attempt(["-e", "typo", "install"])).exitCode).toBe(1);
  expect(readFileSync(sandbox.path("typo/spack.lock"), "utf8")).toBe(LOCKFILE);
});
