import { readFileSync, readlinkSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { formatModuleIndex, readModuleIndex } from "../../src/modules/module-index.ts";
import { removeModules } from "../../src/modules/remove-modules.ts";
import { built, filesBelow, gcc, ModuleFixture } from "../support/module-fixture.ts";
import { writeFiles } from "../support/scratch.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const PLAIN = { hash_length: 0, projections: { all: "{name}/{version}" }, exclude: ["gcc"] };
const zlib = built("zlib@1.3");
const oldZlib = built("zlib@1.2");
const app = built("app", { c: gcc }, [zlib]);

test("a refresh replaces only the files that differ", async () => {
  const fixture = await ModuleFixture.with([app], PLAIN);
  const inodes = () =>
    filesBelow(fixture.root()).map((name) => statSync(join(fixture.root(), name)).ino);
  await fixture.refresh();
  const before = inodes();
  fixture.configure({ ...PLAIN, zlib: { environment: { set: { A: "1" } } } });
  expect(await fixture.refresh()).toMatchObject({ written: 1, unchanged: 1 });
  expect(inodes().map((inode, at) => inode === before[at])).toEqual([true, true, false]);
});

test("refreshing one package also writes the missing modules that it loads", async () => {
  const fixture = await ModuleFixture.with([app, oldZlib], PLAIN);
  await fixture.refresh("tcl", { nodes: [app] });
  expect(fixture.files()).toEqual(["app/1.0", "zlib/1.3"]);
});

test("removing a module takes its default link, its hiding and all mention of it", async () => {
  const fixture = await ModuleFixture.with([app], {
    ...PLAIN,
    hide_implicits: true,
    defaults: ["zlib"],
  });
  await fixture.refresh();
  const { name, path } = fixture.moduleOf(zlib);
  expect(name).toBe(`zlib/1.3-${zlib.hash.slice(0, 7)}`);
  expect(fixture.files()).toEqual(["app/1.0", "zlib/.modulerc", name, "zlib/default"]);
  expect(fixture.textOf(app)).toContain(name);
  await removeModules(fixture.open(), [zlib], [path]);
  expect(fixture.files()).toEqual(["app/1.0"]);
  expect(fixture.textOf(app)).not.toContain("zlib");
  expect([...readModuleIndex(fixture.root(), console.warn).keys()]).toEqual([app.hash]);
});

test("hiding leaves a site's own lines in .modulerc", async () => {
  const fixture = await ModuleFixture.with([app], {
    ...PLAIN,
    hash_length: 7,
    hide_implicits: true,
  });
  const own = "#%Module\nmodule-alias z zlib\n";
  const read = () => readFileSync(join(fixture.root(), "zlib/.modulerc"), "utf8");
  writeFiles(fixture.root(), { "zlib/.modulerc": own });
  await fixture.refresh();
  expect(read()).toBe(`${own}module-hide --soft --hidden-loaded ${fixture.moduleOf(zlib).name}\n`);
  await fixture.store.markExplicit(zlib);
  await fixture.refresh();
  expect(read()).toBe(own);
});

test("of several defaults the newest counts", async () => {
  const fixture = await ModuleFixture.with([zlib, oldZlib], { ...PLAIN, defaults: ["zlib"] });
  await fixture.refresh();
  expect(readlinkSync(join(fixture.root(), "zlib/default"))).toBe(fixture.moduleOf(zlib).path);
});

test("a renamed module keeps its old file, which is still known to be its", async () => {
  const fixture = await ModuleFixture.with([zlib], PLAIN);
  await fixture.refresh();
  fixture.configure({ ...PLAIN, projections: { all: "{name}-{version}" } });
  await fixture.refresh();
  expect(fixture.files()).toEqual(["zlib-1.3", "zlib/1.3"]);
  await removeModules(fixture.open(), [zlib], fixture.open().pathsOf(zlib));
  expect(fixture.files()).toEqual([]);
});

test("an index entry that points out of the tree is never removed", async () => {
  const fixture = await ModuleFixture.with([zlib], PLAIN);
  const entry = { path: `${fixture.root()}/../precious`, name: "x", formerPaths: ["/etc/hosts"] };
  writeFiles(fixture.root(), {
    "module-index.yaml": formatModuleIndex(new Map([[zlib.hash, entry]])),
  });
  expect(fixture.open().pathsOf(zlib)).toEqual([]);
});

test("a file can become a folder, and back, only by deleting the tree", async () => {
  const fixture = await ModuleFixture.with([zlib], PLAIN);
  await fixture.refresh();
  for (const [all, file] of [
    ["{name}", "zlib"],
    ["{name}/{version}", "zlib/1.3"],
  ]) {
    fixture.configure({ ...PLAIN, projections: { all } });
    await expect(fixture.refresh()).rejects.toThrow(/zlib is in the way/);
    await fixture.refresh("tcl", { deleteTree: true });
    expect(fixture.files()).toEqual([file]);
  }
});

test("deleting the tree removes modules and nothing else", async () => {
  const roots = "roots: {tcl: ~/shared, lmod: ~/shared}";
  const fixture = await ModuleFixture.with(
    [app],
    `modules: {default: {${roots}, tcl: {defaults: [app]}}}`,
  );
  await fixture.refresh("lmod");
  const elsewhere = temporaryDirectory({ "tool/1.0": "#%Module\n## Module file created by spack" });
  symlinkSync(elsewhere, join(fixture.root(), "linux-debian12-x86_64/link"));
  writeFiles(fixture.root(), {
    "notes.txt": "mine",
    "by-hand/1.0": "#%Module\n",
    "by-hand/.modulerc": "#%Module\n",
    "linux-debian12-x86_64/data": "mine",
    "linux-debian12-x86_64/by-hand/1.0": "#%Module\n",
    "linux-debian12-x86_64/prefix/.spack/spec.json": "{}",
    "linux-debian12-x86_64/prefix/modulefiles/1.0": "#%Module\n",
    "other-set/module-index.yaml": "module_index: {}",
    "other-set/tool/1.0": "#%Module\n## Module file created by tspack",
  });
  const kept = fixture.files();
  await fixture.refresh("tcl");
  writeFiles(fixture.root(), {
    "linux-centos7-haswell/old/1.0": "#%Module\n## Module file created by spack",
  });
  expect(await fixture.refresh("tcl", { deleteTree: true, nodes: [] })).toMatchObject({
    written: 0,
  });
  expect(fixture.files()).toEqual(kept);
  expect(filesBelow(elsewhere)).toEqual(["tool/1.0"]);
});

test("a module that Spack wrote without indexing it is known by its comment", async () => {
  const twin = built("zlib@1.3", {});
  const fixture = await ModuleFixture.with([zlib, twin], PLAIN);
  await fixture.refresh("tcl", { nodes: [zlib] });
  rmSync(join(fixture.root(), "module-index.yaml"));
  expect([zlib, twin].map((node) => fixture.open().has(fixture.moduleOf(node)))).toEqual([
    true,
    false,
  ]);
});

test("the index is YAML whatever the names, and a damaged one is only a warning", () => {
  const entry = (name) => ({ path: `/my modules/${name}`, name, formerPaths: [] });
  const index = new Map([
    ["1e3", entry("no")],
    ["abc", entry("1.10")],
    ["def", entry("a: #b")],
  ]);
  const text = formatModuleIndex(index);
  expect(parse(text, { version: "1.1" }).module_index.abc).toEqual({
    path: "/my modules/1.10",
    use_name: "1.10",
  });
  expect(readModuleIndex(temporaryDirectory({ "module-index.yaml": text }), console.warn)).toEqual(
    index,
  );
  const warnings: string[] = [];
  const damaged = temporaryDirectory({ "module-index.yaml": "module_index: [" });
  expect(readModuleIndex(damaged, (message) => warnings.push(message)).size).toBe(0);
  expect(warnings).toHaveLength(1);
});
