import { rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hasTools } from "../support/requirements.ts";
import { addRecipes, scripted, site } from "./install/site.ts";

describe.runIf(hasTools("git", "grep"))("pkg", () => {
  test("revisions of a repository are compared", async () => {
    const sandbox = site({ kept: scripted("a"), edited: scripted("b"), gone: scripted("c") });
    const git = (line: string) =>
      sandbox.spawn("git", `-C repo -c user.name=a -c user.email=a@example.org ${line}`.split(" "));
    const pkg = (...args: string[]) => sandbox.tspack("pkg", ...args);
    expect((await sandbox.attempt(["pkg", "list"])).stderr).toContain("must be a git checkout");
    for (const line of ["init -b base", "add .", "commit -m one", "checkout -b work"])
      await git(line);
    rmSync(sandbox.path("repo/packages/gone"), { recursive: true });
    addRecipes(sandbox, { fresh: scripted("c") });
    sandbox.write({ "repo/packages/edited/a fix.patch": "" });
    await pkg("add", "fresh", "edited");
    await git("commit -am two");

    expect(await pkg("list", "HEAD^")).toBe("edited\ngone\nkept");
    expect([await pkg("added"), await pkg("removed"), await pkg("changed")]).toEqual([
      "fresh",
      "gone",
      "edited",
    ]);
    expect(JSON.parse(await pkg("changed", "-t", "ac", "--json", "base..."))).toEqual([
      "edited",
      "fresh",
    ]);
    expect(await pkg("diff", "base", "work")).toBe("base:\n    gone\nwork:\n    fresh");
  });

  test("recipes are searched, printed and hashed", async () => {
    const sandbox = site({ one: scripted("Needle"), two: scripted("hay") });
    const pkg = (...args: string[]) => sandbox.tspack("pkg", ...args);
    expect(await pkg("grep", "-il", "needle")).toBe(sandbox.path("repo/packages/one/package.ts"));
    expect(await pkg("grep", "-ho", "-e", "Need..", "--", "--max-count=1")).toBe("Needle");
    expect((await sandbox.attempt(["pkg", "grep", "needle"])).exitCode).toBe(1);
    expect(await pkg("source", "two@1.0")).toBe(scripted("hay"));
    const json = async (...args: string[]) => JSON.parse(await pkg(...args, "--json"));
    const one = {
      name: "one",
      namespace: expect.any(String),
      path: sandbox.path("repo/packages/one/package.ts"),
    };
    const lines = scripted("Needle").split("\n");
    const at = lines.findIndex((text) => text.includes("Needle"));
    expect(await json("grep", "Needle")).toEqual([{ ...one, line: at + 1, text: lines[at] }]);
    expect(await json("grep", "-l", "Needle")).toEqual([one]);
    expect(await json("source", "one")).toEqual([{ ...one, source: scripted("Needle") }]);
    const before = (await pkg("hash", "one", "two")).split("\n");
    expect(await json("hash", "one")).toEqual([{ ...one, hash: before[0] }]);
    addRecipes(sandbox, { two: scripted("straw") });
    const after = (await pkg("hash", "one", "two")).split("\n");
    expect(after.map((hash, at) => hash === before[at])).toEqual([true, false]);
    addRecipes(sandbox, {
      three: 'from spack.package import *\nclass Three(Package):\n  """Text."""\n  version("1")\n',
    });
    expect(await pkg("source", "--canonical", "three")).toBe(
      "from spack.package import *\n\nclass Three(Package):\n    pass",
    );
    expect(await pkg("hash", "three")).toBe("epp2pq3uljabkt5vajs7rphud2hh4du4");
  });
});
