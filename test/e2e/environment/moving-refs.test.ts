import { renameSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { recipe } from "../../python/support.ts";
import { hasTools } from "../../support/requirements.ts";
import { addRecipes, installedText, scripted, site } from "../install/site.ts";
import { Project } from "./project.ts";

const LANGUAGES = {
  Python: (git: string) =>
    recipe(
      "Lib",
      `git = "${git}"\nversion("main", branch="main")\nversion("1.0", tag="v1.0")
def install(self, spec, prefix):\n    install("value", prefix)`,
    ),
  TypeScript: (git: string) =>
    scripted("cp value $1", {
      git,
      versions: [
        { version: "main", branch: "main" },
        { version: "1.0", tag: "v1.0" },
      ],
    }),
};

/** A repository whose first commit has an annotated tag, and a recipe for it. */
async function upstream(language: keyof typeof LANGUAGES = "Python", init = "") {
  const user = site({ app: scripted("true", { dependencies: [{ spec: "lib" }] }) });
  addRecipes(user, { lib: LANGUAGES[language](`file://${user.path("upstream")}`) });
  const shell = async (script: string) => {
    const git = 'git() { command git -c user.name=t -c user.email=t@test "$@"; }';
    const { exitCode, stdout, stderr } = await user.spawn("sh", ["-ec", `${git}; ${script}`]);
    expect(exitCode, stderr).toBe(0);
    return stdout;
  };
  const commit = (value: string) =>
    shell(`cd upstream; printf ${value} > value; git add .; git commit -qm x; git rev-parse HEAD`);
  await shell(`git init -q -b main ${init} upstream`);
  const first = await commit("one");
  await shell("git -C upstream tag -am release v1.0");
  return {
    user,
    first,
    commit,
    shell,
    commitOf: (spec: string) => user.tspack("spec", "--format", "{variants.commit.value}", spec),
    vanish: () => renameSync(user.path("upstream"), user.path("gone")),
  };
}

describe.runIf(hasTools("git", "python3"))("a branch or tag", () => {
  test.for(["Python", "TypeScript"] as const)(
    "stays at the locked commit until it is upgraded, in %s",
    async (language) => {
      const { user, first, commit, commitOf } = await upstream(language);
      const project = new Project(user, "spack: {specs: [app ^lib@main], view: false}");
      await project.run("concretize");
      const second = await commit("two");
      expect(await commitOf("lib@1.0")).toBe(first);
      await project.run("install", "--locked");
      expect(await installedText(user, "lib", "value")).toBe("one");
      expect(await project.run("concretize", "--upgrade", "lib")).toContain(
        `commit=${first} -> main commit=${second}`,
      );
      await project.run("install");
      expect(await installedText(user, `/${project.hashOf("lib")}`, "value")).toBe("two");
    },
  );

  test("is taken from a mirror that has it, and is not looked up where it is reused", async () => {
    const { user, first, commit, commitOf, vanish } = await upstream();
    await user.tspack("mirror", "create", "-d", "mirror", "lib@main");
    await commit("two");
    expect(await commitOf("lib@main")).toBe(first);
    vanish();
    rmSync(user.path(".spack/cache"), { recursive: true, force: true });
    await user.tspack("install", "lib@main");
    rmSync(user.path("mirror"), { recursive: true });
    expect((await user.attempt(["spec", "app", "^lib@main"])).stderr).not.toContain("reach");
  });

  test.for(["lib@main", "lib@git.main"])("builds offline once %s is fetched", async (spec) => {
    const { user, commit, vanish } = await upstream();
    const second = await commit("two");
    await user.tspack("fetch", spec);
    vanish();
    const { stderr } = await user.attempt(["install", spec]);
    expect(stderr).toContain(`gets the commit that was last fetched, ${second}`);
    expect(await installedText(user, "lib", "value")).toBe("two");
  });

  test("is left without a commit, with a warning, when no one can tell", async () => {
    const { user, vanish } = await upstream();
    vanish();
    const { stdout, stderr } = await user.attempt(["spec", "lib@main"]);
    expect(stdout).not.toContain("commit=");
    expect(stderr).toContain("lib@main has no commit");
  });

  test("may be named in config, and is looked up only for an answer that has it", async () => {
    const { user, commit, shell, vanish } = await upstream();
    addRecipes(user, { other: scripted("true") });
    await shell("git -C upstream checkout -qb work");
    const second = await commit("two");
    user.write({ ".spack/packages.yaml": 'packages: {lib: {require: "@git.work"}}' });
    const format = "{^lib.version} {^lib.variants.commit.value}";
    expect(await user.tspack("spec", "--format", format, "app")).toBe(
      `git.work=1.0-git.1 ${second}`,
    );
    vanish();
    expect(await user.attempt(["spec", "other"])).toMatchObject({ exitCode: 0, stderr: "" });
  });

  test.for([
    ["sha1", "sha256"],
    ["sha256", "sha1"],
  ])("is checked out from a %s repository where git's default is %s", async ([own, usual]) => {
    const { user } = await upstream("Python", `--object-format=${own}`);
    user.env.GIT_DEFAULT_HASH = usual;
    await user.tspack("install", "lib@1.0");
    await user.tspack("install", "lib@git.main");
    expect(await installedText(user, "lib@=1.0", "value")).toBe("one");
  });
});
