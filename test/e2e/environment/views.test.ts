import { existsSync, lstatSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { pausedAt } from "../../support/pause.ts";
import { hasTools } from "../../support/requirements.ts";
import { scripted, site } from "../install/site.ts";
import { needs, program, Project, versions } from "./project.ts";

const RECIPES = {
  lib: program("lib", versions("2", "1")),
  helper: program("helper"),
  app: program("app", needs("lib", { spec: "helper", type: "run" })),
  rival: scripted("mkdir $1/bin; echo other > $1/bin/app"),
};

test("each view has its own choice of packages, places and links", async () => {
  const one = new Project(
    site(RECIPES),
    `spack:
  specs: [app, lib@1]
  concretizer: {unify: false}
  view:
    clash: {root: clash}
    run: {root: run, link: run, exclude: [lib], link_type: hardlink}
    named: {root: named, select: [lib], projections: {all: "{name}/{version}"}, link_type: copy}
`,
  );
  const { stderr } = await one.attempt("install", "--fresh");
  expect(stderr).toMatch(/lib@\d\/\w+ and lib@\d\/\w+ project to the same prefix/);
  expect(readdirSync(one.path("run/bin"))).toEqual(["app", "helper"]);
  expect(lstatSync(one.path("run/bin/app")).nlink).toBe(2);
  expect(readdirSync(one.path("named/lib"))).toEqual(["1", "2"]);
  expect(lstatSync(one.path("named/lib/1/bin/lib")).isFile()).toBe(true);
});

test.each(["select: ['@@']", "exclude: ['@@']", "projections: {'@@': x}"])(
  "a view with %s stops an install before it builds, and is cited",
  async (setting) => {
    const manifest = `spack:\n  specs: [lib]\n  view:\n    default: {root: v, ${setting}}\n`;
    const { stdout, stderr } = await new Project(site(RECIPES), manifest).attempt("install");
    expect(stderr).toContain("spack.yaml:4: Invalid spec at column 1");
    expect(stdout).toBe("");
  },
);

test("a recipe's tag, and not its name, marks a runtime of which the newest will do", async () => {
  const one = new Project(
    site({
      "trace-runtime": program("trace", versions("2", "1")),
      support: program("support", { ...versions("2", "1"), tags: ["runtime"] }),
    }),
    `spack:
  specs: [{matrix: [[trace-runtime, support], ["@1", "@2"]]}]
  concretizer: {unify: false}
  view: {default: {root: view, projections: {all: "{name}/{version}"}}}
`,
  );
  await one.run("install");
  expect(readdirSync(one.path("view/trace-runtime"))).toEqual(["1", "2"]);
  expect(readdirSync(one.path("view/support"))).toEqual(["2"]);
});

test("a view stays whole until its successor is, and conflicts name both owners", async () => {
  const one = new Project(site(RECIPES), "spack:\n  specs: [app]\n  view: view\n");
  await one.run("install");
  await (
    await pausedAt(one.sandbox, "view:before-switch", [
      "-e",
      one.path(),
      "install",
      "--add",
      "rival",
    ])
  ).kill();
  expect(readdirSync(one.path("view/.spack"))).toEqual(["app", "helper", "lib"]);
  const { stderr } = await one.attempt("env", "view", "regenerate");
  expect(stderr).toMatch(/app@1.0\/\w+ and rival@1.0\/\w+ both have bin\/app/);
  expect(readdirSync(one.path("._view"))).toHaveLength(3);
  expect(await one.run("env", "view", "regenerate")).toBe("");
});

test.each(["view:drafted", "view:renamed"])(
  "`view copy`, killed at %s, can be repeated and then undone",
  async (step) => {
    const sandbox = site(RECIPES);
    sandbox.write({ "view/mine": "" });
    await sandbox.tspack("install", "app");
    const words = ["view", "copy", "view", "app"];
    await (await pausedAt(sandbox, step, words)).kill();
    await sandbox.tspack(...words);
    expect(readdirSync(sandbox.path("view/bin"))).toEqual(["app", "helper", "lib"]);
    await sandbox.tspack("view", "remove", "view", "--all");
    expect(readdirSync(sandbox.path("view"))).toEqual(["mine"]);
  },
);

test.runIf(hasTools("/usr/bin/python3"))(
  "Python in a view sees the view's packages, with no variable set",
  async () => {
    const module = (name: string, more = "") =>
      scripted(
        `folder=$1/lib/python$(/usr/bin/python3 -c 'import sys; print("%d.%d" % sys.version_info[:2])')/site-packages
     mkdir -p $folder/${name}; touch $folder/${name}/__init__.py; ${more}`,
        needs(
          { spec: "python-venv", type: ["build", "run"] },
          { spec: "python", type: ["build", "run"] },
        ),
      );
    const script = `mkdir $1/bin; printf '#!%s\\nimport one, two; print("both")\\n' $(command -v python3) > $1/bin/go; chmod +x $1/bin/go`;
    const sandbox = site({ "py-one": module("one", script), "py-two": module("two") });
    const one = new Project(
      sandbox,
      "spack:\n  specs: [py-one, py-two]\n  view: {all: {root: all}, bare: {root: bare, link: roots}}\n",
    );
    await one.run("install");
    for (const view of ["all", "bare"]) {
      const { stdout } = await sandbox.spawn(one.path(view, "bin/python3"), [
        "-c",
        "import one, two; print(two.__file__)",
      ]);
      expect(stdout).toContain(one.path(view, "lib"));
      expect((await sandbox.spawn(one.path(view, "bin/go"), [])).stdout).toBe("both");
    }
  },
);

test.runIf(hasTools("python3"))("a recipe's own view hook is honoured", async () => {
  const recipe = `from spack.package import *

class Picky(PackageBase):
    has_code = False
    default_buildsystem = "generic"
    phases = ["install"]
    version("1.0")

    def install(self, spec, prefix):
        mkdirp(prefix.share.picky)
        touch(prefix.share.picky.shown)
        touch(prefix.share.picky.own)

    def add_files_to_view(self, view, merge_map, skip_if_exists=True):
        for source, target in merge_map.items():
            if source.endswith("/own"):
                with open(target, "w") as file:
                    file.write(view.get_projection_for_spec(self.spec))
            else:
                view.link(source, target)
`;
  const one = new Project(
    site({ picky: recipe }, { "repo/repo.yaml": "repo: {namespace: site}" }),
    "spack:\n  specs: [picky]\n  view: view\n",
  );
  await one.run("install");
  expect(one.read("view/share/picky/own")).toBe(one.path("view"));
  expect(lstatSync(one.path("view/share/picky/shown")).isSymbolicLink()).toBe(true);
  await one.run("remove", "-f", "picky");
  expect(existsSync(one.path("view/share"))).toBe(false);
});

test("the view command shares a folder with the user's files", async () => {
  const sandbox = site(RECIPES, { "tools/bin/mine": "mine" });
  const programs = () => readdirSync(sandbox.path("tools/bin"));
  await sandbox.tspack("install", "app", "rival");
  await sandbox.tspack("view", "-e", "help", "add", "tools", "app");
  expect(programs()).toEqual(["app", "lib", "mine"]);
  expect((await sandbox.attempt(["view", "add", "tools", "rival"])).stderr).toMatch(
    /app@1.0\/\w+ and rival@1.0\/\w+ both have bin\/app/,
  );
  await sandbox.tspack("view", "copy", "tools", "helper");
  expect(await sandbox.tspack("view", "status", "tools")).toMatch(/app@1.0\n.*helper@1.0\n.*lib@2/);
  await sandbox.tspack("view", "-d", "no", "rm", "tools", "lib");
  expect(programs()).toEqual(["helper", "mine"]);
  sandbox.write({ "tools/bin/helper": "edited" });
  await sandbox.tspack("view", "rm", "--all", "tools");
  expect(readdirSync(sandbox.path("tools"), { recursive: true })).toEqual([
    "bin",
    "bin/helper",
    "bin/mine",
  ]);
  expect(readFileSync(sandbox.path("tools/bin/helper"), "utf8")).toBe("edited");
});
