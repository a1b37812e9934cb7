import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Document, parse, parseDocument } from "yaml";
import { detectHost } from "../../src/spec/host.ts";
import { microarchitecture } from "../../src/spec/targets.ts";
import { Store } from "../../src/store/store.ts";
import { packageRoot } from "../../src/system/package-root.ts";
import { installNodes, makeNode } from "../support/installed.ts";
import { built, filesBelow, gcc } from "../support/module-fixture.ts";
import { ENVIRONMENT_MODULES, LMOD, MODULE_TOOLS, withModules } from "../support/module-tools.ts";
import { pausedAt } from "../support/pause.ts";
import { recipeText } from "../support/recipes.ts";
import { hasReference, hasTools, referencePath } from "../support/requirements.ts";
import { REAL_SHELLS } from "../support/shells.ts";
import { stock } from "../support/stocked-sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";

const zlib = built("zlib@1.3");
const oldZlib = built("zlib@1.2");
const app = built("app", { c: gcc }, [zlib]);
const PLAIN = { hash_length: 0, projections: { all: "{name}/{version}" } };
const modulesYaml = (extra: object = {}, settings: object = {}) => {
  const both = { ...PLAIN, ...settings };
  const set = {
    arch_folder: false,
    roots: { tcl: "~/tcl", lmod: "~/lmod" },
    tcl: both,
    lmod: both,
  };
  return { ".spack/modules.yaml": JSON.stringify({ modules: { default: { ...set, ...extra } } }) };
};

async function site(files: Record<string, string> = modulesYaml(), roots = [app, oldZlib]) {
  const sandbox = temporarySandbox(files);
  await stock(sandbox, roots);
  const module = (words: string) => sandbox.tspack("module", ...words.split(" "));
  async function refusal(words: string) {
    const { exitCode, stderr } = await sandbox.attempt(["module", ...words.split(" ")]);
    expect(exitCode).toBe(1);
    return stderr;
  }
  return { sandbox, module, refusal };
}

test("a hand-written module in a package's place outlasts every command", async () => {
  const mine = "#%Module\nsetenv MINE 1\n";
  const files = { ...modulesYaml({ enable: ["tcl"] }), "tcl/zlib/1.2": mine };
  const { sandbox, refusal } = await site(files);
  for (const words of ["tcl refresh -y", "tcl refresh -y --delete-tree"])
    expect(await refusal(words)).toContain("zlib/1.2 is a module that tspack did not write.");
  expect(await refusal("tcl rm -y zlib@1.2")).toContain("No module file matches");
  await sandbox.tspack("uninstall", "-y", "zlib@1.2");
  expect(readFileSync(sandbox.path("tcl/zlib/1.2"), "utf8")).toBe(mine);
});

test("find and loads name the modules that exist", async () => {
  const { sandbox, module, refusal } = await site(modulesYaml({}, { exclude: ["gcc"] }));
  expect(await refusal("tcl find app")).toMatch(/does not exist.*tspack module tcl refresh/s);
  expect(await refusal("tcl refresh")).toContain("Add -y");
  await module("tcl refresh -y");
  expect(await module("tcl find -r app")).toBe("zlib/1.3 app/1.0");
  expect(await module("tcl find --full-path zlib@1.2")).toBe(sandbox.path("tcl/zlib/1.2"));
  expect(await refusal("tcl find zlib")).toContain("matches multiple packages");
  expect(await refusal("tcl find gcc")).toContain("excludes it");
  expect(await refusal("tcl loads absent")).toContain("matches no installed");
  expect(
    (await module("tcl loads -r -p site/ -x zlib app")).replace(/ platform.*/g, "").split("\n"),
  ).toEqual([
    "## excluded or missing from upstream: gcc@=12.2.0",
    ...["# zlib@=1.3", "## module load site/zlib/1.3", "# app@=1.0", "module load site/app/1.0"],
  ]);
  expect(await module("tcl loads --input-only zlib")).toBe("zlib/1.2\nzlib/1.3");
});

test("each set has its own tree", async () => {
  const yaml =
    "modules: {other: {roots: {lmod: ~/other}, arch_folder: false, lmod: {hash_length: 0}}}";
  const { sandbox, module, refusal } = await site({ ".spack/modules.yaml": yaml });
  await module("lmod -n other refresh -y app");
  expect(filesBelow(sandbox.path("other"))).toEqual([
    "Core/app/1.0.lua",
    "Core/zlib/1.3.lua",
    "module-index.yaml",
  ]);
  expect(existsSync(`${sandbox.instance}/share/spack/lmod`)).toBe(false);
  expect(await refusal("lmod -n otehr refresh -y")).toContain("other");
});

test("an upstream's modules are used, unless the downstream writes its own", async () => {
  const { sandbox: upstream, module: inUpstream } = await site(
    modulesYaml({}, { projections: { all: "up-{name}" } }),
    [zlib],
  );
  await inUpstream("tcl refresh -y");
  const store = {
    install_tree: `${upstream.instance}/opt/spack`,
    modules: { tcl: upstream.path("tcl") },
  };
  const sandbox = temporarySandbox({
    ...modulesYaml(),
    ".spack/upstreams.yaml": JSON.stringify({ upstreams: { store } }),
  });
  await installNodes(
    new Store({ root: `${sandbox.instance}/opt/spack`, upstreams: [store.install_tree] }),
    [app],
  );
  const text = () => readFileSync(sandbox.path("tcl/app/1.0"), "utf8");
  await sandbox.tspack("module", "tcl", "refresh", "-y");
  expect(filesBelow(sandbox.path("tcl"))).toEqual(["app/1.0", "module-index.yaml"]);
  expect(text()).toContain("depends-on up-zlib\n");
  expect(await sandbox.tspack("module", "tcl", "find", "-r", "app")).toBe("up-zlib app/1.0");
  const { stdout } = await sandbox.spawn("sh", [
    "-c",
    `. ${packageRoot}/share/spack/setup-env.sh; echo $MODULEPATH`,
  ]);
  expect(stdout).toBe(`${sandbox.path("tcl")}:${upstream.path("tcl")}`);
  await sandbox.tspack("module", "tcl", "refresh", "-y", "--upstream-modules");
  expect(text()).toContain("depends-on zlib/1.3\n");
});

test("an install catches up on modules, and never takes another package's", async () => {
  const recipe = recipeText('versions: [{ version: "1" }], variants: { x: { default: true } }');
  const sandbox = temporarySandbox({
    "repo/repo.yaml": "repo: {namespace: site}",
    "repo/packages/tool/package.ts": recipe,
    ".spack/repos.yaml": "repos: {site: ~/repo}",
  });
  await sandbox.tspack("install", "tool+x");
  expect(existsSync(`${sandbox.instance}/share`)).toBe(false);
  sandbox.write(modulesYaml({ enable: ["tcl"] }));
  await sandbox.tspack("install", "tool+x");
  const { exitCode, stderr } = await sandbox.attempt(["install", "tool~x"]);
  expect([exitCode, stderr]).toEqual([
    0,
    expect.stringContaining("another package has the same name"),
  ]);
  await sandbox.tspack("uninstall", "-y", "tool~x");
  expect(readFileSync(sandbox.path("tcl/tool/1"), "utf8")).toContain("tool@1+x");
  await sandbox.tspack("uninstall", "-y", "tool");
  expect(filesBelow(sandbox.path("tcl"))).toEqual(["module-index.yaml"]);
});

test("the setup files see an upstream's modules before tspack has run", async () => {
  const folder = `shared/linux-${detectHost().os}-x86_64`;
  const sandbox = temporarySandbox({ [`${folder}/tool/1.0`]: "#%Module" });
  const yaml = `upstreams:\n  site:\n    modules:\n      tcl: "${sandbox.path("shared")}" # theirs\n`;
  sandbox.write({ ".spack/upstreams.yaml": yaml });
  const script = `set -eu; . ${packageRoot}/share/spack/setup-env.sh; echo $MODULEPATH`;
  expect((await sandbox.spawn("sh", ["-c", script])).stdout).toBe(sandbox.path(folder));
});

test("an environment has modules of its own, which can point into its view", async () => {
  const install =
    'install: ({ run, prefix }) => run("sh", ["-c", `mkdir ${prefix}/bin; touch ${prefix}/bin/$$`])';
  const recipe = (body: string) =>
    recipeText(`directory: ".", versions: [{ version: "1" }], ${install}, ${body}`, "generic");
  const set = {
    enable: ["tcl"],
    roots: { tcl: "modules" },
    arch_folder: false,
    use_view: "tools",
    tcl: PLAIN,
  };
  const view = { tools: { root: "view", projections: { all: "{name}" } } };
  const sandbox = temporarySandbox({
    "repo/repo.yaml": "repo: {namespace: site}",
    "repo/packages/top/package.ts": recipe('dependencies: [{ spec: "base", type: "run" }]'),
    "repo/packages/base/package.ts": recipe(""),
    ".spack/repos.yaml": "repos: {site: ~/repo}",
    "e/spack.yaml": JSON.stringify({ spack: { specs: ["top"], view, modules: { default: set } } }),
  });
  await stock(sandbox, [zlib]);
  const inside = (words: string) => sandbox.tspack("-e", sandbox.path("e"), ...words.split(" "));
  const read = (name: string) => readFileSync(sandbox.path("e", name), "utf8");
  await expect(inside("env loads")).rejects.toThrow("is not installed");
  await inside("install");
  expect(read("modules/top/1")).toContain(`PATH {${sandbox.path("e/view/top/bin")}}`);
  expect(await inside("module tcl refresh -y")).toContain("0 written, 2 unchanged");
  expect(await inside("env loads -r --input-only")).toContain(`source ${sandbox.path("e/loads")}`);
  expect(read("loads")).toBe("base/1\ntop/1\n");
  await expect(inside("-c modules:default:use_view:other module tcl refresh -y")).rejects.toThrow(
    "Its views are: tools",
  );
  await expect(
    sandbox.tspack("-c", "modules:default:use_view:true", "module", "tcl", "refresh", "-y"),
  ).rejects.toThrow("need an active environment");
});

describe.runIf(hasTools(ENVIRONMENT_MODULES, LMOD)).each(MODULE_TOOLS)(
  "$system in $tool",
  ({ system, init }) => {
    const folder = system === "tcl" ? "tcl" : "lmod/Core";
    const loaded = async (sandbox, script: string) =>
      (await withModules(sandbox, init, [sandbox.path(folder)], `${script} && echo $LOADEDMODULES`))
        .stdout;

    test("setdefault chooses the version, and rm leaves no dangling reference", async () => {
      const { sandbox, module, refusal } = await site();
      await module(`${system} refresh -y`);
      await module(`${system} setdefault zlib@1.2`);
      await module(`${system} refresh -y`);
      expect(readlinkSync(sandbox.path(folder, "zlib/default"))).toContain("zlib/1.2");
      expect(await loaded(sandbox, "module load zlib && zlib")).toMatch(/^zlib 1.2\n/);
      await module(`${system} rm -y zlib`);
      expect(existsSync(sandbox.path(folder, "zlib"))).toBe(false);
      expect(await loaded(sandbox, "module load app")).toBe("app/1.0");
      expect(await refusal(`${system} rm -y zlib`)).toContain("No module file matches");
    });

    test("hidden modules are loaded but not listed", async () => {
      const { sandbox, module } = await site(modulesYaml({}, { hide_implicits: true }), [app]);
      await module(`${system} refresh -y`);
      const script = "! module -t avail 2>&1 | grep zlib && module load app";
      expect(await loaded(sandbox, script)).toBe(`zlib/1.3-${zlib.hash.slice(0, 7)}:app/1.0`);
    });

    test("modules load while a refresh that renames their dependency is half done", async () => {
      const { sandbox, module } = await site(modulesYaml(), [app]);
      await module(`${system} refresh -y`);
      sandbox.write(
        modulesYaml(
          {},
          { exclude: ["gcc"], projections: { ...PLAIN.projections, zlib: "z/{version}" } },
        ),
      );
      const refresh = await pausedAt(sandbox, "modules:written", [
        "module",
        system,
        "refresh",
        "-y",
        "--delete-tree",
      ]);
      expect(await loaded(sandbox, "module load app")).toBe("zlib/1.3:app/1.0");
      await refresh.resume();
      expect(await loaded(sandbox, "module load app")).toBe("z/1.3:app/1.0");
      expect(existsSync(sandbox.path(folder, "zlib"))).toBe(false);
    });
  },
);

describe.runIf(hasTools(...REAL_SHELLS.map(({ program }) => program)))("the setup files", () => {
  test.each(REAL_SHELLS)(
    "add this machine's folders once in $program, without Node",
    async ({ program, flags, syntax }) => {
      const { os, target } = detectHost();
      const { family } = microarchitecture(target)!;
      const yaml = "modules: {default: {roots: {tcl: ~/my modules}}}";
      const nodes = [target, family].map((one) => makeNode("tool", {}, { os, target: one }));
      const foreign = [
        { os: "centos7", target },
        { os, target: "sparc64" },
      ].map((x) => makeNode("tool", {}, x));
      const { sandbox, module } = await site(
        { ".spack/modules.yaml": yaml, "fake/node": "#!/bin/sh\necho Node ran" },
        [...nodes, ...foreign],
      );
      await module("tcl refresh -y");
      await module("lmod refresh -y");
      const source = `${syntax === "sh" ? "." : "source"} ${packageRoot}/share/spack/setup-env.${syntax}`;
      sandbox.write({ script: `${source}\n${source}\nprintenv MODULEPATH\n` });
      const run = async (env: object) =>
        (
          await sandbox.spawn(program, [...flags, "script"], {
            env: { PATH: `${sandbox.path("fake")}:/usr/bin:/bin`, MODULEPATH: "/site", ...env },
          })
        ).stdout;
      expect((await run({})).split(":")).toEqual([
        ...new Set([target, family].map((one) => sandbox.path("my modules", `linux-${os}-${one}`))),
        `${sandbox.instance}/share/spack/lmod/linux-${os}-${family}/Core`,
        "/site",
      ]);
      expect(await run({ SPACK_SKIP_MODULES: "1" })).toBe("/site");
    },
  );
});

describe.runIf(hasReference())("the settings that sites have published", () => {
  const read = (folder: string, name: string) =>
    readFileSync(referencePath("field", folder, name), "utf8");
  const published = ["config", "manifests"].flatMap((folder) =>
    (hasReference() ? readdirSync(referencePath("field", folder)) : []).flatMap((name) => {
      const text = read(folder, name);
      return /^ *modules:+\s*\n(?:.*\n)*? +(tcl|lmod):/m.test(text) ? { name, folder, text } : [];
    }),
  );
  const python = built("python@3.12.1");
  const nodes = [
    built("hdf5@1.14", { c: gcc }, [built("openmpi@5.0"), zlib]),
    built("py-numpy", { c: gcc }, [python, built("openblas")]),
  ];

  test.each(published)("$name gives a tree", async ({ folder, text }) => {
    const document = parseDocument(text, { uniqueKeys: false });
    const section =
      folder === "config" ? document : new Document(document.contents!.items[0].value);
    for (const { key } of [...section.contents.items])
      if (!/^modules/.test(key.value)) section.delete(key);
    // Two of the files repeat a key, at which a refresh stops. As in Spack, the last one stands.
    const repeatsKey = parseDocument(section.toString()).errors.length > 0;
    const mended = repeatsKey ? new Document(section.toJS()) : section;
    const { sandbox } = await site({ ".spack/modules.yaml": mended.toString() }, nodes);
    const config = parse(await sandbox.tspack("config", "get", "modules"), { uniqueKeys: false });
    const sets = Object.keys(config.modules ?? config["modules:"])
      .map((key) => key.replace(/:$/, ""))
      .filter((key) => key !== "prefix_inspections");
    for (const set of sets) {
      for (const system of ["tcl", "lmod"]) {
        const root = sandbox.path("trees", set, system);
        await sandbox.tspack(
          "-c",
          `modules:${set}:roots:${system}:${root}`,
          "-c",
          `modules:${set}:${system}:include:[hdf5]`,
          "module",
          system,
          "-n",
          set,
          "refresh",
          "-y",
        );
        expect(filesBelow(root).filter((name) => name.includes("hdf5"))).not.toEqual([]);
      }
    }
  });
});
