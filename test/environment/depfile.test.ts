import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { depfileText } from "../../src/environment/depfile.ts";
import { makeNode } from "../support/installed.ts";
import { hasTools } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

function project(
  name: string,
  prefix?: string,
  roots = [makeNode("app", { l: [makeNode("lib")] })],
) {
  const cwd = temporaryDirectory({
    tspack: '#!/bin/sh\nprintf "%s\\n" "$4"\n',
    "stamps/install/notes": "mine",
  });
  const directory = join(cwd, name);
  mkdirSync(directory);
  const cacheUse = { package: "auto", dependencies: "auto" } as const;
  const command = [join(cwd, "tspack")];
  const text = depfileText(roots, { directory, prefix, command, sharesJobserver: true, cacheUse });
  writeFileSync(join(cwd, "Makefile"), text);
  const make = (...goals: string[]) =>
    execFileSync("make", ["-s", ...goals], { cwd, encoding: "utf8" });
  return { cwd, directory, make };
}

describe.runIf(hasTools("make"))("the Makefile", () => {
  test.each([..."=%$ #:*?[]'\"&~{},é!<>", "`touch ran`", "${shell touch ran}", "[a]"])(
    "takes %s in the environment's path for text",
    (odd) => {
      const { cwd, directory, make } = project(`a${odd}b`);
      expect(make()).toBe(`${directory}\n${directory}\n`);
      expect(make()).toBe("");
      make("clean");
      expect(make()).toBe(`${directory}\n${directory}\n`);
      expect(readdirSync(cwd)).toEqual(["Makefile", `a${odd}b`, "stamps", "tspack"]);
    },
  );

  test.each([...";|\\(\n\t"])("is refused for %j, unless the targets lie elsewhere", (odd) => {
    expect(() => project(`a${odd}b`)).toThrow("Make cannot take");
    if (odd !== "\n") expect(project(`a${odd}b`, "stamps").make()).toContain(`a${odd}b`);
  });

  test("asks again for a developed package and its dependents, and for no other", () => {
    const mine = makeNode(
      "mine",
      { l: [makeNode("lib")] },
      { variants: new Map([["dev_path", "/src"]]) },
    );
    const { make } = project("env", undefined, [makeNode("app", { l: [mine] })]);
    expect([make(), make()].map((output) => output.trim().split("\n").length)).toEqual([3, 2]);
  });

  test("cleans only its own files", () => {
    const { cwd, make } = project("env", "stamps");
    make("stamps/all");
    make("stamps/clean");
    expect(readdirSync(join(cwd, "stamps/install"))).toEqual(["notes"]);
  });
});
