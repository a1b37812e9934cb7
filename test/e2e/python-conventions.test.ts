/* What recipes written for Spack rely on, beyond its documented API. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { interpreter, recipe } from "../python/support.ts";
import { sha256, tarGzOf } from "../support/archives.ts";
import { hasTools } from "../support/requirements.ts";
import { Sandbox } from "../support/sandbox.ts";

const nested = tarGzOf({ "top/1/file": "helo\n", "top/other": "" });
const NO_CODE = 'has_code = False\nversion("1")\n';
/** A recipe whose `install` writes the value of a Python expression into its prefix. */
const writing = (expression: string): string => `
def install(self, spec, prefix):
    mkdirp(prefix.bin, prefix.lib, prefix.lib64)
    with open(prefix.result, "w") as file:
        file.write(str(${expression}))`;

describe.runIf(hasTools("python3", "gcc", "patch"))("conventions of Python recipes", () => {
  const sandbox = new Sandbox();
  const archive = `version("1", url="file://${sandbox.path("nested.tgz")}", sha256="${sha256(nested)}")`;
  const packages = {
    mixed: `${recipe("Mixed", NO_CODE)}
class Mixin:
    def setup_build_environment(self, env):
        env.set("FROM_MIXIN", "yes")
class GenericBuilder(GenericBuilder, Mixin):
    def install(self, pkg, spec, prefix):
        with open(prefix.result, "w") as file:
            file.write(env["FROM_MIXIN"])`,
    moved: recipe(
      "Moved",
      `${archive}
patch("spelling.patch")
resource(name="inner", url="file://${sandbox.path("extra.c?get=25")}", sha256="${sha256("extra")}",
         expand=False, placement={"extra.c?get=25": "extra.c"})
def do_stage(self, mirror_only=False):
    super().do_stage(mirror_only)
    assert os.listdir(self.stage[1].source_path) == ["extra.c?get=25"]
    move(join_path(self.stage.source_path, "1", "file"), self.stage.source_path)
${writing('open("file").read() + open("extra.c").read()')}`,
      "Package",
      "import os",
    ),
    borrower: recipe(
      "Borrower",
      `${NO_CODE}depends_on("moved")
def read(self):
    self["moved"].do_stage()
    return open(join_path(self["moved"].stage.source_path, "file")).read()
${writing("self.read()")}`,
    ),
    placeholder: recipe(
      "Placeholder",
      'version("1")\n@property\ndef fetcher(self):\n    raise InstallError("Use the vendor\'s")',
    ),
    chooser: recipe(
      "Chooser",
      `version("1", url="file:///absent.tgz", sha256="00")
variant("own", default=False)
@property
def fetcher(self):
    make = Own if self.spec.satisfies("+own") else fs.from_kwargs
    return make(url="file://${sandbox.path("nested.tgz")}", sha256="${sha256(nested)}")
${writing('open("1/file").read()')}`,
      "Package",
      "import spack.fetch_strategy as fs\nclass Own(fs.URLFetchStrategy):\n    def fetch(self): pass",
    ),
    sitecc: recipe(
      "Sitecc",
      `${NO_CODE}provides("c")
cc = property(lambda self: self.prefix.linux.driver)
rpath_arg = "-Wl,-R,"
def install(self, spec, prefix):
    mkdirp(prefix.linux)
    with open(self.cc, "w") as file:
        file.write('#!/bin/sh\\necho "$@"')
    set_executable(self.cc)`,
    ),
    flagged: recipe(
      "Flagged",
      `${NO_CODE}depends_on("c", type="build")
def flag_handler(self, name, flags):
    return inject_flags(name, flags + ["-O3 -DA"] if name == "cflags" else flags)
${writing('[env[name] for name in ("SPACK_CFLAGS", "SPACK_CC_RPATH_ARG")] + env["SPACK_CC"].split("/")[-2:]')}`,
    ),
    stack: recipe(
      "Stack",
      `${NO_CODE}depends_on("internal", type=all)
def loaded(self):
    variables = {}
    environment_modifications_for_specs(self.spec).apply_modifications(variables)
    return variables["PATH"].split(":") + self.rpath[2:]
${writing('[re.sub(r".*/(\\w+)-1-\\w+", r"\\1", path) for path in self.loaded()]')}`,
      "House",
      "import re\nfrom spack_repo.common.house import House",
    ),
    internal: recipe(
      "Internal",
      `${NO_CODE}variant("calls", default=False)
def facts(self):
    if self.spec.satisfies("+calls"):
        fs.from_url("file:///")
    assert Version("12.2\\n") >= ver("4.9") > Version("4.8") > Version("")
    changes = EnvironmentModifications()
    changes.set("A", "1"), changes.prepend_path("B", "/b")
    assert [type(each) == PrependPath for each in changes.env_modifications] == [False, True]
    assert list(self.spec.traverse(direction="children")) == [self.spec]
    assert Spec.from_yaml(self.spec.to_yaml()) == self.spec
    renamed = self.spec.to_json().replace(self.spec.dag_hash(), "a" * 32)
    assert Spec.from_json(renamed) != self.spec and Spec.from_json(renamed).satisfies("@1~calls")
    assert list(spack.variant.DisjointSetsOfValues(("a",), ("b",))) == ["a", "b"]
    target = type(self.spec.target)("x86_64_v3")
    return [isinstance(self.version, GitVersion), sjson.load("[1]"), target.compilers["gcc"][0]]
${writing("self.facts()")}`,
      "Package",
      `import spack.compilers, spack.fetch_strategy as fs, spack.util.spack_json as sjson
from spack.version.version_types import GitVersion
from spack.util.environment import PrependPath
@fs.fetcher
class Fetcher(fs.OCIRegistryFetchStrategy): pass`,
    ),
    described: recipe(
      "Described",
      `${archive}
supplier = "Organization: Site"
build_system_class = "SitePackage"
variant("refused", default=False)
def do_fetch(self, mirror_only=False):
    if self.spec.satisfies("+refused"):
        raise InstallError("Not with this variant")
    super().do_fetch(mirror_only)
${writing('""')}`,
    ),
    first: recipe(
      "First",
      `${NO_CODE}depends_on("mixed")${writing('""')}
def setup_dependent_package(self, module, dependent_spec):
    module.tool = self.name`,
    ),
    second: recipe(
      "Second",
      `${NO_CODE}depends_on("mixed")${writing('""')}
def setup_dependent_package(self, module, dependent_spec):
    module.tool = self.name`,
    ),
    ordered: recipe(
      "Ordered",
      `${NO_CODE}depends_on("first")\ndepends_on("second")${writing("tool")}`,
    ),
    forgetful: recipe(
      "Forgetful",
      `${NO_CODE}archive_files = property(lambda self: [self.compiler.cxx])${writing('"built"')}`,
    ),
    vendor: recipe("Vendor", `${NO_CODE}external_prefix = "/opt/from-recipe"`),
    adapted: recipe(
      "Adapted",
      `${NO_CODE}${writing('"built"')}
def _post_buildcache_install_hook(self):
    filter_file("built", "adapted", self.prefix.result)`,
    ),
  };

  beforeAll(() => {
    sandbox.env.SPACK_PYTHON = interpreter;
    sandbox.write({
      ".spack/repos.yaml": `repos: {site: ${sandbox.path("spack_repo/site")}}`,
      ".spack/mirrors.yaml": `mirrors:: {sources: {url: ${sandbox.path("mirror")}, binary: false}}`,
      "nested.tgz": nested,
      "mirror/moved/inner-1": "extra",
      "spack_repo/site/repo.yaml": "repo: {namespace: site, api: v2.0}",
      "spack_repo/site/packages/moved/spelling.patch":
        "--- a/file\n+++ b/file\n@@ -1 +1 @@\n-helo\n+hello\n",
      "spack_repo/common/house.py": "from spack.package import *\nclass House(Package): pass\n",
    });
    for (const [name, text] of Object.entries(packages))
      sandbox.write({ [`spack_repo/site/packages/${name}/package.py`]: text });
  });
  afterAll(() => sandbox.remove());

  async function resultOf(name: string, ...more: string[]): Promise<string> {
    const { packages } = JSON.parse(await sandbox.tspack("install", "--json", name, ...more));
    return readFileSync(join(packages.at(-1).prefix, "result"), "utf8");
  }
  const failureOf = async (...spec: string[]) =>
    (await sandbox.attempt(["install", ...spec])).stderr;

  it("runs the hook of a mixin that follows the standard builder", async () => {
    expect(await resultOf("mixed")).toBe("yes");
  });

  it("runs do_stage before the patches, and keeps the query in a download's name", async () => {
    expect(await resultOf("moved")).toBe("hello\nextra");
  });

  it("lets do_fetch refuse a spec", async () => {
    expect(await failureOf("described+refused")).toContain("Not with this variant");
  });

  it("shows the kind of package and the supplier that a recipe names", async () => {
    expect(await sandbox.tspack("info", "described")).toMatch(/^SitePackage: +described/);
    await sandbox.tspack("install", "described");
    const prefix = await sandbox.tspack("location", "-i", "described");
    const sbom = JSON.parse(readFileSync(join(prefix, ".spack/sbom/spdx-2.3.json"), "utf8"));
    expect(sbom.packages[0].supplier).toBe("Organization: Site");
  });

  it("stages a dependency's sources on request", async () => {
    expect(await resultOf("borrower")).toBe("helo\n");
  });

  it("takes a global from the dependency that comes first on the search paths", async () => {
    expect(await resultOf("ordered")).toBe("first");
  });

  it("does without a builder's setting that needs a compiler which the recipe lacks", async () => {
    expect(await resultOf("forgetful")).toBe("built");
    expect(await sandbox.tspack("logs", "forgetful")).toContain("its archive_files is not used");
  });

  it("shows the advice of a placeholder", async () => {
    expect(await failureOf("placeholder")).toContain("Use the vendor's");
  });

  it("fetches what a recipe's fetcher names, and refuses one with code of its own", async () => {
    expect(await resultOf("chooser")).toBe("helo\n");
    expect(await failureOf("chooser+own")).toContain("tspack cannot run the fetcher of chooser");
  });

  it("asks a compiler's recipe for its driver, and splits a handler's flags", async () => {
    await sandbox.tspack("install", "sitecc");
    expect(await resultOf("flagged", "%sitecc")).toBe("['-O3 -DA', '-Wl,-R,', 'linux', 'driver']");
  });

  it("gives what loading would change, to a recipe that imports from beside its repository", async () => {
    expect(await resultOf("stack")).toBe(
      "['stack/bin', 'internal/bin', 'internal/lib', 'internal/lib64']",
    );
  });

  it("imports Spack's internals, and fails only where a missing one is called", async () => {
    expect(await resultOf("internal")).toBe(
      "[False, [1], {'versions': '11.1:', 'flags': '-march=x86-64-v3 -mtune=generic', 'name': 'x86-64-v3'}]",
    );
    expect(await failureOf("internal+calls")).toContain(
      "tspack does not provide spack.fetch_strategy.from_url",
    );
  });

  it("asks the recipe where an external with only a module lies", async () => {
    const external = "packages:vendor:externals:[{spec: vendor@1, modules: [vendor/1]}]";
    const { spec } = JSON.parse(await sandbox.tspack("-c", external, "spec", "--json", "vendor"));
    expect(spec.nodes[0].external.path).toBe("/opt/from-recipe");
  });

  it("lets a recipe adapt a binary from a build cache", async () => {
    expect(await resultOf("adapted")).toBe("built");
    await sandbox.tspack("mirror", "add", "--unsigned", "binaries", sandbox.path("binaries"));
    await sandbox.tspack("buildcache", "push", "binaries", "adapted");
    await sandbox.tspack("uninstall", "-y", "adapted");
    expect(await resultOf("adapted")).toBe("adapted");
  });
});
