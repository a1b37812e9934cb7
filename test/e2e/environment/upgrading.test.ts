import { readdirSync, readFileSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  ENVIRONMENT_MODULES,
  LMOD,
  MODULE_TOOLS,
  variablesAfter,
} from "../../support/module-tools.ts";
import { pausedAt } from "../../support/pause.ts";
import { hasTools } from "../../support/requirements.ts";
import { addRecipes, installedNames, linesOf, scripted, site } from "../install/site.ts";
import { needs, Project, versions } from "./project.ts";

/** It installs a file that names its prefix, and notes the build. It fails while ~/NAME-fails exists. */
const noted = (name: string, fields: object = {}, folder = "share") =>
  scripted(
    `[ ! -e $HOME/${name}-fails ]; mkdir $1/${folder}; echo $1 > $1/${folder}/${name}; echo ${name} >> $HOME/built`,
    { ...versions("1"), ...fields },
  );

const buildsWith = (spec: string) => ({ spec, type: ["build"] });

class Stack extends Project {
  constructor(manifest = "specs: [curl, snappy]") {
    const recipes = {
      ssl: noted("ssl"),
      zip: noted("zip"),
      cmake: noted("cmake", needs("ssl")),
      eigen: noted("eigen", {}, "include"),
      snappy: noted("snappy", {
        variants: { shared: { default: true }, pic: { default: true } },
        ...needs(buildsWith("cmake")),
      }),
      ceres: noted("ceres", needs(buildsWith("eigen"))),
      curl: noted("curl", needs("ssl", "zip")),
      hdf: noted("hdf", needs("ssl", "zip", buildsWith("cmake"))),
    };
    super(site(recipes), `spack: {view: view, ${manifest}}\n`);
  }

  release(name: string, list: string[], fields: object = {}, folder?: string): void {
    addRecipes(this.sandbox, { [name]: noted(name, { ...fields, ...versions(...list) }, folder) });
  }

  /** What the command builds, sorted. */
  async builds(...args: string[]): Promise<string[]> {
    const { length } = linesOf(this.sandbox, "built");
    await this.run(...args);
    return linesOf(this.sandbox, "built").slice(length).sort();
  }

  inView = (name: string) => /\/([a-z]+-\d)-\w+\n$/.exec(this.read(`view/share/${name}`))?.[1];
  files = () => ["spack.yaml", "spack.lock", "view/share/curl", "view/share/ssl"].map(this.read);
  history = async (...args: string[]) =>
    (await this.run("env", "history", ...args)).replace(/\d{4}-\d\d-\d\d \d\d:\d\d/g, "TIME");
}

async function installed(manifest?: string): Promise<Stack> {
  const stack = new Stack(manifest);
  await stack.run("install");
  stack.release("ssl", ["2", "1"]);
  return stack;
}

test("an upgrade spares what is tied only through a build tool, and a rollback builds nothing", async () => {
  const stack = await installed();
  const before = stack.files();
  expect(await stack.run("upgrade", "--dry-run", "ssl")).toMatchInlineSnapshot(`
    "==> 2 packages to change:
      ~ curl 1 (because of ssl)
      ~ ssl 1 -> 2
    ==> 2 packages to build"
  `);
  expect(stack.files()).toEqual(before);
  expect(await stack.builds("upgrade", "ssl")).toEqual(["curl", "ssl"]);
  expect(stack.inView("ssl")).toBe("ssl-2");
  expect(await stack.run("upgrade")).toBe("==> Nothing to upgrade.");
  await stack.run("install", "--locked");

  const after = stack.files();
  expect(await stack.run("env", "rollback")).toContain("~ ssl 2 -> 1");
  expect(stack.files()).toEqual(before);
  expect(await stack.history("--long")).toMatchInlineSnapshot(`
    "* 1  TIME  install
      2  TIME  upgrade ssl  2 packages changed
        ~ curl 1 (because of ssl)
        ~ ssl 1 -> 2"
  `);
  expect((await stack.attempt("env", "rollback")).stderr).toContain("There is no earlier state.");
  expect(await stack.builds("env", "rollback", "2")).toEqual([]);
  expect(stack.files()).toEqual(after);
});

test.each([true, false])(
  "the old library below a spared package never comes back, with unify %s",
  async (unify) => {
    const stack = await installed(`specs: [snappy, hdf], concretizer: {unify: ${unify}}`);
    expect(await stack.builds("upgrade", "ssl")).toEqual(["cmake", "hdf", "ssl"]);
    stack.release("zip", ["2", "1"]);
    expect(await stack.builds("upgrade", "zip")).toEqual(["hdf", "zip"]);
    expect(stack.inView("ssl")).toBe("ssl-2");
  },
);

test("without names all move, with what has their headers compiled in; a tool moves when named", async () => {
  const stack = await installed("specs: [curl, snappy, ceres]");
  stack.release("eigen", ["2", "1"], {}, "include");
  stack.release("cmake", ["2", "1"], needs("ssl"));
  expect(await stack.builds("upgrade")).toEqual(["ceres", "curl", "eigen", "ssl"]);
  expect(await stack.builds("upgrade", "cmake")).toEqual(["cmake", "snappy"]);
});

test("a root moves whose pin has just been lifted", async () => {
  const stack = new Stack("specs: [zip@1]");
  await stack.run("install");
  stack.release("zip", ["2", "1"]);
  await stack.run("change", "zip@1:");
  expect([await stack.builds("upgrade"), stack.inView("zip")]).toEqual([["zip"], "zip-2"]);
});

test("with nothing to upgrade, a requirement that the lockfile breaks is named", async () => {
  const stack = await installed("specs: [zip]");
  await stack.run("config", "add", "packages:zip:require:cflags=-O1");
  const { stderr } = await stack.attempt("upgrade", "zip");
  expect(stderr).toContain("zip@1 must be cflags=-O1");
});

test("a package that only a build tool uses is said to stay", async () => {
  const stack = await installed("specs: [snappy]");
  const { stdout, stderr } = await stack.attempt("upgrade", "ssl");
  expect(stderr + stdout).toMatchInlineSnapshot(
    `"==> ssl is only needed for building. A library of a build tool moves when that tool is built again.==> Nothing to upgrade for ssl."`,
  );
});

test("if a build or a view fails, or the files change meanwhile, the environment is as before", async () => {
  const stack = await installed();
  const before = stack.files();
  stack.sandbox.write({ "curl-fails": "" });
  expect((await stack.attempt("upgrade")).exitCode).toBe(1);
  expect(stack.files()).toEqual(before);
  rmSync(stack.sandbox.path("curl-fails"));

  const killed = await pausedAt(stack.sandbox, "environment:before-lockfile", [
    "-e",
    stack.path(),
    "upgrade",
  ]);
  await killed.kill();
  expect(stack.files()).toEqual(before);

  addRecipes(stack.sandbox, { ssl: scripted("touch $1/share", versions("3")) });
  expect((await stack.attempt("upgrade")).stderr).toContain("share");
  expect(stack.files()).toEqual(before);

  addRecipes(stack.sandbox, {
    ssl: scripted("touch $1/x; echo '# edited' >> $HOME/project/spack.yaml", versions("4")),
  });
  expect((await stack.attempt("upgrade")).stderr).toContain("was changed meanwhile");
  expect(stack.files().slice(1)).toEqual(before.slice(1));
  expect(await stack.history()).toMatch(/^\* 1 +TIME +install$/);
});

test("a rollback takes the manifest along only if it must, and keeps the one that it leaves", async () => {
  const stack = await installed();
  const [first] = stack.files();
  await stack.run("upgrade");
  await stack.run("config", "add", "config:build_jobs:1");
  await stack.run("env", "rollback");
  expect(stack.read("spack.yaml")).toContain("build_jobs");

  await stack.run("add", "ceres");
  await stack.run("concretize");
  const edited = stack.files();
  expect(await stack.run("env", "rollback")).toMatchInlineSnapshot(`
    "==> 2 packages changed:
      - ceres 1
      - eigen 1
    ==> spack.yaml went back too, as it asks for other packages
    ==> Switched to state 1. \`tspack env rollback 3\` undoes that."
  `);
  expect(stack.read("spack.yaml")).toBe(first);
  expect((await stack.attempt("env", "rollback", "3")).stderr).toContain("--install 3");
  expect(await stack.builds("env", "rollback", "--install", "3")).toEqual(["ceres", "eigen"]);
  expect(stack.files()).toEqual(edited);

  stack.sandbox.write({ "project/spack.lock": "<<<<<<< HEAD\n" });
  await stack.run("env", "rollback");
  expect(stack.files()).toEqual(edited);
});

test("gc keeps the last states", async () => {
  const stack = await installed("specs: [ssl]");
  for (const version of ["2", "3", "4", "5"]) {
    stack.release("ssl", [version]);
    await stack.run("upgrade");
  }
  await stack.run("gc", "-y", "-E");
  expect(await stack.sandbox.tspack("find", "--format", "{version}")).toBe("2\n3\n4\n5");
  await stack.run("env", "rollback", "2");
  await stack.run("gc", "-y", "-E", "--keep-states", "0");
  expect(await installedNames(stack.sandbox)).toEqual(["ssl"]);
  expect(stack.inView("ssl")).toBe("ssl-2");
});

test("module files switch with the lockfile, and not before", async () => {
  const tcl = "{hash_length: 0, projections: {all: '{name}/{version}'}}";
  const stack = await installed(
    `specs: [curl], modules: {default: {enable: [tcl], arch_folder: false, roots: {tcl: mods}, tcl: ${tcl}}}`,
  );
  const modules = () => [readdirSync(stack.path("mods/ssl")), stack.read("mods/curl/1")];
  const before = modules();
  stack.sandbox.write({ "curl-fails": "" });
  await stack.attempt("upgrade");
  expect(modules()).toEqual(before);
  rmSync(stack.sandbox.path("curl-fails"));
  await stack.run("upgrade");
  expect(modules()).toEqual([["2"], expect.stringContaining(stack.hashOf("curl"))]);
  await stack.run("env", "rollback");
  expect(modules()).toEqual(before);
});

describe.runIf(hasTools(ENVIRONMENT_MODULES, LMOD))("env module", () => {
  test.each(MODULE_TOOLS)("$system loads in $tool", async ({ system, init }) => {
    const text = 'a "b" $c [d] ]] {';
    const stack = await installed(`specs: [ssl], env_vars: {set: {GREETING: '${text}'}}`);
    const folder = stack.sandbox.path("modules");
    await stack.run("env", "module", "-o", `${folder}/stack${system === "lmod" ? ".lua" : ""}`);
    const steps = ["module load stack", "module unload stack"];
    const [start, loaded, end] = await variablesAfter(stack.sandbox, init, [folder], steps);
    expect(loaded).toMatchObject({
      GREETING: text,
      PATH: `${stack.path("view/bin")}:${start.PATH}`,
    });
    expect(end.PATH).toBe(start.PATH);
  });
});

test("the module of an environment follows it, and replaces no other file", async () => {
  const stack = await installed("specs: [ssl]");
  const file = stack.sandbox.path("stack");
  await stack.run("env", "module", "--without-view", "-o", file);
  const first = readFileSync(file, "utf8");
  expect(first).toContain(stack.hashOf("ssl"));
  await stack.run("upgrade");
  expect(readFileSync(file, "utf8")).toContain(stack.hashOf("ssl"));
  await stack.run("env", "rollback");
  expect(readFileSync(file, "utf8")).toBe(first);

  await stack.run("-c", "env_vars:set:LATER:yes", "install");
  expect(readFileSync(file, "utf8")).toContain("LATER");

  stack.sandbox.write({ stack: "mine" });
  await stack.run("upgrade");
  expect((await stack.attempt("env", "module", "-o", file)).exitCode).toBe(1);
  expect(readFileSync(file, "utf8")).toBe("mine");
});
