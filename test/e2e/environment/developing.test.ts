import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { writeFiles } from "../../support/scratch.ts";
import { linesOf, prefixOf, scripted, site } from "../install/site.ts";
import { needs, Project } from "./project.ts";

const logged = (name: string, script: string, fields: object = {}) =>
  scripted(`echo ${name} >>$HOME/builds; ${script}`, fields);

function developing() {
  const sandbox = site(
    {
      lib: logged("lib", "cat value; cp value $1; ! grep -q broken value"),
      app: logged("app", "[ ! -e $HOME/down ]; touch $1/app", needs("lib")),
      script: logged("script", "touch $1/script", needs({ spec: "lib", type: "run" })),
    },
    { "project/lib/value": "1", "project/lib/README": "" },
  );
  const manifest = "spack:\n  specs: [app, script]\n  develop:\n    lib: {spec: lib@=1.0}\n";
  const project = new Project(sandbox, manifest);
  /** What was built, and the reasons given. */
  async function install(files: Record<string, string> = {}) {
    sandbox.write({ ...files, builds: "" });
    const { stdout } = await project.attempt("install");
    const reasons = stdout.match(/(?<=Rebuilding ).*/g) ?? [];
    return [linesOf(sandbox, "builds").sort().join(" "), ...reasons];
  }
  return { sandbox, project, install };
}

test("an edit rebuilds only what it can have changed, and says why", async () => {
  const { sandbox, project, install } = developing();
  expect(await install()).toEqual(["app lib script"]);
  expect(await install()).toEqual([""]);
  expect(await install({ "project/lib/README": "x" })).toEqual(["lib", "lib: README has changed"]);

  const dependent = "app: the files of lib have changed";
  expect(await install({ "project/lib/value": "2", down: "" })).toEqual([
    "app lib",
    "lib: value has changed",
    dependent,
  ]);
  rmSync(sandbox.path("down"));
  expect(await install()).toEqual(["app", dependent]);

  await install({ "project/lib/value": "broken" });
  expect(await project.run("logs", "lib")).toContain("broken");
  expect(await project.run("build-env", "--cd", "lib", "--", "pwd")).toBe(project.path("lib"));
});

test("a prefix that was deleted or emptied by hand is installed again", async () => {
  const sandbox = site({
    lib: logged("lib", "[ ! -e $HOME/down ]; touch $1/lib"),
    app: logged("app", "touch $1/app", needs("lib")),
  });
  await sandbox.tspack("install", "app");
  const prefix = await prefixOf(sandbox, "lib");
  rmSync(prefix, { recursive: true });
  sandbox.write({ down: "" });
  expect((await sandbox.attempt(["install", "app"])).exitCode).toBe(1);
  rmSync(sandbox.path("down"));
  await sandbox.tspack("install", "app");
  rmSync(`${prefix}/lib`);
  expect(await sandbox.tspack("install", "lib")).toContain("its files have been deleted");
  expect(existsSync(`${prefix}/lib`)).toBe(true);
  expect(linesOf(sandbox, "builds")).toEqual(["lib", "app", "lib", "lib", "lib"]);
});

test("develop --force and env remove keep the user's work, and name it", async () => {
  const sandbox = site(
    { lib: scripted("cp value $1", { directory: "src" }), bare: scripted("true") },
    { "repo/packages/lib/src/value": "stock" },
  );
  const run = (...words: string[]) => sandbox.tspack("-e", "mine", ...words);
  await sandbox.tspack("env", "create", "mine");
  const folder = await sandbox.tspack("location", "-e", "mine");
  await run("develop", "lib");
  await run("install", "--add", "lib");
  writeFiles(folder, { "lib/value": "my work", "bare/file": "" });
  expect(await run("develop", "--force", "lib")).toContain(`to ${folder}/lib.old`);
  const refusal = await sandbox.attempt(["-e", "mine", "develop", "--force", "bare"]);
  expect(refusal.stderr).toContain("has no sources to fetch");

  expect(await sandbox.tspack("env", "remove", "-y", "mine")).toContain("Kept bare, lib, lib.old");
  expect(readdirSync(folder)).toEqual(["bare", "lib", "lib.old"]);
  const values = ["lib", "lib.old"].map((name) => readFileSync(`${folder}/${name}/value`, "utf8"));
  expect(values).toEqual(["stock", "my work"]);
});

test.each(["", "  packages:\n    lib:\n      package_attributes:\n        build_directory: own\n"])(
  "undevelop restores the manifest %j",
  async (more) => {
    const manifest = `spack:\n  specs: [lib]\n${more}`;
    const project = new Project(site({ lib: scripted("true") }, { "project/lib/a": "" }), manifest);
    await project.run("develop", "-b", "first", "lib@=9");
    await project.run("develop", "-b", "second", "lib@=9");
    await project.run("concretize");
    await project.run("undevelop", "lib");
    expect(project.read("spack.yaml")).toBe(manifest);
    await project.run("concretize");
    expect(project.locked).toEqual(["lib@1.0"]);
  },
);
