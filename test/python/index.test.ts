import { readdirSync } from "node:fs";
import { ConcreteSpec, type ConcreteEdge } from "../../src/spec/concrete-spec.ts";
import { Version } from "../../src/spec/version.ts";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { pythonLanguage } from "../../src/repo/python/language.ts";
import { hasTools } from "../support/requirements.ts";
import { makeScratch, removeScratch, writeFiles } from "../support/scratch.ts";
import { indexAll, recipe, recipesIn, repositoryAt, settingFor } from "./support.ts";

const BUILD_SYSTEM = `from spack.package import *

class ScriptPackage(PackageBase):
    build_system("script")
    with when("build_system=script"):
        depends_on("shell", type="build")
`;
const IMPORT_SYSTEM = "from spack_repo.builtin.build_systems.script import ScriptPackage";

const packages = {
  rich: recipe(
    "Rich",
    `
    """Does many
    things."""
    maintainers("b", "a")
    version("2.0", sha256="aa", preferred=True)
    version("1.10", tag="v1.10", deprecated=True)
    variant("mpi", default=False, description="Use MPI")
    variant("std", default="11", values=("11", conditional("17", when="@2:")))
    variant("io", values=any_combination_of("a", "b"))
    variant("size", default="1", values=int)
    with when("@2:"), default_args(type="run"):
        depends_on("zlib@1.2:", when="+mpi")
        depends_on("zlib+pic", when="+mpi", type="link")
        depends_on("never", when="@1")
    depends_on("lib", patches=[patch("fix.patch", when="@3"), "fix.patch"])
    extends("python")
    provides("blas", "lapack@3")
    conflicts("%clang", msg="no clang")
    requires("+mpi", "std=17", policy="any_of", when=False)
    patch("fix.patch", when="@1")
    print("chatter must not disturb the protocol")`,
    "ScriptPackage",
    IMPORT_SYSTEM,
  ),
  _7up: recipe("_7up", `version("3")\n`, "Rich", "from ..rich.package import Rich"),
  compiler: recipe(
    "Compiler",
    `
    executables = ["^kcc$"]
    @classmethod
    def determine_version(cls, exe):
        return Executable(exe)("--version", output=str).strip()
    @classmethod
    def determine_variants(cls, exes, version):
        return "+fast" if Version(version) > Version("1.9") else "", {"compilers": {"c": exes[0]}}
    @classmethod
    def runtime_constraints(cls, *, spec, pkg):
        pkg("*").depends_on(f"rt@{spec.version}:", when=f"%{spec.name}@{spec.versions}", type="link", description="")
        if spec.satisfies("%base"):
            pkg("rt").requires(f"@{spec['base'].version}", when=f"%compiler/{spec.dag_hash()}")`,
  ),
  bad_syntax: recipe("BadSyntax", `version("1"\n`),
  bad_name: recipe("BadName", `version("1")\ndepend_on("zlib")`),
  bad_spec: recipe("BadSpec", `version("1")\ndepends_on("zlib@@")`),
  bad_patch: recipe("BadPatch", `version("1")\npatch("absent.patch")`),
  bad_class: recipe("Other", `version("1")`),
  bad_exit: recipe("BadExit", `import os; os._exit(3)`),
};

describe.runIf(hasTools("python3"))("indexing Python recipes", () => {
  const root = makeScratch();
  const builtin = repositoryAt(join(root, "new/spack_repo/builtin"), "builtin");
  const site = repositoryAt(join(root, "old"), "site", 1);
  const pathOf = (folder: string) => join(builtin.packagesDirectory, folder, "package.py");
  const system = join(builtin.root, "build_systems/script.py");
  let language, results;

  beforeAll(async () => {
    writeFiles(builtin.root, {
      ...Object.fromEntries(
        Object.entries(packages).map(([k, v]) => [`packages/${k}/package.py`, v]),
      ),
      "packages/rich/fix.patch": "",
      "build_systems/script.py": BUILD_SYSTEM,
      "build_systems/_package_api_v1.py": IMPORT_SYSTEM,
    });
    writeFiles(site.packagesDirectory, {
      "old-tool/package.py": `import spack.version\nfrom spack import *\nimport llnl.util.tty as tty\nfrom spack.util.executable import which\nclass OldTool(ScriptPackage):\n    version("1")\n`,
      "old-child/package.py": recipe(
        "OldChild",
        `version("4")`,
        "Rich",
        "from spack.pkg.builtin.rich import Rich",
      ),
    });
    language = pythonLanguage(settingFor([site, builtin], join(root, "cache"), expect.fail));
    results = await indexAll(language, [site, builtin].flatMap(recipesIn));
  });
  afterAll(() => removeScratch(root));

  it("records each directive with its condition and line", () => {
    const sha256 = expect.stringMatching(/^e3b0c442/);
    const types = ["link", "run"];
    expect(results.rich.metadata).toMatchObject({
      description: "Does many things.",
      maintainers: ["a", "b"],
      files: [pathOf("rich"), system],
      versions: [
        { version: "2.0", sha256: "aa", preferred: true, line: 8 },
        { version: "1.10", tag: "v1.10", deprecated: true, line: 9 },
      ],
      variants: [
        { name: "build_system", default: "script", file: 1, line: 4 },
        { name: "mpi", default: false, values: [true, false] },
        { name: "std", values: ["11", "17"], conditionalValues: [{ value: "17", when: "@2:" }] },
        { name: "io", default: "none", multi: true, disjointSets: [["none"], ["a", "b"]] },
        { name: "size", values: null },
      ],
      dependencies: [
        { spec: "shell", when: "build_system=script", file: 1, line: 6 },
        { spec: "zlib@1.2:", when: "@2:+mpi", types, line: 15 },
        { spec: "zlib+pic", when: "@2:+mpi", types, line: 16 },
        { spec: "lib", patches: [{ when: "@3", sha256 }, { when: "" }] },
        { spec: "python", types: ["build", "run"] },
        { spec: "python-venv" },
      ],
      providedTogether: [{ virtuals: ["blas", "lapack"] }],
      conflicts: [{ spec: "%clang", message: "no clang" }],
      requires: [],
      patches: [{ when: "@1", sha256, line: 23 }],
    });
  });

  it.each(["7up", "old-child"])("lets %s inherit, and notes what it was read from", (name) => {
    const { metadata, inputs } = results[name];
    expect(metadata.versions.slice(0, 2).map(({ version }) => version)).toEqual(["2.0", "1.10"]);
    expect(metadata.files[metadata.patches[0].file]).toBe(pathOf("rich"));
    const patch = join(builtin.packagesDirectory, "rich/fix.patch");
    expect(inputs).toEqual(expect.arrayContaining([pathOf("rich"), system, patch]));
    expect(inputs).not.toContain(pathOf("compiler"));
  });

  it("gives recipes of API 1 the build systems and the old modules", () => {
    expect(results["old-tool"].metadata.dependencies).toMatchObject([{ spec: "shell" }]);
  });

  it.each([
    ["bad_syntax", /SyntaxError/, expect.any(Number)],
    ["bad_name", /NameError: name 'depend_on'/, 6],
    ["bad_spec", /zlib@@/, 6],
    ["bad_patch", /absent.patch does not exist/, 6],
    ["bad_class", /must define a class named BadClass/, 1],
    ["bad_exit", /status 3/, 1],
  ])("reports %s with its file and line", (folder, message, line) => {
    expect(results[folder.replace("_", "-")].error).toEqual({
      message: expect.stringMatching(message),
      source: { file: pathOf(folder), line },
    });
  });

  it("hashes a recipe without its comments and versions, but with the lines of its strings", async () => {
    const hashOf = async (comment: string, version: string, macro: string) => {
      const other = repositoryAt(join(root, `${comment}${version}${macro}`), "other", 1);
      const body = `# ${comment}\nversion("${version}")\nheader = """\n#define ${macro}\n"""`;
      writeFiles(other.packagesDirectory, { "a/package.py": recipe("A", body) });
      const reader = pythonLanguage(settingFor([other], join(root, "cache"), expect.fail));
      return (await indexAll(reader, recipesIn(other))).a.metadata.contentHash;
    };
    const first = await hashOf("one", "1", "A");
    // Lockfiles hold hashes that were made of it.
    expect(first).toMatchInlineSnapshot(
      `"8aa4f015c7431a96d5529f7ce3160e16422c93062838d1cd8cb4dfb51337d8a2"`,
    );
    expect(await hashOf("two", "2", "A")).toBe(first);
    expect(await hashOf("one", "1", "B")).not.toBe(first);
  });

  it("asks a variant's function about a value", async () => {
    const accepts = (value) => language.acceptsValue(results.rich.file, "size", value);
    expect(await Promise.all(["0", "big"].map(accepts))).toEqual([true, false]);
  });

  it("records a compiler's rules, which see its dependencies", async () => {
    const node = (name: string, version: string, edges: ConcreteEdge[] = []) =>
      ConcreteSpec.create({
        ...{ name, namespace: "test", version: Version.parse(version), edges },
        ...{ platform: "linux", os: "debian12", target: "x86_64" },
      });
    const compiler = node("compiler", "1.10", [
      { spec: node("base", "2"), types: ["build"], virtuals: [] },
    ]);
    expect(await language.runtimeRules(results.compiler.file, compiler)).toEqual([
      { kind: "dependency", spec: "rt@1.10:", when: "%compiler@=1.10", type: "link" },
      { kind: "requirement", package: "rt", spec: "@2", when: `%compiler/${compiler.hash}` },
    ]);
  });

  it("detects installations, and passes over a program that fails", async () => {
    writeFiles(root, { "a/bin/kcc": "#!/bin/sh\necho 1.10", "b/bin/kcc": "#!/bin/sh\nexit 1" });
    const paths = [join(root, "a/bin/kcc"), join(root, "b/bin/kcc")];
    expect(results.compiler.metadata.tags).toEqual(["detectable"]);
    expect(await language.detect([{ file: results.compiler.file, paths }])).toEqual([
      {
        spec: "compiler@1.10+fast",
        prefix: join(root, "a"),
        extraAttributes: { compilers: { c: paths[0] } },
      },
    ]);
  });

  it("writes nothing into a repository", () => {
    const names = [builtin, site].flatMap((each) => readdirSync(each.root, { recursive: true }));
    expect(names.filter((name) => /pyc/.test(String(name)))).toEqual([]);
  });

  it("says what to do when there is no interpreter", async () => {
    const setting = { ...settingFor([site], root, expect.fail), variables: { PATH: root } };
    await expect(indexAll(pythonLanguage(setting), recipesIn(site))).rejects.toThrow(
      /need python3/,
    );
  });
});
