import { execFileSync } from "node:child_process";
import {
  chmodSync,
  chownSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  rmSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import { dirname, join, normalize } from "node:path";
import { expect, test } from "vitest";
import type { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import {
  selectNodes,
  withNewestRuntimes,
  type ViewDescription,
} from "../../src/view/description.ts";
import { generateView } from "../../src/view/generate.ts";
import { replaceView } from "../../src/view/generations.ts";
import { relocator } from "../../src/view/relocate.ts";
import { SharedFolder } from "../../src/view/shared-folder.ts";
import { makeNode, sessionWith } from "../support/installed.ts";
import { hasTools } from "../support/requirements.ts";
import { writeFiles } from "../support/scratch.ts";
import { temporaryDirectory } from "../support/temporary.ts";

const DEFAULTS = {
  name: "v",
  root: "",
  link: "all",
  linkType: "symlink",
  linkDirectories: true,
  select: [],
  exclude: [],
  projections: {},
} as const;

/** Each top folder of `files` is the prefix of the package of its name. */
function fixture(files: Record<string, string>) {
  const base = temporaryDirectory(files);
  const root = join(base, "view");
  const warnings: string[] = [];
  const prefixOf = ({ name }: ConcreteSpec) => join(base, name);
  const generate = (
    packages: (string | ConcreteSpec)[],
    settings: Partial<ViewDescription> = {},
  ) => {
    const nodes = packages.map((one) => (typeof one === "string" ? makeNode(one) : one));
    const contents = {
      prefixOf,
      members: nodes.map((node) => ({ node, prefix: prefixOf(node), folder: "" })),
      hooked: new Set<never>(),
      record: { settings: "", installations: "" },
      openSession: async () => sessionWith({}),
    };
    return generateView({ ...DEFAULTS, root, ...settings }, contents, {
      locks: true,
      warn: (text) => warnings.push(text),
    });
  };
  return {
    base,
    root,
    warnings,
    generate,
    read: (path: string) => readFileSync(join(root, path), "utf8"),
  };
}

test("a folder that one package has is one link, but for those at the top", async () => {
  const { root, generate } = fixture({
    "a/share/a/x": "",
    "a/share/both/x": "",
    "b/share/both/y": "",
    "b/bin/b": "",
  });
  const links = () =>
    ["share/a", "share/both", "bin"].map((path) => lstatSync(join(root, path)).isSymbolicLink());
  await generate(["a", "b"]);
  expect(links()).toEqual([true, false, false]);
  await generate(["a", "b"], { linkDirectories: false });
  expect(links()).toEqual([false, false, false]);
});

test("links to folders merge with folders, and loops and dangling links do no harm", async () => {
  const { base, root, generate } = fixture({ "a/lib/x": "", "b/lib64/y": "" });
  symlinkSync("lib", join(base, "a/lib64"));
  for (const name of ["a", "b"]) symlinkSync(".", join(base, name, "self"));
  symlinkSync("nowhere", join(base, "a/dangling"));
  await generate(["a", "b"]);
  expect(readdirSync(join(root, "lib64"))).toEqual(["x", "y"]);
});

test("only files that differ conflict; a file against a folder is refused, and the old view stays", async () => {
  const { warnings, generate, read } = fixture({
    "a/same": "s",
    "a/file": "a",
    "b/same": "s",
    "b/file": "b",
    "c/file/x": "",
  });
  await generate(["a", "b"]);
  expect(warnings).toEqual([expect.stringMatching(/a@1.0\/\w+ and b@1.0\/\w+ both have file\./)]);
  await expect(generate(["a", "c"])).rejects.toThrow(
    /file is a file in a@1.0\/\w+, but a folder in c@1.0/,
  );
  expect(read("file")).toBe("a");
});

test("the user's files move to the next view, or stay where a package now has their place", async () => {
  const { base, root, warnings, generate, read } = fixture({
    "a/bin/a": "a",
    "a/bin/edited": "a",
    "b/bin/b": "b",
    "b/lib/deep/b": "",
  });
  await generate(["a"]);
  rmSync(join(root, "bin/edited"));
  writeFiles(root, {
    "bin/edited": "mine",
    "bin/b": "mine",
    "notes/n": "mine",
    "bin/__pycache__/x.pyc": "",
  });
  await generate(["b"]);
  expect(["bin/edited", "notes/n", "bin/b"].map(read)).toEqual(["mine", "mine", "b"]);
  expect(readdirSync(join(root, "bin"))).toEqual(["b", "edited"]);
  expect(readFileSync(`${warnings[0].replace(/.* /, "")}/bin/b`, "utf8")).toBe("mine");
  expect(existsSync(join(base, "a/bin/a"))).toBe(true);
});

test("nothing of a view that could not be finished reaches the one in use", async () => {
  const { root, generate } = fixture({ "a/bin/a": "" });
  await generate(["a"]);
  const fill = async (directory: string) => {
    writeFiles(directory, { "bin/half-written": "" });
    throw new Error("the hook failed");
  };
  await expect(
    replaceView(
      root,
      { planned: [], fill, originOf: () => undefined },
      { locks: true, warn: expect.fail },
    ),
  ).rejects.toThrow("the hook failed");
  expect(readdirSync(join(root, "bin"))).toEqual(["a"]);
});

test("the root may be an empty folder or Spack's view, but nothing else", async () => {
  const { root, warnings, generate } = fixture({ "a/file": "", "view/mine": "" });
  await expect(generate(["a"])).rejects.toThrow("which tspack did not make");
  writeFiles(root, { ".spack-view": "hash" });
  await generate(["a"]);
  expect(readdirSync(warnings[0].replace(/.* /, ""))).toContain("mine");
  rmSync(root);
  mkdirSync(root);
  await generate(["a"]);
  expect(readdirSync(root)).toContain("file");
});

const COPIES = { linkType: "copy", linkDirectories: false } as const;
const LONG = "package-with-a-long-prefix";

test("copies of text and data of any size name the view", async () => {
  const { base, root, generate, read } = fixture({});
  const prefix = join(base, LONG);
  const filler = "x\n".repeat(9 << 20);
  writeFiles(prefix, {
    "a.pc": `prefix=${prefix}\n${prefix}b`,
    large: filler + prefix,
    data: `\0${prefix}/x\0`,
    script: `#!/bin/sh /store/bin/sbang\n--!${prefix}/bin/lua\nprint()\n`,
  });
  symlinkSync("../outside", join(prefix, "link"));
  await generate([LONG], COPIES);
  expect(read("a.pc")).toBe(`prefix=${root}\n${prefix}b`);
  expect(read("large").slice(filler.length)).toBe(root);
  expect(read("data")).toBe(`\0${root.padStart(prefix.length, "/")}/x\0`);
  expect(read("script")).toBe(`#!${root}/bin/lua\nprint()\n`);
  expect(readlinkSync(join(root, "link"))).toBe(join(base, "outside"));
});

test.runIf(hasTools("gcc"))("copied programs run without the store, or are refused", async () => {
  const { base, root, generate } = fixture({});
  const [app, library] = [LONG, "lib"].map((one) => join(base, one));
  const script = `mkdir -p ${app}/bin ${library}/lib
    echo 'int answer(void) { return 42; }' | gcc -xc - -shared -fPIC -o ${library}/lib/liba.so
    echo 'int answer(), printf(); int main() { printf("%d %s", answer(), "${app}/share/data"); }' |
      gcc -w -xc - -o ${app}/bin/app -L${library}/lib -la -Wl,-rpath,${library}/lib
    chmod 555 ${app}/bin/app; touch -d 2020-01-01 ${app}/bin/app`;
  execFileSync("sh", ["-ec", script]);
  const deep = join(base, "long/".repeat(20), "view");
  await expect(generate([LONG, "lib"], { ...COPIES, root: deep })).rejects.toThrow(
    "A copy of bin/app would need the store",
  );
  expect(readdirSync(dirname(deep))).toEqual([]);

  await generate([LONG, "lib"], COPIES);
  const { mode, mtimeMs } = lstatSync(`${app}/bin/app`);
  for (const prefix of [app, library]) rmSync(prefix, { recursive: true });
  const [answer, data] = execFileSync(`${root}/bin/app`).toString().split(" ");
  expect([answer, normalize(data)]).toEqual(["42", `${root}/share/data`]);
  expect(lstatSync(`${root}/bin/app`)).toMatchObject({ mode, mtimeMs });
});

test.runIf(hasTools("gcc"))("copies may not rely on a package that is left out", async () => {
  const { base, generate } = fixture({ "idle/lib/x": "", "lib/lib/x": "" });
  const script = `mkdir -p uses/bin lists/bin script/bin link/bin
    echo 'int answer(void) { return 42; }' | gcc -xc - -shared -fPIC -o lib/lib/liba.so
    echo 'int answer(); int main() { return answer(); }' |
      gcc -xc - -o uses/bin/a -Llib/lib -la -Wl,-rpath,${base}/idle/lib:${base}/lib/lib
    echo 'int main() {}' | gcc -xc - -o lists/bin/a -Wl,-rpath,${base}/idle/lib:${base}/lib/lib
    echo "cat ${base}/lib/lib/x" >script/bin/a
    ln -s ${base}/lib/lib/x link/bin/a`;
  execFileSync("sh", ["-ec", script], { cwd: base });
  const alone = (name: string) =>
    generate([makeNode(name, { l: [makeNode("idle"), makeNode("lib")] })], COPIES);
  for (const name of ["uses", "script", "link"])
    await expect(alone(name)).rejects.toThrow(
      "A copy of bin/a would need the store: it uses lib, which the view leaves out.",
    );
  await expect(alone("lists")).resolves.toBeUndefined();
});

test("an edited copy is carried over until its package changes, and is then kept aside", async () => {
  const { root, warnings, generate, read } = fixture({ "a/conf": "1", "b/conf": "2", "c/x": "" });
  await generate(["a"], COPIES);
  writeFiles(root, { conf: "mine" });
  await generate(["a", "c"], COPIES);
  await generate(["a"], COPIES);
  expect([read("conf"), warnings]).toEqual(["mine", []]);
  await generate(["b"], COPIES);
  expect(read("conf")).toBe("2");
  expect(readFileSync(`${warnings[0].replace(/.* /, "")}/conf`, "utf8")).toBe("mine");
});

test("an edit is kept in a view that has no stamps, and so is a link that was redirected", async () => {
  const { base, root, warnings, generate } = fixture({ "a/conf": "1", "a/same": "", "b/x": "" });
  // A copy keeps its source's time, which must not fall in the same tick as the view's record.
  utimesSync(join(base, "a/same"), 1e9, 1e9);
  const keptAside = () => readdirSync(warnings.pop()?.replace(/.* /, "") ?? "");
  await generate(["a"], COPIES);
  rmSync(`${realpathSync(root)}.stamps`);
  utimesSync(join(root, "conf"), 2e9, 2e9);
  await generate(["b"]);
  expect(keptAside()).toEqual(["conf"]);
  rmSync(join(root, "x"));
  symlinkSync("/elsewhere", join(root, "x"));
  await generate(["b"]);
  expect(keptAside()).toEqual(["x"]);
});

test("commands that replace one view take turns", async () => {
  const { base, root, generate } = fixture({ "a/x": "", "b/y": "" });
  await Promise.all([generate(["a"]), generate(["b"])]);
  expect(readdirSync(root)).toHaveLength(2);
  expect(readdirSync(base)).toEqual(["._view", "a", "b", "view"]);
});

test("commands that add to one folder take turns, and one that fails adds nothing", async () => {
  const base = temporaryDirectory({ "a/x": "", "b/y": "", "c/first": "" });
  writeFiles(base, { "c/second": `\0${base}/c` });
  const root = join(base, "view");
  const prefixOf = ({ name }: ConcreteSpec) => join(base, name);
  const add = (node: ConcreteSpec) =>
    SharedFolder.change(root, { locks: true, warn: () => {} }, async (folder) => {
      await new Promise((done) => setTimeout(done, 5));
      const settings = { projections: {}, ignoreConflicts: false, prefixOf };
      folder.add([{ node, prefix: prefixOf(node), folder: "" }], { ...settings, ...COPIES });
    });
  await Promise.allSettled(["a", "b", "c"].map((name) => add(makeNode(name))));
  const names = new SharedFolder(root, expect.fail).members.map(({ node }) => node.name);
  expect(names.sort()).toEqual(["a", "b"]);
  expect(readdirSync(root)).toEqual([".spack", "x", "y"]);
});

test("a file that two packages of a shared folder have outlasts the first", () => {
  const base = temporaryDirectory({ "a/lib/both": "same", "b/lib/both": "same", "a/own": "" });
  const prefixOf = ({ name }: ConcreteSpec) => join(base, name);
  const [a, b] = [makeNode("a"), makeNode("b")].map((node) => ({
    node,
    prefix: prefixOf(node),
    folder: "",
  }));
  const folder = () => new SharedFolder(join(base, "view"), expect.fail);
  folder().add([a, b], { linkType: "symlink", projections: {}, ignoreConflicts: false, prefixOf });
  folder().remove(new Set([a.node.hash]));
  expect(realpathSync(join(base, "view/lib/both"))).toBe(join(base, "b/lib/both"));
  folder().remove(new Set([b.node.hash]));
  expect(existsSync(join(base, "view/lib"))).toBe(false);
});

test("Python packages come and go one by one in a shared folder, which stays a virtual environment", () => {
  const base = temporaryDirectory({
    "python/bin/python3.12": "",
    "py-a/lib/python3.12/site-packages/a.py": "",
    "py-b/lib/python3.12/site-packages/b.py": "",
  });
  const prefixOf = ({ name }: ConcreteSpec) => join(base, name);
  const python = makeNode("python@3.12.1");
  const nodes = ["py-a", "py-b"].map((name) => makeNode(name, { r: [python] }));
  const root = join(base, "view");
  const folder = () => new SharedFolder(root, expect.fail);
  const settings = { projections: {}, ignoreConflicts: false, prefixOf };
  for (const node of nodes)
    folder().add([{ node, prefix: prefixOf(node), folder: "" }], {
      ...settings,
      linkType: "symlink",
    });
  const kept = () => ["pyvenv.cfg", "bin/python3"].filter((path) => existsSync(join(root, path)));
  folder().remove(new Set([nodes[0].hash]));
  expect(kept()).toHaveLength(2);
  folder().remove(new Set([nodes[1].hash]));
  expect(kept()).toEqual([]);
});

test("a built Python becomes a virtual environment, which its extensions' scripts use", async () => {
  const { base, root, generate, read } = fixture({
    "python/bin/python3.12": "",
    "python/lib/python3.12/os.py": "",
  });
  writeFiles(base, {
    "py-a/bin/tool": `#!${base}/python/bin/python3.12\n`,
    "py-a/lib/python3.12/site-packages/a.py": "",
  });
  const python = makeNode("python@3.12.1");
  await generate([makeNode("py-a", { r: [python] }), python]);
  expect(read("pyvenv.cfg")).toContain(
    `home = ${base}/python/bin\ninclude-system-site-packages = false`,
  );
  expect(read("bin/tool")).toBe(`#!${root}/bin/python3.12\n`);
  expect(lstatSync(join(root, "lib/python3.12/site-packages")).isDirectory()).toBe(true);
});

test("of a compiler's runtimes only the newest is taken", () => {
  const roots = ["9", "12"].map((version) =>
    makeNode(`app${version}`, { l: [makeNode(`gcc-runtime@${version}`)], b: [makeNode("make")] }),
  );
  const nodes = withNewestRuntimes(
    selectNodes(DEFAULTS, roots, () => true),
    ["gcc-runtime"],
  );
  expect(nodes.map(({ name, version }) => `${name}@${version}`)).toEqual([
    "app9@1.0",
    "app12@1.0",
    "gcc-runtime@12",
  ]);
});

test("the longest prefix wins, and one that merely starts a name does not match", () => {
  const relocate = relocator(
    new Map([
      ["/s/a", "/v"],
      ["/s/a/b", "/w"],
      ["/t", "/x"],
    ]),
  );
  expect(relocate("/s/a/b/c:/s/a:/s/ab:-I/t")).toBe("/w/c:/v:/s/ab:-I/x");
});

test.runIf(process.getuid?.() === 0)("a copy of a private file keeps its group", async () => {
  const { base, root, generate } = fixture({ "a/secret": "" });
  chownSync(join(base, "a/secret"), 0, 4321);
  chmodSync(join(base, "a/secret"), 0o640);
  await generate(["a"], COPIES);
  expect(lstatSync(join(root, "secret"))).toMatchObject({ gid: 4321, mode: 0o100640 });
});
