import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { parseAssignment } from "../../src/config/assignment.ts";
import { factorySettings } from "../../src/config/factory-settings.build-time.ts";
import { miscCacheDirectory, stageRoot } from "../../src/config/locations.ts";
import { memoryScope } from "../../src/config/scope.ts";
import { SECTION_NAMES, type SectionName } from "../../src/config/sections.ts";
import { validate } from "../../src/config/validate.ts";
import { testConfig } from "../support/config.ts";
import { temporaryDirectory } from "../support/temporary.ts";

function warningsOf(files: Record<string, string>, section: SectionName) {
  const warnings: string[] = [];
  const config = testConfig(files, { warn: (message) => warnings.push(message) });
  const value = config.get(section);
  return {
    value,
    warnings: warnings.map((text) => text.replace(`${config.expandPath("~")}/`, "")),
  };
}

test("the factory settings are valid, and name no binary mirror", () => {
  for (const [file, json] of Object.entries(factorySettings)) {
    const settings = { file, warn: expect.unreachable };
    expect(validate(JSON.parse(json), SECTION_NAMES, settings).kind).toBe("map");
  }
  expect(Object.values(testConfig().get("mirrors"))).toMatchObject([{ binary: false }]);
});

describe("merging", () => {
  const lower = "config:\n  template_dirs:: [a, b]\n  stage_name: low\n  dirty: true";
  test.each([
    ["template_dirs: [c, b]", { template_dirs: ["c", "b", "a"] }],
    ["template_dirs+: [c]", { template_dirs: ["c", "a", "b"] }],
    ["template_dirs-: [c, a]", { template_dirs: ["b", "c", "a"] }],
    ["template_dirs:: [c]", { template_dirs: ["c"], dirty: true }],
    ["'template_dirs:': [c]", { template_dirs: ["c"] }],
    ["template_dirs::", { template_dirs: [] }],
    ["template_dirs:", { template_dirs: ["a", "b"] }],
    ["stage_name: high", { stage_name: "high" }],
    ["stage_name+: high", { stage_name: "highlow" }],
    ["stage_name-: high", { stage_name: "lowhigh" }],
  ])("%s", (line, expected) => {
    const config = testConfig({ "system/config.yaml": lower, "config.yaml": `config:\n  ${line}` });
    expect(config.get("config")).toMatchObject(expected);
  });

  test("a section with :: hides all below, and the folders still have a place", () => {
    const config = testConfig({ "config.yaml": "config::\n  dirty: true" });
    expect(config.get("config")).toEqual({ dirty: true });
    expect(miscCacheDirectory(config)).toBe(config.expandPath("~/.spack/cache"));
  });

  test("a higher scope's keys come first, and each value knows its line", () => {
    const config = testConfig({
      "system/packages.yaml": "packages:\n  mpi:\n    require:\n    - a",
      "packages.yaml": "packages:\n  zlib: {}\n  mpi:\n    require: [b]",
    });
    expect(Object.keys(config.get("packages")).slice(0, 3)).toEqual(["zlib", "mpi", "all"]);
    expect(config.sourceOf(["packages", "mpi", "require", 1])).toEqual({
      file: config.expandPath("system/packages.yaml"),
      line: 4,
    });
  });
});

describe("files as people save them", () => {
  const clean = "# é\npackages:\n  liba:\n    version: [3.10, 1, 1e3]\n    buildable: false\n";
  test.each([
    ["clean", clean],
    ["byte-order mark", `\uFEFF${clean}`],
    ["CRLF", clean.replaceAll("\n", "\r\n")],
    ["CR", clean.replaceAll("\n", "\r")],

    ["a code page in a comment", Buffer.from(clean, "latin1")],
    ["no-break spaces", clean.replaceAll("  ", " \u00a0").replaceAll(": ", ":\u00a0")],
    ["False", clean.replace("false", "False")],
    ["no", clean.replace("false", "no")],
    ["a quoted boolean", clean.replace("false", '"false"')],
    ["document markers", `---\n${clean}...\n---\n`],
    [
      "anchors",
      "packages:\n  x: &x {buildable: no}\n  liba:\n    <<: *x\n    version: [3.10, 1, 1e3]",
    ],
  ])("%s", (_name, contents) => {
    expect(testConfig({ "packages.yaml": contents }).get("packages").liba).toEqual({
      version: ["3.10", "1", "1e3"],
      buildable: false,
    });
  });

  test.each([
    "",
    "\n\n",
    "# nothing\n",
    "config:\n",
    "config: []",
    "config:\n  # build_jobs: 2\n",
    "---\n",
  ])("%j says nothing", (text) => {
    expect(warningsOf({ "config.yaml": text }, "config")).toEqual({
      value: testConfig().get("config"),
      warnings: [],
    });
  });

  test("names that objects have are ordinary names", () => {
    const packages = testConfig({ "packages.yaml": "packages:\n  __proto__: {buildable: no}" }).get(
      "packages",
    );
    expect(packages.constructor).toBeUndefined();
    expect(Object.keys(packages)).toContain("__proto__");
  });
});

describe("mistakes", () => {
  const bomb = Array.from(
    { length: 12 },
    (_, n) => `a${n + 1}: &a${n + 1} [${`*a${n}, `.repeat(9)}]`,
  );
  test.each([
    [
      "config:\n  build_jobs: many",
      2,
      /config:build_jobs must be a whole number from 1 up, not "many"/,
    ],
    ["config:\n  build_jobs: 0", 2, /from 1 up/],
    ["config:\n  flags:\n    keep_werror: al", 3, /one of all, specific, none/],
    ["config:\n  template_dirs: a", 2, /must be a list/],
    ["config:\n  build_jobs:4", 2, /config must be a mapping/],
    ["- config", 1, /The file must be a mapping/],
    ["config:\n\tdirty: true", 2, /not valid YAML/],
    ["config:\n  dirty: *x", 2, /no anchor/],
    ["config: &x\n  dirty: *x", 2, /no anchor/],
    ["config: {}\n---\nconfig: {}", 2, /more than one document/],
    [["a0: &a0 x", ...bomb].join("\n"), 8, /aliases expand too far/],
    [`config: ${"[".repeat(200)}${"]".repeat(200)}`, 1, /nested too deeply/],
    [Buffer.from("config:\n  misc_cache: /é", "latin1"), 2, /not in UTF-8/],
    ["config: \0\0\0", undefined, /binary file/],
    ["#".repeat(9 << 20), undefined, /larger than/],
  ])("case %# is an error with its line", (contents, line, message) => {
    const config = testConfig({ "config.yaml": contents });
    const source = { file: config.expandPath("config.yaml"), line };
    expect(() => config.get("config")).toThrow(
      expect.objectContaining({ source, message: expect.stringMatching(message) }),
    );
  });

  test("a broken file troubles only its own section", () => {
    expect(testConfig({ "packages.yaml": "[" }).get("config").locks).toBe(true);
  });

  test("unknown and repeated keys are warnings, and one that merely has no effect is none", () => {
    const text =
      "config:\n  build_job: 2\n  dirty: false\n  dirty: true\n  installer: old\n  debug: no\nconfg: {}";
    const { value, warnings } = warningsOf({ "config.yaml": text }, "config");
    expect(value).toMatchObject({ dirty: true, build_jobs: 16 });
    expect(warnings).toEqual([
      "config.yaml:7: Unknown key confg is ignored. Did you mean config?",
      "config.yaml:2: Unknown key config:build_job is ignored. Did you mean build_jobs?",
      "config.yaml:4: config:dirty is given twice, so the one on line 3 is ignored. Join the two.",
    ]);
  });

  test("a misspelt setting is not taken for a spec", () => {
    const { warnings } = warningsOf(
      { "modules.yaml": "modules:\n  default:\n    tcl:\n      hash_lenght: 0" },
      "modules",
    );
    expect(warnings).toEqual([
      expect.stringMatching(/^modules.yaml:4: .* Did you mean hash_length\?$/),
    ]);
  });

  test("a key that looks as if it steered a solve is a warning", () => {
    const { warnings } = warningsOf(
      { "packages.yaml": "packages:\n  all:\n    version: [1]" },
      "packages",
    );
    expect(warnings).toEqual([
      "packages.yaml:3: tspack does not act on packages:all:version. Name the package that it is for.",
    ]);
  });
});

describe("paths", () => {
  test("variables are filled in, and a relative path starts at its file", () => {
    const config = testConfig(
      { "system/config.yaml": "config:\n  misc_cache: ../c/$os" },
      { variables: { SCRATCH: "/s", os: "x" }, environmentDirectory: "/e" },
    );
    const home = config.expandPath("~");
    expect(miscCacheDirectory(config)).toBe(`${home}/c/debian12`);
    expect(config.expandPath("${SPACK}/a")).toBe(`${home}/instance/a`);
    expect(config.expandPath("$SCRATCH/$target_family/$UNSET")).toBe("/s/x86_64/$UNSET");
    expect(config.expandPath("file://$env/a%20b")).toBe("/e/a b");
    expect(config.expandPath("https://host/$arch")).toBe("https://host/linux-debian12-haswell");
  });

  test("~NAME is found in a directory service too, and stays if there is no such account", () => {
    const getent = `#!/bin/sh\n[ "$3" = far ] && echo far:x:7:7::/net/far:/bin/sh\n`;
    const config = testConfig({}, { variables: { PATH: temporaryDirectory({ getent }) } });
    expect(config.expandVariables("~far/a")).toBe("/net/far/a");
    expect(config.expandVariables("~absent/a")).toBe("~absent/a");
  });

  test("the stage is the first folder that can be written, and is the user's own", () => {
    const config = testConfig({
      file: "",
      "config.yaml": "config:\n  build_stage: [file/x, stage]",
    });
    expect(stageRoot(config)).toBe(config.expandPath("stage/$user"));
  });
});

test.each([
  ["config:build_jobs:3", "config", { build_jobs: 3 }],
  ["config:install_tree:root:/a:b", "config", { install_tree: { root: "/a:b" } }],
  [
    "config:install_tree:projections:all:{name}-{hash}",
    "config",
    { install_tree: { projections: { all: "{name}-{hash}" } } },
  ],
  ["config:template_dirs::x", "config", { template_dirs: ["x"] }],
  ["mirrors:m:file:///a", "mirrors", { m: "file:///a" }],
  ["mirrors:m:url:http://h:1/a", "mirrors", { m: { url: "http://h:1/a" } }],
  ["packages:a:version:3.10", "packages", { a: { version: ["3.10"] } }],
  ["packages:a:require:@1.2:", "packages", { a: { require: "@1.2:" } }],
  ["packages:a:require:'%gcc'", "packages", { a: { require: "%gcc" } }],
  ["packages:a:require:[%gcc, @2]", "packages", { a: { require: ["%gcc", "@2"] } }],
  [
    "packages:a:externals:[{spec: a@1, prefix: /p}]",
    "packages",
    { a: { externals: [{ spec: "a@1", prefix: "/p" }] } },
  ],
  [
    "modules:default:tcl:'gcc@9:':autoload:all",
    "modules",
    { default: { tcl: { "gcc@9:": { autoload: "all" } } } },
  ],
  ["concretizer:reuse:dependencies", "concretizer", { reuse: "dependencies" }],
  ["concretizer:reuse:roots:false", "concretizer", { reuse: { roots: false } }],
] as const)("-c %s", (text, section, expected) => {
  expect(
    testConfig()
      .withScope(memoryScope("-c", parseAssignment(text)))
      .get(section),
  ).toMatchObject(expected);
});

test("the cache of parsed files notices any edit, and survives damage", () => {
  const config = testConfig({ "config.yaml": "config:\n  build_jobs: 2" });
  const jobs = () => (config.reload(), config.get("config").build_jobs);
  expect([jobs(), jobs()]).toEqual([2, 2]);
  writeFileSync(config.expandPath("config.yaml"), "config:\n  build_jobs: 3");
  expect(jobs()).toBe(3);
  const cache = config.reader.cacheDirectory!;
  expect(readdirSync(cache)).toHaveLength(1);
  writeFileSync(join(cache, readdirSync(cache)[0]), "{");
  expect(jobs()).toBe(3);
});

test("a file pasted with its Markdown fence is told so", () => {
  const config = testConfig({ "config.yaml": "```yaml\nconfig:\n  dirty: true\n```\n" });
  expect(() => config.get("config")).toThrow(
    expect.objectContaining({ hint: expect.stringContaining("Remove the ``` lines") }),
  );
});
