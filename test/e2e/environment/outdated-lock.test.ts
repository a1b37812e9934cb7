import { describe, expect, test } from "vitest";
import { recipe } from "../../python/support.ts";
import { hasTools } from "../../support/requirements.ts";
import { addRecipes, installedNames, installedText, scripted, site } from "../install/site.ts";
import { needs, program, Project, versions } from "./project.ts";

const python = (word: string, more = "") =>
  recipe(
    "Lib",
    `has_code = False\nversion("1.0")\nvariant("fast", default=False)\n${more}
def install(self, spec, prefix):\n    with open(prefix.word, "w") as file: file.write("${word}")`,
  );

const typescript = (word: string, listed = ["1.0"], isFast = false) =>
  scripted(`printf ${word} > $1/word`, {
    ...versions(...listed),
    variants: { fast: { default: isFast, description: "Go fast" } },
  });

async function locked(lib: string, files = {}) {
  const user = site({ lib, app: program("app", needs("lib")), extra: program("extra") }, files);
  const project = new Project(user, "spack: {specs: [app], view: false}");
  await project.run("concretize");
  const refusal = async (...args: string[]) => {
    const { exitCode, stderr } = await project.attempt(...args);
    expect(exitCode).toBe(1);
    return stderr.replaceAll(`${user.root}/`, "");
  };
  const libNode = () => project.lock.concrete_specs[project.hashOf("lib")];
  return { user, project, refusal, libNode };
}

describe.runIf(hasTools("python3"))("a recipe that has changed since locking", () => {
  const newer = 'version("2.0")\nvariant("fast", default=True)';

  test.for([
    ["Python", python("old"), python("new", newer)],
    ["TypeScript", typescript("old"), typescript("new", ["2.0", "1.0"], true)],
  ])("is built only once its hash is renewed, in %s", async ([, before, after]) => {
    const { user, project, refusal, libNode } = await locked(before);
    addRecipes(user, { lib: after });
    expect(await refusal("install")).toMatch(/lib@1\.0 \(repo.*package\..*concretize --renew/s);
    expect(await installedNames(user)).toEqual([]);
    expect(await project.run("concretize", "--renew")).toContain("lib 1.0 (its recipe changed)");
    expect(libNode()).toMatchObject({ version: "1.0", parameters: { fast: false } });
    await project.run("install", "--locked");
    expect(await installedText(user, "lib", "word")).toBe("new");
    expect(await project.run("concretize", "--renew")).toContain("No recipe has changed.");
  });

  test("may be built anyway, and stops nothing once it is installed", async () => {
    const { user, project, refusal } = await locked(python("old"));
    addRecipes(user, { lib: python("new") });
    expect(await refusal("install", "--locked")).toMatchInlineSnapshot(`
      "==> Error: These recipes have changed since their packages were solved:
        lib@1.0 (repo/packages/lib/package.py)
      \`tspack -e project concretize --renew\` gives them new hashes, and keeps versions and variants.
      --allow-changed-recipes builds them under the old hashes."
    `);
    await project.run("install", "--allow-changed-recipes", "lib");
    await project.run("install");
    expect(await installedNames(user)).toEqual(["app", "lib"]);
  });

  test("is not one that has only gained a version or a comment", async () => {
    const { user, project } = await locked(python("old"));
    addRecipes(user, { lib: python("old", `# Later\n${newer}`) });
    await project.run("install", "--locked");
    expect(await installedNames(user)).toEqual(["app", "lib"]);
  });

  test("gets its new dependencies and variants when it is renewed", async () => {
    const { user, project, libNode } = await locked(python("old"));
    const more = `${newer}\ndepends_on("extra")\nvariant("small", default=True)`;
    addRecipes(user, { lib: python("new", more) });
    await project.run("concretize", "--renew");
    expect(project.locked).toEqual(["app@1.0", "extra@1.0", "lib@1.0"]);
    expect(libNode().parameters).toMatchObject({ fast: false, small: true });
  });

  test("includes one whose patch was edited, added or dropped", async () => {
    const fix = "repo/packages/lib/fix.patch";
    const { user, project, refusal, libNode } = await locked(python("old"), { [fix]: "one" });
    for (const edit of [
      () => addRecipes(user, { lib: python("old", 'patch("fix.patch")') }),
      () => user.write({ [fix]: "two" }),
      () => addRecipes(user, { lib: python("old", 'patch("fix.patch", level=0)') }),
      () => addRecipes(user, { lib: python("old") }),
    ]) {
      edit();
      expect(await refusal("install")).toContain("lib@1.0");
      await project.run("concretize", "--renew");
      expect(await user.tspack("spec", "--format", "{hash}", "lib")).toBe(libNode().hash);
    }
  });

  test("stops the build of a spec file too", async () => {
    const { user } = await locked(python("old"));
    user.write({ "lib.json": await user.tspack("spec", "--json", "lib") });
    addRecipes(user, { lib: python("new") });
    const { exitCode, stderr } = await user.attempt(["install", "./lib.json"]);
    expect([exitCode, stderr]).toEqual([1, expect.stringContaining("--allow-changed-recipes")]);
  });

  test("cannot be told from the hashes of an older Spack, even after a root is added", async () => {
    const { user, project } = await locked(python("old"));
    const older = { ...project.lock, spack: { version: "1.0.2", type: "release" } };
    user.write({ "project/spack.lock": JSON.stringify(older) });
    addRecipes(user, { lib: python("new") });
    await project.run("install", "--add", "extra");
    expect(await installedNames(user)).toEqual(["app", "extra", "lib"]);
    await project.run("concretize", "--renew");
    expect(project.lock.spack).toBeUndefined();
  });

  test("is told from an unchanged one in a lockfile of the first release", async () => {
    const { user, project, refusal, libNode } = await locked(python("old"));
    const released = "7xxjl557knjsfndjaqfxaqmvowu2h2m52a66ffduxfvtfph3worq====";
    user.write({
      "project/spack.lock": project.read("spack.lock").replace(libNode().package_hash, released),
    });
    addRecipes(user, { lib: python("new") });
    expect(await refusal("install")).toContain("lib@1.0");
    addRecipes(user, { lib: python("old") });
    await project.run("install", "--locked");
    expect(libNode().package_hash).toBe(released);
  });

  test("is not made by changing a locked version", async () => {
    const listed = `version("2.0")\n@when("@2")\ndef patch(self): pass`;
    const { user, project } = await locked(python("old", listed));
    await project.run("change", "--concrete-only", "lib@=1.0");
    await project.run("install", "--only-concrete");
    expect(await installedText(user, "lib@1.0", "word")).toBe("old");
  });
});

describe("a locked graph that breaks the present requirements", () => {
  async function lockedUnder() {
    const tool = { spec: "tool", type: "build" };
    const user = site({
      app: program("app", { dependencies: [{ spec: "lib" }, { spec: "mpi" }, tool] }),
      lib: program("lib", versions("2", "1")),
      tool: program("tool", versions("2", "1")),
      ampi: program("ampi", { provides: ["mpi"] }),
      bmpi: program("bmpi", { provides: ["mpi"] }),
    });
    const project = new Project(user, "spack: {specs: [app], view: false}");
    await project.run("concretize");
    const require = (rules: string) =>
      user.write({ ".spack/packages.yaml": `packages:\n${rules}` });
    return { user, project, require };
  }

  test("fails install --locked, is reported by concretize, and is mended by --force", async () => {
    const { user, project, require } = await lockedUnder();
    require('  lib: {require: "@1"}\n  tool: {conflict: ["@2"]}\n  mpi: {require: bmpi}');
    const { exitCode, stderr } = await project.attempt("install", "--locked");
    expect(exitCode).toBe(1);
    const error = stderr.slice(stderr.indexOf("==> Error")).replaceAll(`${user.root}/`, "");
    expect(error).toMatchInlineSnapshot(`
      "==> Error: project/spack.lock: The lockfile breaks the present requirements:
        As mpi, ampi@1.0 must be bmpi (.spack/packages.yaml:4)
        lib@2 must be @1 (.spack/packages.yaml:2)
        tool@2 must not be @2 (.spack/packages.yaml:3)
      \`tspack concretize --force\` solves it again."
    `);
    expect((await project.attempt("concretize")).stderr).toContain("lib@2 must be @1");
    await project.run("concretize", "--force");
    await project.run("install", "--locked");
    expect(await installedNames(user)).toEqual(["app", "bmpi", "lib", "tool"]);
  });

  test("leaves alone what a solve would reuse as it is", async () => {
    const { project, require } = await lockedUnder();
    require("  tool: {buildable: false}");
    expect((await project.attempt("install", "--locked")).stderr).toContain("may not be built");
    await project.run("install");
    require('  tool: {require: "@1"}\n  lib: {buildable: false}');
    expect((await project.attempt("install", "--locked")).exitCode).toBe(0);
  });
});
