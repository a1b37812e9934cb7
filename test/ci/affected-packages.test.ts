import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { touchedNodes } from "../../src/ci/affected-packages.ts";
import type { Repositories } from "../../src/repo/repositories.ts";
import { makeNode } from "../support/installed.ts";
import { hasTools } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

test.runIf(hasTools("git"))("a file that moves touches both of its packages", async () => {
  const cwd = temporaryDirectory({ "liba/fix.patch": "text", "libb/a": "", "libc/a": "" });
  const commit = "git add .; git -c user.name=t -c user.email=t@test commit -qm change";
  execFileSync("sh", ["-ec", `git init -q; ${commit}; mv liba/fix.patch libb; ${commit}`], { cwd });
  const repositories = {
    repositories: [{ namespace: "tests", packagesDirectory: cwd }],
    recipeDirectory: (name: string) => `${cwd}/${name}`,
  } as Repositories;
  const nodes = ["liba", "libb", "libc"].map((name) => makeNode(name));
  const touched = await touchedNodes(nodes, repositories, { PATH: process.env.PATH });
  expect(touched?.map(({ name }) => name)).toEqual(["liba", "libb"]);
});
