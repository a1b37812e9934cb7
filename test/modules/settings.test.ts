import { describe, expect, test } from "vitest";
import { makeNode } from "../support/installed.ts";
import { built, gcc, llvm, ModuleFixture } from "../support/module-fixture.ts";

const short = (node) => node.hash.slice(0, 7);
const zlib = built("zlib@1.3");
const mpich = built("mpich@4.2", { c: gcc }, [zlib]);
const app = built("my-app@2.0", { c: gcc }, [mpich]);
const PLAIN = { hash_length: 0, projections: { all: "{name}/{version}" } };

describe("names", () => {
  test("are Spack's by default", async () => {
    const fixture = await ModuleFixture.with([zlib], "modules: {}");
    await fixture.refresh("tcl");
    await fixture.refresh("lmod");
    expect(fixture.files("tcl")).toEqual([
      `linux-debian12-x86_64/gcc/12.2.0-none-none-${short(gcc)}`,
      `linux-debian12-x86_64/zlib/1.3-gcc-12.2.0-${short(zlib)}`,
    ]);
    expect(fixture.files("lmod")).toContain(
      `linux-debian12-x86_64/Core/zlib/1.3-${short(zlib)}.lua`,
    );
  });

  test("follow projections, naming_scheme, suffixes and hash_length", async () => {
    const fixture = await ModuleFixture.with([app], {
      hash_length: 3,
      naming_scheme: "{name}-{version}",
      projections: { "^mpi": "{name}/{^mpi.name}" },
      all: {
        suffixes: { "^mpi": "mpi{^mpi.version}", zlib: "z", "^zlib@1.3": "z", "+debug": "debug" },
      },
    });
    expect([app, mpich, gcc].map((node) => fixture.moduleOf(node).name)).toEqual([
      `my-app/mpich-mpi4.2-z-${app.hash.slice(0, 3)}`,
      `mpich-4.2-z-${mpich.hash.slice(0, 3)}`,
      `gcc-12.2.0-${gcc.hash.slice(0, 3)}`,
    ]);
  });

  test.each([
    [{ projections: { all: "../{name}" } }, /cannot be/],
    [{ projections: { all: "/tmp/{name}" } }, /cannot be/],
    [{ hash_length: 0, projections: { all: "{name}/default" } }, /cannot be/],
    [{ all: { suffixes: { zlib: "/../../x" } } }, /cannot be/],
    [{ projections: { all: "{nmae}" } }, /has no \{nmae\}/],
    [{ projections: { all: "{^mpi.name}" } }, /does not depend on mpi/],
    [{ exclude: ["zlib@@1"] }, /@/],
    [{ all: { template: "absent.tcl" } }, /absent.tcl was not found/],
  ])("%j is refused with its line, and nothing is written", async (settings, message) => {
    const fixture = await ModuleFixture.with([zlib], settings);
    await expect(fixture.refresh()).rejects.toMatchObject({
      message: expect.stringMatching(message),
      source: { file: `${fixture.home}/modules.yaml`, line: 1 },
    });
    expect(fixture.files()).toEqual([]);
  });

  test("a clash shows how the specs differ, and a projection that does part them", async () => {
    const variants = (shared) => ({ variants: new Map([["shared", shared]]) });
    const twins = [
      built("hdf5", { c: gcc }, [mpich], variants(true)),
      built("hdf5", { c: gcc }, [mpich], variants(false)),
      built("hdf5", { c: gcc }, [built("openmpi")], variants(true)),
      ...["a", "b"].map((x) => built("twin", {}, [], { packageHash: x })),
    ];
    const fixture = await ModuleFixture.with(twins, PLAIN);
    const error = await fixture.refresh().catch((thrown) => thrown);
    expect(error.message).toContain(`${short(twins[1])} hdf5@1.0 ~shared`);
    expect(error.message).toMatch(/hdf5@1.0 \+shared \^openmpi/);
    expect(fixture.files()).toEqual([]);
    const suggested = Object.fromEntries(
      [...error.hint.matchAll(/^ {2}(\S+): '(.*)'$/gm)].map((x) => x.slice(1)),
    );
    expect(suggested).toEqual({
      hdf5: "{name}/{version}-{^mpi.name}-shared-{variants.shared.value}",
      twin: "{name}/{version}-{hash:7}",
    });
    fixture.configure({ ...PLAIN, projections: { ...suggested, ...PLAIN.projections } });
    expect(await fixture.refresh()).toMatchObject({ written: 9 });
  });

  test("a name that another module needs as a folder is a clash", async () => {
    const settings = { ...PLAIN, projections: { zlib: "mpich", all: "{name}/{version}" } };
    const fixture = await ModuleFixture.with([mpich], settings);
    await expect(fixture.refresh()).rejects.toThrow(/mpich@4.2.*needs it as a folder/);
  });

  test("refreshing one package cannot take another's file", async () => {
    const other = built("zlib@1.3", { c: llvm });
    const fixture = await ModuleFixture.with([zlib, other], PLAIN);
    await fixture.refresh("tcl", { nodes: [zlib] });
    await expect(fixture.refresh("tcl", { nodes: [other] })).rejects.toThrow(/Name clashes/);
    expect(fixture.textOf(zlib)).toContain(short(zlib));
  });
});

describe("contents", () => {
  test("are the prefix's folders, then the hooks of direct dependencies, then its own", async () => {
    const fixture = await ModuleFixture.with([app], PLAIN, {
      "zlib dependentRun": (env, { name }) => env.set("FROM_ZLIB", name),
      "mpich dependentRun": (env, { name }) => env.appendFlags("FROM_MPI", name),
      "mpich run": (env) => env.set("MPICC", "mpicc"),
      "my-app run": (env) => env.set("OWN", "{prefix}"),
    });
    await fixture.refresh();
    expect(fixture.lines(app, "\\w+-path|setenv")).toEqual([
      "prepend-path -d {:} PATH {PREFIX/bin}",
      "prepend-path -d {:} CMAKE_PREFIX_PATH {PREFIX}",
      "append-path -d { } FROM_MPI {my-app}",
      'setenv OWN "\\{prefix\\}"',
    ]);
  });

  test("rules apply in order after all, and :: drops those before it", async () => {
    const fixture = await ModuleFixture.with(
      [app],
      `modules:
  default:
    prefix_inspections: {./bin: [TOOLS]}
    tcl:
      zlib:
        environment: {set: {BAR: zlib}, unset: [OLD]}
        filter: {exclude_env_vars: [PATH]}
      ^mpi::
        environment: {prepend_path: {PATH: "{^mpi.name}/bin"}}
      all:
        conflict: ["{name}"]
        load: [site]
        filter: {exclude_env_vars: [CMAKE_PREFIX_PATH]}
        environment:
          set: {BAR: all, "{name}_Root": "{prefix}", TEXT: '\${HOME} {"a": 1} \\{name\\} C:\\x'}`,
    );
    await fixture.refresh();
    const pattern = "\\w+-path|(un)?setenv|conflict|depends-on site";
    expect(fixture.lines(zlib, pattern)).toEqual([
      "depends-on site",
      "conflict zlib",
      "prepend-path -d {:} TOOLS {PREFIX/bin}",
      "setenv BAR {zlib}",
      "setenv ZLIB_Root {PREFIX}",
      String.raw`setenv TEXT "\$\{HOME\} \{\"a\": 1\} \{name\} C:\\x"`,
      "unsetenv OLD",
    ]);
    expect(fixture.lines(app, pattern)).toEqual([
      "prepend-path -d {:} TOOLS {PREFIX/bin}",
      "prepend-path -d {:} PATH {PREFIX/bin}",
      "prepend-path -d {:} CMAKE_PREFIX_PATH {PREFIX}",
      "prepend-path -d {:} PATH {mpich/bin}",
    ]);
  });

  const tool = makeNode("tool", { r: [makeNode("perl")], l: [mpich], b: [makeNode("cmake")] });
  test.each([
    ["none", []],
    ["run", ["perl/1.0"]],
    ["direct", ["mpich/4.2", "perl/1.0"]],
    ["all", ["mpich/4.2", "perl/1.0", "zlib/1.3"]],
  ])("autoload and prerequisites: %s", async (selection, names) => {
    const all = { autoload: selection, prerequisites: selection };
    const fixture = await ModuleFixture.with([tool], { ...PLAIN, all });
    await fixture.refresh();
    expect(fixture.lines(tool, "depends-on|prereq")).toEqual([
      ...names.map((name) => `depends-on ${name}`),
      ...names.map((name) => `prereq ${name}`),
    ]);
  });

  test("include wins over exclude, and an excluded module is not loaded", async () => {
    const settings = { ...PLAIN, exclude: ["%gcc@12"], include: ["mpi", "my-app"] };
    const fixture = await ModuleFixture.with([app], settings);
    await fixture.refresh();
    expect(fixture.files()).toEqual(["gcc/12.2.0", "mpich/4.2", "my-app/2.0"]);
    expect(fixture.lines(mpich, "depends-on")).toEqual([]);
  });
});
