/* Upgrades and rollbacks of environments that have groups, or include others' lockfiles. */
import { expect, test } from "vitest";
import { addRecipes, scripted, site } from "../install/site.ts";
import { needs, Project, versions } from "./project.ts";

const named = (name: string, fields: object = {}) =>
  scripted(`mkdir $1/share; basename $1 > $1/share/${name}`, { ...versions("1"), ...fields });

const stack = () =>
  site({
    ssl: named("ssl"),
    curl: named("curl", needs("ssl")),
    app: named("app", needs("curl")),
    old: named("old", needs("ssl")),
    tool: named("tool"),
  });
const release = ({ sandbox }: Project) =>
  addRecipes(sandbox, { ssl: named("ssl", versions("2", "1")) });
const sslIn = (project: Project) => project.read("view/share/ssl").slice(0, 5);
const said = async (project: Project, ...args: string[]) => {
  const { stdout, stderr } = await project.attempt(...args);
  return `${stderr}\n${stdout}`.trim().replaceAll(project.sandbox.root, "~");
};

test("groups move together, but for one whose override holds the package", async () => {
  const project = new Project(
    stack(),
    `spack:
      view: {default: {root: view, group: [libs, apps]}}
      specs:
      - {group: libs, specs: [curl], explicit: false}
      - {group: apps, needs: [libs], specs: [app]}
      - {group: held, specs: [old], override: {packages: {ssl: {require: "@1"}}}}\n`,
  );
  await project.run("install");
  const before = project.read("spack.lock");
  release(project);
  expect(await said(project, "upgrade", "--dry-run", "ssl")).toMatchInlineSnapshot(`
    "==> Concretizing the 'libs' group of specs
    ==> Concretizing the 'apps' group of specs
    ==> Concretizing the 'held' group of specs
    ==> 3 packages to change:
      ~ app 1 (because of curl)
      ~ curl 1 (because of ssl)
      ~ ssl 1 -> 2
    ==> 3 packages to build"
  `);
  await project.run("upgrade", "ssl");
  expect(project.locked).toEqual(["app@1", "curl@1", "old@1", "ssl@1", "ssl@2"]);
  expect(sslIn(project)).toBe("ssl-2");
  await project.run("install", "--locked");
  await project.run("env", "rollback");
  expect([project.read("spack.lock"), sslIn(project)]).toEqual([before, "ssl-1"]);
});

test("an included lockfile moves in its own environment, and what is built on it follows", async () => {
  const base = new Project(stack(), "spack: {view: false, specs: [curl]}\n", "base");
  const top = new Project(
    base.sandbox,
    "spack: {view: view, include: [../base/spack.lock], specs: [app, tool]}\n",
  );
  await base.run("install");
  await top.run("install");
  release(base);
  expect(await said(top, "upgrade", "ssl")).toMatchInlineSnapshot(`
    "==> ~/base is included as it is. To move its ssl, upgrade that environment first.
    ==> Nothing to upgrade for ssl."
  `);

  await base.run("upgrade", "ssl");
  await top.run("upgrade", "tool");
  expect(top.locked).toEqual(["app@1", "curl@1", "ssl@2", "tool@1"]);
  expect([sslIn(top), top.hashOf("curl")]).toEqual(["ssl-2", base.hashOf("curl")]);

  expect(await said(top, "env", "rollback")).toMatchInlineSnapshot(`
    "==> Warning: ~/base has changed since that state, and the next install takes it as it is. Roll it back too.
    ==> Updating view at ~/project/view
    ==> 3 packages changed:
      ~ app 1 (because of curl)
      ~ curl 1 (because of ssl)
      ~ ssl 2 -> 1
    ==> Switched to state 1. \`tspack env rollback 2\` undoes that."
  `);
  await base.run("env", "rollback");
  await top.run("install", "--locked");
  expect(sslIn(top)).toBe("ssl-1");
});

test("a rollback to before a lockfile was included takes the manifest along", async () => {
  const manifest = "spack: {view: view, specs: [tool]}\n";
  const base = new Project(stack(), "spack: {view: false, specs: [curl]}\n", "base");
  const top = new Project(base.sandbox, manifest);
  await base.run("install");
  await top.run("install");
  await top.run("config", "add", "include:[../base/spack.lock]");
  await top.run("install");
  expect(sslIn(top)).toBe("ssl-1");
  await top.run("env", "rollback");
  expect(top.read("spack.yaml")).toBe(manifest);
  await top.run("install", "--locked");
});
