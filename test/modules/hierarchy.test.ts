import { dirname, relative } from "node:path";
import { expect, test } from "vitest";
import { unreachableFolders } from "../../src/modules/unreachable.ts";
import { Version } from "../../src/spec/version.ts";
import { built, gcc, llvm, ModuleFixture } from "../support/module-fixture.ts";

const SETTINGS = { hash_length: 0, core_compilers: ["gcc@12"], hierarchy: ["mpi", "lapack"] };
const folderFor = (node) => `${node.name}/${node.version}-${node.hash.slice(0, 7)}`;
const mpich = built("mpich", { c: llvm });
const openblas = built("openblas", { c: llvm });
const solver = built("solver", { c: llvm }, [mpich, openblas]);
const [MPICH, OPENBLAS] = [mpich, openblas].map(folderFor);

async function folderOf(node, settings = {}) {
  const fixture = await ModuleFixture.with([node], { ...SETTINGS, ...settings });
  return relative(fixture.root("lmod"), dirname(dirname(fixture.moduleOf(node, "lmod").path)));
}

test.each([
  ["built by a core compiler", built("zlib"), {}, "Core"],
  ["a compiler from outside", llvm, {}, "Core"],
  ["built by another compiler", mpich, {}, "llvm/14.0.6"],
  ["core by its older name", mpich, { core_compilers: ["clang@14"] }, "Core"],
  ["by a system compiler, with none configured", built("zlib"), { core_compilers: [] }, "Core"],
  ["by another, with none configured", mpich, { core_compilers: [] }, "llvm/14.0.6"],
  ["needing two virtuals", solver, {}, `${MPICH}/${OPENBLAS}/llvm/14.0.6`],
  ["with the compiler first", solver, { hierarchy: ["compiler", "mpi"] }, `llvm/14.0.6/${MPICH}`],
  ["in core_specs", solver, { core_specs: ["solver"] }, "Core"],
  ["filtered", solver, { filter_hierarchy_specs: { solver: ["mpi"] } }, `${OPENBLAS}/llvm/14.0.6`],
  ["compiling nothing", built("script", {}, [built("zlib", { c: llvm })]), {}, "llvm/14.0.6"],
  ["only Fortran", built("flib", { fortran: llvm }), {}, "llvm/14.0.6"],
  [
    "only Fortran, over core C",
    built("flib", { fortran: llvm }, [built("zlib")]),
    {},
    "llvm/14.0.6",
  ],
  [
    "from before compilers were packages",
    built("old", {}, [], { legacyCompiler: { name: "clang", version: Version.parse("9") } }),
    {},
    "llvm/9",
  ],
])("the folder of a package %s", async (_, node, settings, folder) => {
  expect(await folderOf(node, settings)).toBe(folder);
});

test("a provider unlocks the folders that it shares only when the other is loaded", async () => {
  const fixture = await ModuleFixture.with([solver], SETTINGS);
  await fixture.refresh("lmod");
  expect(fixture.lines(llvm, "family|.*MODULEPATH", "lmod")).toEqual([
    'family("compiler")',
    'prepend_path("MODULEPATH", "ROOT/llvm/14.0.6")',
  ]);
  expect(fixture.lines(openblas, "family|if|.*MODULEPATH", "lmod")).toEqual([
    'family("lapack")',
    `prepend_path("MODULEPATH", "ROOT/${OPENBLAS}/llvm/14.0.6")`,
    "if mpi_name then",
    `  prepend_path("MODULEPATH", pathJoin("ROOT", mpi_name, mpi_version, "${OPENBLAS}", "llvm/14.0.6"))`,
  ]);
});

test("a provider of two virtuals unlocks each and both", async () => {
  const mkl = built("mkl");
  const fixture = await ModuleFixture.with([built("solver", { c: gcc }, [mkl])], SETTINGS);
  await fixture.refresh("lmod");
  const both = `${folderFor(mkl)}/${folderFor(mkl)}/Core`;
  expect(fixture.files("lmod")).toContain(`${both}/solver/1.0.lua`);
  expect(fixture.lines(mkl, ".*MODULEPATH", "lmod")).toEqual([
    `prepend_path("MODULEPATH", "ROOT/${folderFor(mkl)}/Core")`,
    `prepend_path("MODULEPATH", "ROOT/${both}")`,
  ]);
});

test("an implicit provider stays visible, since it unlocks others", async () => {
  const fixture = await ModuleFixture.with([solver], {
    ...SETTINGS,
    hierarchy: ["mpi"],
    hide_implicits: true,
  });
  const hidden = [llvm, mpich, openblas, solver].filter(
    (x) => fixture.moduleOf(x, "lmod").isHidden,
  );
  expect(hidden).toEqual([openblas]);
});

test("a module loads a provider before what that unlocks, and never what it cannot reach", async () => {
  const hdf5 = built("hdf5", { c: llvm }, [mpich]);
  const filtered = built("filtered", { c: llvm }, [hdf5, mpich]);
  const core = built("core", { c: gcc }, [built("zlib", { c: llvm })]);
  const settings = { ...SETTINGS, filter_hierarchy_specs: { filtered: ["mpi"] } };
  const fixture = await ModuleFixture.with([filtered, core], settings);
  await fixture.refresh("lmod");
  expect(fixture.lines(filtered, "depends_on", "lmod")).toEqual([
    'depends_on("mpich/1.0")',
    'depends_on("hdf5/1.0")',
  ]);
  expect(fixture.lines(core, "depends_on", "lmod")).toEqual([]);
  expect(fixture.warnings).toEqual([
    "The module of core leaves out zlib/1.0, which it cannot reach in llvm/14.0.6.",
  ]);
});

test("a folder that nothing unlocks is reported", async () => {
  const stranded = built("stranded", { c: gcc }, [mpich]);
  const fixture = await ModuleFixture.with([solver, stranded], SETTINGS);
  const { layout } = fixture.open("lmod");
  const modules = fixture.store.records().map(({ spec }) => layout.moduleOf(spec)!);
  expect(unreachableFolders(layout, modules)).toEqual([
    expect.stringContaining(`unlocks ${MPICH}/Core,`),
  ]);
});

test("a module does not load a compiler that would replace its own", async () => {
  const app = built("app", { c: gcc }, [llvm]);
  const loadsOf = async (core_compilers: string[]) => {
    const fixture = await ModuleFixture.with([app], { ...SETTINGS, core_compilers });
    await fixture.refresh("lmod");
    return fixture.lines(app, "depends_on", "lmod");
  };
  expect(await loadsOf(["gcc@4"])).toEqual([]);
  expect(await loadsOf(["gcc@12"])).toEqual(['depends_on("llvm/14.0.6")']);
});
