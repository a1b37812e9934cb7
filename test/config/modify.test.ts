import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { addToScope, sectionsInFile } from "../../src/config/add.ts";
import { parseAssignment } from "../../src/config/assignment.ts";
import { changeRequirement } from "../../src/config/change-requirement.ts";
import type { Config } from "../../src/config/config.ts";
import { removeFromScope } from "../../src/config/remove.ts";
import { manifestScope } from "../../src/config/scope.ts";
import { testConfig } from "../support/config.ts";

const read = (config: Config, name: string) => readFileSync(config.expandPath(name), "utf8");
const add = (config: Config, text: string) =>
  addToScope(config, undefined, parseAssignment(text), "command line");

describe("add", () => {
  const before = "# mine\npackages:\n  a:\n    version: [3.10]  # pinned\n";
  test.each([
    ["packages:a:version:3.20", before.replace("[", "['3.20', ")],
    ["packages:a:version-:4", before.replace("version: [3.10", "version-: [3.10, '4'")],
    ["packages:a:version::4", before.replace("version: [3.10", "version:: ['4'")],
    ["packages:a:version:3.10", before],
    ["packages:b:buildable:False", `${before}  b:\n    buildable: false\n`],
  ])("%s", (text, after) => {
    const config = testConfig({ "packages.yaml": before });
    add(config, text);
    expect(read(config, "packages.yaml")).toBe(after);
  });

  test("older forms stay as written, unless they are in the way", () => {
    const config = testConfig({ "config.yaml": "config:\n  install_tree: /t\n" });
    add(config, "config:dirty:true");
    expect(read(config, "config.yaml")).toBe("config:\n  install_tree: /t\n  dirty: true\n");
    add(config, "config:install_tree:padded_length:9");
    expect(config.get("config").install_tree).toMatchObject({ root: "/t", padded_length: 9 });
  });

  test("a second requirement joins the first", () => {
    const config = testConfig({ "packages.yaml": "packages:\n  a:\n    require: [+x]\n" });
    add(config, "packages:a:require:+y");
    expect(config.get("packages").a.require).toEqual(["+y", "+x"]);
  });

  test.each([
    ["config:build_jobs:many", /whole number/],
    ["config:build_job:2", /Unknown key config:build_job/],
    ["config:template_dirs:[a", /Cannot read the value \[a/],
    ["confg:a:b", /no config section/],
    ["config:build_jobs", /gives no value/],
    ["packages:a:require:@@", /@@/],
    ["packages:a:externals:[{prefix: /p}]", /has no "spec"/],
  ])("%s writes nothing", (text, message) => {
    const config = testConfig();
    expect(() => add(config, text)).toThrow(message);
    expect(existsSync(config.expandPath(`${text.split(":")[0]}.yaml`))).toBe(false);
  });

  test.each(["-", "+", ":"])("a file's key marked %s joins the same key", (marker) => {
    const text = (...types: string[]) =>
      `spack:\n  concretizer:\n    reuse:\n      from${marker}:\n${types.map((x) => `      - type: ${x}\n`).join("")}`;
    const config = testConfig(
      { "spack.yaml": text("local"), "more.yaml": text("external") },
      { scopes: (directory) => [manifestScope("env:e", join(directory, "spack.yaml"))] },
    );
    addToScope(config, undefined, sectionsInFile(config.expandPath("more.yaml")), "more.yaml");
    expect(read(config, "spack.yaml")).toBe(
      marker === "-" ? text("local", "external") : text("external", "local"),
    );
  });
});

describe("remove", () => {
  const before = "config:\n  dirty: yes\n  template_dirs: [a, b]\n";
  test.each([
    ["config:dirty", "config:\n  template_dirs: [a, b]\n"],
    ["config:dirty:true", "config:\n  template_dirs: [a, b]\n"],
    ["config:template_dirs:a", before.replace("a, ", "")],
    ["config:template_dirs:[a, b]", before.replace("a, b", "")],
    ["config:template_dirs", "config:\n  dirty: yes\n"],
  ])("%s", (text, after) => {
    const config = testConfig({ "config.yaml": before });
    removeFromScope(config, undefined, text);
    expect(read(config, "config.yaml")).toBe(after);
  });

  test("what another scope has is an error that names that scope", () => {
    const config = testConfig({ "system/config.yaml": before });
    expect(() => removeFromScope(config, undefined, "config:dirty")).toThrow(
      expect.objectContaining({ hint: expect.stringContaining("--scope system") }),
    );
  });
});

test("change rewrites contradicting requirements where they stand, and adds others", () => {
  const config = testConfig({
    "system/packages.yaml":
      "packages:\n  a:\n    require:\n    - '@1 +x'  # why\n    - one_of: [+x+y, ~y]\n      when: +x\n",
  });
  changeRequirement(config, "packages:a:require:~x", {});
  changeRequirement(config, "packages:a:require:+z", {});
  expect(read(config, "system/packages.yaml")).toBe(
    "packages:\n  a:\n    require:\n    - +z\n    - '@1~x'  # why\n    - one_of: [~x+y, ~y]\n      when: +x\n",
  );
});
