import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import type { Config } from "../../src/config/config.ts";
import { configuredExternals } from "../../src/config/externals.ts";
import { removeExternals } from "../../src/config/remove-external.ts";
import { SECTION_NAMES } from "../../src/config/sections.ts";
import { outdatedFiles, updateFile } from "../../src/config/update.ts";
import { testConfig } from "../support/config.ts";

const read = (config: Config, name: string) => readFileSync(config.expandPath(name), "utf8");
const everything = (config: Config) => SECTION_NAMES.map((section) => config.get(section));
const update = (config: Config) =>
  outdatedFiles(config, config.scopes, SECTION_NAMES).forEach((file) => updateFile(config, file));

const compilers = `compilers:
- compiler:
    spec: clang@=15.0.1
    paths: {cc: /p/bin/clang, cxx: /p/bin/clang++, f77: null, fc: null}
    flags: {}
    operating_system: rhel8
    target: any
    modules: [llvm/15]
    environment: []
`;

test.each([
  [
    "modules.yaml",
    "modules:\n  # which\n  enable:: [tcl, dotkit]\n  tcl:\n    # noisy\n    blacklist: [a]  # this one\n    naming_scheme: '${PACKAGE}/${HASH:7}'\n",
    "modules:\n  default:\n    # which\n    enable:: [tcl]\n    tcl:\n      # noisy\n      exclude: [a]  # this one\n      naming_scheme: '{name}/{hash:7}'\n",
  ],
  [
    "config.yaml",
    "config:\n  install_tree: /t  # here\n  install_path_scheme: ${PACKAGE}\n  concretizer: clingo\n",
    "config:\n  install_tree:  # here\n    root: /t\n    projections:\n      all: '{name}'\n",
  ],
  [
    "packages.yaml",
    "packages:\n  a:\n    buildable: False\n    paths:\n      a@1: /p\n    modules:\n      a@2: a/2\n",
    "packages:\n  a:\n    buildable: False\n    externals:\n    - spec: a@1\n      prefix: /p\n    - spec: a@2\n      modules:\n      - a/2\n",
  ],
  ["repos.yaml", "repos:\n- r\n", "repos:\n  mine: r\n"],
])("an older %s is read with one warning, and rewritten on request", (name, before, after) => {
  const warnings: string[] = [];
  const config = testConfig(
    { [name]: before, "r/repo.yaml": "repo: {namespace: mine}" },
    { warn: (text) => warnings.push(text) },
  );
  const translated = everything(config);
  expect(warnings).toEqual([expect.stringMatching(/:\d: Older forms .* update/)]);
  expect(read(config, name)).toBe(before);
  update(config);
  expect([read(config, name), read(config, `${name}.bkp`)]).toEqual([after, before]);
  expect(everything(config)).toEqual(translated);
  expect(warnings).toHaveLength(1);
});

test("compilers become externals, and an update moves them to packages.yaml", () => {
  const config = testConfig({ "compilers.yaml": compilers });
  const externals = [
    {
      spec: "llvm@15.0.1 +clang~flang os=rhel8",
      prefix: "/p",
      modules: ["llvm/15"],
      extra_attributes: { compilers: { c: "/p/bin/clang", cxx: "/p/bin/clang++" } },
    },
  ];
  expect(config.get("packages").llvm).toEqual({ externals });
  expect(config.sourceOf(["packages", "llvm", "externals", 0])?.line).toBe(2);
  update(config);
  expect(existsSync(config.expandPath("compilers.yaml"))).toBe(false);
  expect(config.get("packages").llvm).toEqual({ externals });
});

test("compilers:: hides the lower scopes' externals of those compilers", () => {
  const config = testConfig({
    "system/packages.yaml": "packages:\n  llvm:\n    externals:\n    - spec: llvm@16\n",
    "compilers.yaml": compilers
      .replace(":", "::")
      .replace("environment: []", "environment: {prepend-path: {PATH: /x}}"),
  });
  expect(config.get("packages").llvm.externals).toMatchObject([
    { prefix: "/p", extra_attributes: { environment: { prepend_path: { PATH: "/x" } } } },
  ]);
  expect(config.get("compilers")).toHaveLength(1);
});

test("a compiler is removed from the file that has it", () => {
  const config = testConfig({
    "compilers.yaml": compilers,
    "packages.yaml": "packages:\n  llvm:\n    externals:\n    - spec: llvm@16\n  a: {}\n",
  });
  removeExternals(config, config.scopeNamed("user"), configuredExternals(config, ["llvm"]));
  expect([read(config, "compilers.yaml"), read(config, "packages.yaml")]).toEqual([
    "compilers: []\n",
    "packages:\n  a: {}\n",
  ]);
});

test("of the compilers on one line, only the chosen ones are removed", () => {
  const old = (version: number) => `{compiler: {spec: gcc@${version}, paths: {cc: /p/bin/gcc}}}`;
  const config = testConfig({
    "compilers.yaml": `compilers: [${old(8)}, ${old(9)}]\n`,
    "packages.yaml": "packages: {gcc: {externals: [{spec: gcc@12}, {spec: gcc@13}]}}\n",
  });
  const chosen = configuredExternals(config, ["gcc"]).filter(({ spec }) => spec.satisfies("@9:12"));
  removeExternals(config, config.scopeNamed("user"), chosen);
  expect([read(config, "compilers.yaml"), read(config, "packages.yaml")]).toEqual([
    `compilers: [${old(8)}]\n`,
    "packages: {gcc: {externals: [{spec: gcc@13}]}}\n",
  ]);
});
