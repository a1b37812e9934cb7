import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { findHostTools, hostToolsBelow } from "../../src/repo/host-tools.ts";
import { RecipeFixture, recipeText } from "../support/recipes.ts";
import { writeFiles } from "../support/scratch.ts";

const tool = (more = "") =>
  recipeText(`tags: ["host-tool"], ${more}
    detection: { executables: [/^tool$/], version: tspack.versionFromOutput(/tool (\\S+)/) }`);

it("needs only the host tools below a package, through virtuals too", async () => {
  const repos = await new RecipeFixture({
    "site/app": recipeText(`dependencies: ["lib"]`),
    "site/lib": recipeText(`dependencies: ["maker"]`),
    "site/tool": tool(`provides: ["maker"],`),
    "site/unused": tool(),
  }).open();
  expect(hostToolsBelow(repos, ["app"])).toEqual(["tool"]);
});

it("runs a tool once, and looks again when a folder on PATH changes", async () => {
  const fixture = new RecipeFixture({ "site/tool": tool() });
  const { root } = fixture;
  const program = (version: string) =>
    `#!/bin/sh\necho ran >> ${root}/runs\necho tool ${version}\n`;
  writeFiles(root, { "first/bin/other": "", "second/bin/tool": program("2.0") });
  const repos = await fixture.open();
  const search = { variables: { PATH: `${root}/first/bin:${root}/second/bin` } };
  const find = async () =>
    (await findHostTools(repos, ["tool"], search, fixture.cacheDirectory)).get("tool");

  expect(await find()).toEqual([{ spec: "tool@2.0", prefix: join(root, "second") }]);
  await find();
  expect(readFileSync(join(root, "runs"), "utf8")).toBe("ran\n");
  writeFiles(root, { "first/bin/tool": program("1.0") });
  expect((await find())?.map(({ spec }) => spec)).toEqual(["tool@1.0", "tool@2.0"]);
});
