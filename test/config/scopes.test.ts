import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { evaluateCondition } from "../../src/config/condition/evaluate.ts";
import type { Config } from "../../src/config/config.ts";
import { manifestScope } from "../../src/config/scope.ts";
import { testConfig } from "../support/config.ts";

const names = (config: Config) =>
  config.scopes.map(({ name }) => name).filter((name) => !name.startsWith("defaults"));
const says = (word: string) => `config:\n  template_dirs: [${word}]\n`;
const heard = (config: Config) => config.get("config").template_dirs?.slice(0, -1);
const inEnvironment = {
  scopes: (directory: string) => [manifestScope("env:e", join(directory, "e/spack.yaml"))],
};

test("scopes lie in order, each platform folder just above its parent", () => {
  const config = testConfig(
    {
      "system/config.yaml": says("system"),
      [`system/${process.platform}/config.yaml`]: says("platform"),
      "instance/etc/spack/site/config.yaml": says("site"),
      "instance/etc/spack/config.yaml": says("spack"),
      "config.yaml": says("user"),
      "e/spack.yaml": "spack:\n  specs: [a]\n  config:\n    template_dirs: [env]",
    },
    inEnvironment,
  );
  expect(heard(config)).toEqual(["env", "user", "spack", "site", "platform", "system"]);
  expect(config.scopeNamed(undefined).name).toBe("env:e");
});

test("SPACK_DISABLE_LOCAL_CONFIG leaves the instance's own scopes", () => {
  const config = testConfig({}, { variables: { SPACK_DISABLE_LOCAL_CONFIG: "1" } });
  expect(names(config)).toEqual(["site", "spack"]);
  expect(config.scopeNamed(undefined).name).toBe("spack");
});

test("a Spack checkout's own layout of scopes is followed", () => {
  const config = testConfig({
    "instance/etc/spack/include.yaml":
      "include:\n- {name: user, path: ~/u, optional: true, prefer_modify: true}\n- {name: site, path: site, optional: true}",
  });
  expect(names(config)).toEqual(["site", "user", "spack"]);
  expect(config.scopeNamed(undefined).name).toBe("user");
});

describe("include", () => {
  test("the includer wins, then the earlier include", () => {
    const config = testConfig(
      {
        "e/spack.yaml": `spack:
          include:
          - one.yaml
          - folder
          - {path: absent.yaml, optional: true}
          - {path: absent.yaml, when: os == "rhel8"}
          - {path: $os.yaml, when: os == "debian12"}
          - spack.lock
          config: {template_dirs: [env]}`,
        "e/one.yaml": says("one"),
        "e/folder/config.yaml": says("folder"),
        "e/folder/include.yaml": "include: [../one.yaml, deep.yaml]",
        "e/folder/deep.yaml": says("deep"),
        "e/debian12.yaml": says("os"),
        "e/spack.lock": "{}",
      },
      inEnvironment,
    );
    expect(heard(config)).toEqual(["env", "one", "folder", "deep", "os"]);
    expect(config.includedLockfiles).toEqual([config.expandPath("e/spack.lock")]);
  });

  test("include:: shuts out the user, site and system", () => {
    const config = testConfig(
      {
        "config.yaml": says("user"),
        "e/spack.yaml": "spack:\n  include:: [a.yaml]",
        "e/a.yaml": says("a"),
      },
      inEnvironment,
    );
    expect(names(config)).toEqual(["spack", "env:e:a.yaml", "env:e"]);
  });

  const chain = Object.fromEntries(
    Array.from({ length: 40 }, (_, n) => [`${n}.yaml`, `include: [${n + 1}.yaml]`]),
  );
  test.each([
    ["absent.yaml", {}, /"absent.yaml" does not exist/],
    [
      "a.yaml",
      { "a.yaml": "include: [b.yaml]", "b.yaml": "include: [a.yaml]" },
      /cycle: .*a.yaml -> .*b.yaml -> .*a.yaml/,
    ],
    ["0.yaml", chain, /nested more than 32 deep/],
    ["http://127.0.0.1:1/a.yaml", {}, /needs a sha256/],
    ["{git: ./r, paths: [a]}", {}, /names no revision/],
    ["{git: ./r, tag: v1, paths: [../a]}", {}, /outside the repository/],
  ])("%s is refused", (entry, files, message) => {
    expect(() => testConfig({ "include.yaml": `include:\n- ${entry}`, ...files }).scopes).toThrow(
      message,
    );
  });
});

describe("conditions", () => {
  const evaluate = (text: string) =>
    evaluateCondition(text, testConfig({}, { variables: { SITE: "llnl", N: "3" } }).inputs);

  test.each([
    ["platform == 'linux' and os != \"rhel8\"", true],
    ["target in ('zen2', 'haswell')", true],
    ["'SITE' not in env", false],
    ["env['SITE'].upper().startswith(('LL', 'X'))", true],
    ["env.get('UNSET', '') == '' and env.get('UNSET') is None", true],
    ["'UNSET' in env and env['UNSET'] == 'x'", false],
    ["1 < int(env['N']) <= 3", true],
    ["not True or False", false],
    ["arch.satisfies('target=x86_64:') and not arch.satisfies('target=aarch64:')", true],
    ["arch.target.family == 'x86_64' and 'debian' in arch_str", true],
    ["re.match(r'deb\\w+\\d$', os) and not re.match('bian', os) and re.search('bian', os)", true],
    ["len(hostname) > 0 if os.split('n')[-1] == '12' else False", true],
  ])("%s", (text, expected) => expect(evaluate(text)).toBe(expected));

  test.each([
    ["__import__('os')", /no name "__import__"/],
    ["os.constructor", /no attribute "constructor"/],
    ["env['UNSET']", /no item "UNSET"/],
    ["platfrom == 'linux'", /Did you mean platform/],
    ["os = 'x'", /= is not expected/],
    ["(os == 'x'", /ends too soon/],
    ["re.match('(', os)", /Invalid regular expression/],
    ["(".repeat(10_000), /too long/],
  ])("refusal %#", (text, message) => expect(() => evaluate(text)).toThrow(message));
});
