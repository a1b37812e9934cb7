import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import type { AbiMatrix } from "../../../src/abi/matrix.ts";
import { heatMap } from "../../../src/abi/heat-map.ts";
import type { ConcreteSpec } from "../../../src/spec/concrete-spec.ts";
import { Store } from "../../../src/store/store.ts";
import { sh } from "../../elf/support.ts";
import { launchBrowser, openTab, textsOf } from "../../support/browser.ts";
import { externalAt, installNodes, makeNode } from "../../support/installed.ts";
import { hasTools } from "../../support/requirements.ts";
import { Sandbox } from "../../support/sandbox.ts";

const ONE = "int one(void) { return 1; }";
const LIBRARIES = {
  "1.0": [`${ONE} int half(int x) { return x / 2; }`, "-g"],
  "1.1": [`${ONE} int half(int x) { return x >> 1; } int more;`, "-g"],
  "1.2": [`${ONE} int half(int x) { return x >> 1; }`, ""],
  "2.0": [`${ONE} int half(double x) { return x / 2; }`, "-g"],
  "3.0": [ONE, "-g"],
};

describe.runIf(hasTools("gcc", "abidiff"))("with several builds of a library installed", () => {
  const sandbox = new Sandbox();
  const store = new Store({ root: `${sandbox.instance}/opt/spack` });
  const libraries = Object.keys(LIBRARIES).map((version) => makeNode(`api@${version}`));
  const mid = makeNode("mid", { l: [libraries[0]] });
  const app = makeNode("app", { l: [mid] });
  const light = makeNode("light", { l: [libraries[0]] });
  const label = ({ name, version, hash }: ConcreteSpec) => `${name}@${version}/${hash.slice(0, 7)}`;
  const attempt = (words: string) => sandbox.attempt(words.split(" "));

  function compile(node: ConcreteSpec, output: string, source: string, flags: string) {
    const links = node.edges.map(({ spec }) => {
      const folder = `${store.prefixOf(spec)}/lib`;
      return `-L${folder} -Wl,-rpath,${folder} -l${spec.name}`;
    });
    // An empty record says that the build used nothing of the headers.
    sh(
      `mkdir -p lib; touch .spack/mentions; echo '${source}' | gcc -w -xc - ${flags} -o ${output} ${links.join(" ")}`,
      store.prefixOf(node),
    );
  }

  beforeAll(async () => {
    await installNodes(store, [...libraries, app, light]);
    Object.values(LIBRARIES).forEach(([source, flags], index) =>
      compile(libraries[index], "lib/libapi.so", source, `-shared -fPIC ${flags}`),
    );
    for (const node of libraries)
      sh("mkdir -p include; echo 'int one(void);' > include/api.h", store.prefixOf(node));
    compile(
      mid,
      "lib/libmid.so",
      "int half(int); int mid(void) { return half(4); }",
      "-shared -fPIC",
    );
    compile(app, "bin/run", "int mid(void); int main(void) { return mid(); }", "");
    compile(light, "bin/run", "int one(void); int main(void) { return one(); }", "");
  });
  afterAll(() => sandbox.remove());

  it.for([
    [
      "app --with api@1.1",
      0,
      /^==> safe: api@1.1\/\w+ in place of api@1.0\/\w+, for app.*\n.*1 used symbol, with types/,
    ],
    ["app --with api@1.2", 3, /^==> unknown: .*\n {2}\? Only symbols were checked for half/],
    ["light --with api@1.2", 0, /^==> safe: .*\n.*1 used symbol, with types from the headers/],
    ["app --with api@2.0", 1, /^==> unsafe: [^]*Parameter 1 of half changed[^]*'int' to 'double'/],
    ["app --with api@3.0", 1, /x half, which libmid.so needs, is missing/],
    ["light --with api@3.0", 0, /^==> safe/],
    [
      "api@1.1 --with api@1.0",
      1,
      /for any consumer\n {2}x more, which the original exports, is missing/,
    ],
    ["app --with api", 1, /api matches multiple packages/],
    ["light --with mid", 1, /light@1.0\/\w+ does not depend on mid/],
    ["app", 2, /Name the replacement with --with/],
  ] as const)("abi check %s", async ([words, status, output]) => {
    const { exitCode, stdout, stderr } = await attempt(`abi check ${words}`);
    expect(stdout + stderr).toMatch(output);
    expect(exitCode).toBe(status);
  });

  it("does not call a swap safe without abidiff", async () => {
    sh(`mkdir bare; ln -s ${process.execPath} bare/node`, sandbox.root);
    const args = ["abi", "check", "--json", "app", "--with", "api@1.1"];
    const { stdout } = await sandbox.attempt(args, { env: { PATH: sandbox.path("bare") } });
    expect(JSON.parse(stdout)).toMatchObject({
      verdict: "unknown",
      consumer: { name: "app" },
      evidence: [{ kind: "not-checked", message: expect.stringContaining("abigail-tools") }],
    });
  });

  it("checks a dependency that the replacement brings along", async () => {
    const both = makeNode("both", { l: [mid, libraries[0]] });
    const nextMid = makeNode("mid@2", { l: [libraries[4]] });
    await installNodes(store, [both, nextMid]);
    compile(
      both,
      "bin/run",
      "int mid(void), half(int); int main(void) { return mid() + half(2); }",
      "",
    );
    compile(
      nextMid,
      "lib/libmid.so",
      "int one(void); int mid(void) { return one(); }",
      "-shared -fPIC",
    );
    const { stdout } = await attempt("abi check both --with mid@2");
    expect(stdout).toMatch(/^==> unsafe[^]*half, which run needs, is missing/);
  });

  it("puts one provider of a virtual package in the place of another", async () => {
    const [first, second] = [makeNode("demo-rk4"), makeNode("demo-leapfrog")];
    const edges = [{ spec: first, types: ["link"] as const, virtuals: ["demo-integrator"] }];
    const planet = makeNode("planet", {}, { edges });
    await installNodes(store, [planet, second]);
    compile(first, "lib/libdemo-rk4.so", ONE, "-shared");
    compile(planet, "bin/run", "int one(void); int main(void) { return one(); }", "");
    const { stdout } = await attempt("abi check planet --with demo-leapfrog");
    expect(stdout).toMatch(/^==> unsafe: .* in place of demo-rk4.*\n.*has no libdemo-rk4.so/);
  });

  it("checks a replacement for a library of the system", async () => {
    const user = makeNode("user", { l: [makeNode("math@1", {}, externalAt("/usr"))] });
    const own = makeNode("math@2");
    await installNodes(store, [user, own]);
    const source = "double cbrt(double); int main(int count) { return cbrt(count); }";
    sh(`echo '${source}' | gcc -w -xc - -o bin/run -lm`, store.prefixOf(user));
    compile(own, "lib/libm.so.7", ONE, "-shared -Wl,-soname,libm.so.7");
    const { stdout } = await attempt("abi check user --with math@2");
    expect(stdout).toMatch(/^==> unsafe.*\n.*soname changed from libm.so.6 to libm.so.7/);
  });

  it("gives the matrix as CSV and as a table", async () => {
    const csv = await sandbox.tspack("abi", "matrix", "--format", "csv", "app", "light", "api");
    expect(csv.split("\n")).toEqual([
      `consumer,original,${libraries.map(label).join(",")}`,
      `${label(app)},${label(libraries[0])},safe,safe,unknown,unsafe,unsafe`,
      `${label(light)},${label(libraries[0])},safe,safe,safe,safe,safe`,
    ]);
    const table = await sandbox.tspack("abi", "matrix", "api@:1.1");
    expect(table).toMatch(/^consumer +original +api@1.0\/\w+ {2}api@1.1\/\w+\n/);
    expect(table).toMatch(/^light@1.0\/\w+ +api@1.0\/\w+ +safe +safe$/m);
  });

  it.runIf(hasTools("chromium"))(
    "draws the matrix as a heat map, in which text stays text",
    async () => {
      await sandbox.tspack("abi", "matrix", "app", "light", "--with", "api", "-o", "map.html");
      const browser = await launchBrowser();
      onTestFinished(() => browser.close());
      const { page, faults } = await openTab(browser);
      await page.goto(`file://${sandbox.path("map.html")}`);
      const verdicts = await textsOf(page, "tbody tr:first-child td");
      expect(verdicts).toEqual(["safe", "safe", "unknown", "unsafe", "unsafe"]);
      const colours = await page.$$eval("td:not(.original)", (cells) =>
        cells.map((cell) => getComputedStyle(cell).backgroundColor),
      );
      expect(new Set(colours).size).toBe(3);
      await page.click("td.unsafe a");
      expect((await textsOf(page, "section:target"))[0]).toContain("Parameter 1 of half changed");

      const matrix: AbiMatrix = JSON.parse(
        await sandbox.tspack("abi", "matrix", "--json", "app", "api@2"),
      );
      const markup = '"><img src=x onerror=alert(1)>';
      Object.assign(matrix.rows[0].cells[0].evidence[0], { message: markup, details: [markup] });
      await page.setContent(heatMap(matrix));
      expect(await textsOf(page, "section li:first-child")).toEqual([markup + markup]);
      expect([await page.$$("img"), faults]).toEqual([[], []]);
    },
  );

  it("shows the libraries of an installed package", async () => {
    expect((await sandbox.tspack("elf", "tree", "app")).split("\n").slice(0, 3)).toEqual([
      `${store.prefixOf(app)}/bin/run`,
      `    libmid.so => ${store.prefixOf(mid)}/lib/libmid.so [RUNPATH]`,
      `        libapi.so => ${store.prefixOf(libraries[0])}/lib/libapi.so [RUNPATH]`,
    ]);
  });

  it("lists what is missing, and fails for it only when strict", async () => {
    const env = { LD_LIBRARY_PATH: `${store.prefixOf(libraries[4])}/lib` };
    const [plain, strict] = await Promise.all(
      [[], ["--strict"]].map((flag) => sandbox.attempt(["elf", "graph", ...flag, "app"], { env })),
    );
    expect(plain.stdout).toContain(
      `Missing symbols\n        half, needed by ${store.prefixOf(mid)}/lib/libmid.so`,
    );
    expect(plain.stdout).toMatch(/Weak, and provided by none\n[^]*__gmon_start__/);
    expect([plain.exitCode, strict.exitCode]).toEqual([0, 1]);
  });

  it.runIf(hasTools("dot"))(
    "writes one graph in every format, whatever the names hold",
    async () => {
      const name = `it's <a> "b" & \\c`;
      sandbox.write({ [name]: readFileSync(`${store.prefixOf(light)}/bin/run`) });
      const [text, dot, cypher, gexf] = await Promise.all(
        ["text", "dot", "cypher", "gexf"].map((format) =>
          sandbox.tspack("elf", "graph", "--format", format, name),
        ),
      );
      const [file, library] = [sandbox.path(name), `${store.prefixOf(libraries[0])}/lib/libapi.so`];
      const lines = text.split("\n");
      expect(lines).toEqual(
        expect.arrayContaining([
          `${file} LINKSWITH ${library}`,
          `${library} EXPORTS one`,
          `${file} NEEDS one`,
        ]),
      );

      const drawn = JSON.parse((await sandbox.spawn("dot", ["-Tjson"], { input: dot })).stdout);
      expect(drawn.objects[0]._ldraw_.at(-1).text).toBe(name);
      expect(drawn.edges).toHaveLength(lines.length);

      const script = `import sys, networkx
graph = networkx.read_gexf(sys.stdin.buffer)
print(graph.nodes["n0"]["label"], graph.number_of_edges())`;
      const read = await sandbox.spawn("/usr/bin/python3", ["-c", script], { input: gexf });
      expect(read.stdout, read.stderr).toBe(`${name} ${lines.length}`);

      expect(cypher).toContain(String.raw`label: 'it\'s <a> "b" & \\c'})`);
      expect(cypher.replace(/'(\\.|[^'\\])*'/g, "")).toMatch(
        /^CREATE (\(n\d+[^\n'"]*\),\n)+\(n\d+[^\n'"]*\);$/,
      );
      expect(cypher.match(/\]->\(/g)).toHaveLength(lines.length);
    },
  );

  it.for([
    ["./absent", /There is no file .*absent/],
    ["script", /script is not an ELF program or shared library/],
    ["short", /short is a damaged ELF file: a table lies beyond its end/],
    ["nothing", /nothing matches no installed packages/],
  ] as const)("elf tree %s is refused", async ([word, message]) => {
    sandbox.write({ script: "#!/bin/sh", short: readFileSync("/bin/sh").subarray(0, 100) });
    const { exitCode, stdout, stderr } = await attempt(`elf tree ${word}`);
    expect([exitCode, stdout]).toEqual([1, ""]);
    expect(stderr).toMatch(message);
  });
});
