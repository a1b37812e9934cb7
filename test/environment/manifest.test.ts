import { join } from "node:path";
import { expect, test } from "vitest";
import { manifestScope } from "../../src/config/scope.ts";
import { readYamlFile } from "../../src/config/yaml-file.ts";
import { toValue } from "../../src/config/yaml/tree.ts";
import { createEnvironment } from "../../src/environment/create.ts";
import { readGroups } from "../../src/environment/manifest.ts";
import { testConfig } from "../support/config.ts";
import { temporaryDirectory } from "../support/temporary.ts";

function groupsOf(body: string, warnings: string[] = []) {
  const file = (directory: string) => join(directory, "e/spack.yaml");
  const config = testConfig(
    { "e/spack.yaml": `spack:\n${body.replace(/^/gm, "  ")}` },
    {
      scopes: (directory) => [manifestScope("env:e", file(directory))],
      warn: (text) => warnings.push(text),
    },
  );
  return readGroups(config, file(config.inputs.workingDirectory));
}

const specsOf = (body: string) => groupsOf(body)[0].specs.map(({ spec }) => spec.toString());

test("references take a sigil, and a matrix crosses its rows but for the excluded", () => {
  const body = `definitions:
- apps: [a+x, b]
- mpis: [mpich, openmpi@4]
- compilers: [gcc@12]
specs:
- matrix: [[$apps], [$%compilers], [$^mpis]]
  exclude: [b ^openmpi]
- $mpis
- mpich`;
  expect(specsOf(body)).toEqual([
    "a+x %gcc@12 ^mpich",
    "a+x %gcc@12 ^openmpi@4",
    "b %gcc@12 ^mpich",
    "mpich",
    "openmpi@4",
  ]);
});

test("the parts of a definition count where their conditions hold", () => {
  const body = `definitions:
- {tools: [a], when: 'target == "haswell"'}
- {tools: [b], when: 'env.get("UNSET", "") == "1"'}
- tools: [$later]
- later: [c]
- {none: [d], when: "False"}
specs: [$tools, $none, {matrix: [[e], [$none]]}]`;
  expect(specsOf(body)).toEqual(["a", "c"]);
});

test("an item that lacks its commas is read as several specs", () => {
  expect(specsOf("specs: [a b+x ^c]")).toEqual(["a", "b+x ^c"]);
});

test("toolchains are filled in", () => {
  expect(specsOf("toolchains: {fast: 'cflags=-O3 %c=gcc'}\nspecs: [a %fast]")).toEqual([
    "a cflags=-O3 %c=gcc",
  ]);
});

test("groups come after those that they need", () => {
  const groups = groupsOf(
    "specs:\n- {group: b, needs: [a], matrix: [[x, y]]}\n- {group: a, specs: [z]}\n- w",
  );
  expect(groups.map(({ name, specs }) => `${name} ${specs.length}`)).toEqual([
    "default 1",
    "a 1",
    "b 2",
  ]);
});

test("a repeated or unknown key gets a warning with its line", () => {
  const warnings: string[] = [];
  groupsOf("specs: [a]\nspecs:\n- {matrix: [[b]], exlude: [b]}", warnings);
  expect(warnings).toEqual([
    expect.stringMatching(/:3: specs is given twice/),
    expect.stringMatching(/:4: .*exlude.*mean exclude/),
  ]);
});

test("a key that can have no effect where it stands gets a warning", () => {
  const warnings: string[] = [];
  groupsOf(
    "specs:\n- {specs: [a], explicit: false}\n- {group: g, specs: [b], exclude: [b], needs: []}",
    warnings,
  );
  expect(warnings).toEqual([
    expect.stringMatching(/:3: explicit has no effect outside a group/),
    expect.stringMatching(/:4: exclude has no effect outside a matrix/),
  ]);
});

test.each([
  ["specs:\n- $tool\ndefinitions: [{tools: [a]}]", 3, 'no list "tool"'],
  ["specs: [$a]\ndefinitions:\n- a: [$b]\n- b: [$a]", 5, "a -> b -> a"],
  ["definitions:\n- a: [x]\n  b: [y]", 3, "several lists"],
  ["definitions:\n- a: [x]\n  when: __import__('os')", 4, "__import__"],
  ["specs:\n- a\n- b ]", 4, "]"],
  ["specs:\n- matrix:\n  - [a@1]\n  - ['@2']", 5, "@2"],
  ["specs:\n- {group: a, needs: [b]}", 3, "not a group"],
  ["specs:\n- {group: a, needs: [a]}", 3, "cycle"],
  ["specs:\n- group: a\n- group: a", 4, "twice"],
])("%j is refused at line %i", (body, line, message) => {
  const expected = {
    source: expect.objectContaining({ line }),
    message: expect.stringContaining(message),
  };
  expect(() => groupsOf(body)).toThrow(expect.objectContaining(expected));
});

test("a copy still finds the includes that depend on the machine", () => {
  const base = temporaryDirectory({
    "spack.yaml": "spack:\n  include: [$os/p.yaml, on-$target.yaml, site/$os.yaml, $SITE/p.yaml]",
    "site/debian12.yaml": "",
  });
  const copy = temporaryDirectory();
  const settings = { unify: true, includedLockfiles: [], keepRelative: false, warn() {} };
  createEnvironment(copy, { ...settings, origin: join(base, "spack.yaml") });
  expect(toValue(readYamlFile(join(copy, "spack.yaml"))!)).toEqual({
    spack: {
      include: [`${base}/$os/p.yaml`, `${base}/on-$target.yaml`, "site/$os.yaml", "$SITE/p.yaml"],
    },
  });
  expect(readYamlFile(join(copy, "site/debian12.yaml"))).toBeDefined();
});
