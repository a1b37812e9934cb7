import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { prefixOf, scripted, site } from "../install/site.ts";

test("a script whose first line grows too long in its new place goes through sbang", async () => {
  const sandbox = site({
    tool: scripted(
      `mkdir $1/bin; ln -s /bin/sh $1/bin/sh; printf '#!%s\\necho ran\\n' $1/bin/sh > $1/bin/one
      chmod +x $1/bin/one; ln $1/bin/one $1/bin/two`,
    ),
  });
  const config = (tree: string) =>
    sandbox.write({ ".spack/config.yaml": `config: {install_tree: {${tree}}}` });
  config(`root: ${sandbox.path("s")}, projections: {all: "{name}"}`);
  await sandbox.tspack("install", "tool");
  expect(readFileSync(sandbox.path("s/tool/bin/one"), "utf8")).not.toContain("sbang");
  await sandbox.tspack("mirror", "add", "--unsigned", "cache", sandbox.path("cache"));
  await sandbox.tspack("buildcache", "push", "--unsigned", "cache", "tool");

  config(`root: ${sandbox.path("long")}, padded_length: 300`);
  await sandbox.tspack("install", "--cache-only", "tool");
  const prefix = await prefixOf(sandbox, "tool");
  for (const name of ["one", "two"])
    expect((await sandbox.spawn(`${prefix}/bin/${name}`, [])).stdout).toBe("ran");
});
