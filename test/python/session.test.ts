import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { pythonLanguage } from "../../src/repo/python/language.ts";
import { ConcreteSpec } from "../../src/spec/concrete-spec.ts";
import { Version } from "../../src/spec/version.ts";
import { hasTools } from "../support/requirements.ts";
import { makeScratch, removeScratch, writeFiles } from "../support/scratch.ts";
import { recipe, repositoryAt, settingFor } from "./support.ts";

const BUILD_SYSTEM = `from spack.package import *

class StepPackage(PackageBase):
    build_system("step")

@register_builder("step")
class StepBuilder(BuilderWithDefaults):
    phases = ("prepare", "install")
    package_methods = ("arguments",)
    package_attributes = ("folder", "build_directory")
    folder = "standard"
    def arguments(self):
        return [self.folder]
    def prepare(self, pkg, spec, prefix):
        print("prepare", *self.arguments())
    def install(self, pkg, spec, prefix):
        print("install")
    @run_after("prepare")
    def note(self):
        print("builder's callback")
`;
const SYSTEM = "from spack_repo.test.step import StepPackage, StepBuilder as Standard";

const packages = {
  app: recipe(
    "App",
    `
    variant("fast", default=True)
    folder = "own"
    build_directory = "objects"
    pkg = "left over from a loop"
    @run_after("install")
    @on_package_attributes(run_tests=False)
    def guarded(self):
        print("guarded")
    def arguments(self):
        return super().arguments() + [greeting, self.spec["mpi"].mpicc]
    @when("~fast")
    def install(self, spec, prefix):
        print("never")
    @when("@1:")
    def prepare(self, spec, prefix):
        env["CARRIED"] = "over"
        super().prepare(spec, prefix)
    @run_after("prepare", when="+fast")
    def note(self):
        print("package's callback", env["CARRIED"])
    @run_after("install")
    @on_package_attributes(run_tests=True)
    def check(self):
        print("never")
    @when("@9")
    def setup_build_environment(self, env):
        env.set("NEVER", "1")
    def flag_handler(self, name, flags):
        return (None, flags + ["-own"], None)
    def setup_run_environment(self, env):
        spec = self.spec
        facts = [
            spec["mpi:cxx"].libs.link_flags, spec["impl"].libs.link_flags, spec["native"].libs[0],
            "^impl@2" in spec, "mpi" in spec, "+slow" in spec, spec.variants["kinds"].value,
            spec.version.up_to(2).underscored, spec.version < Version("1.10"),
            spec.target >= "x86_64_v2", "avx2" in spec.target, spec.format("{name}-{version}"),
            [each.name for each in spec.traverse(order="post")],
        ]
        env.set("FACTS", " | ".join(map(str, facts)))
        env.prepend_path("PATH", self.prefix.bin)
    def add_files_to_view(self, view, merge_map, skip_if_exists=True):
        for source, target in merge_map.items():
            if target.endswith("script"):
                with open(target, "w") as script:
                    script.write(view.get_projection_for_spec(self.spec))
            else:
                view.link(source, target)
    def test_parts(self):
        with test_part(self, "first", purpose="fails"):
            assert False, "wrong"
        with test_part(self, "second", purpose="still runs"):
            pass
    def test_skipped(self):
        raise SkipTest("not here")`,
    "StepPackage",
    SYSTEM,
  ),
  impl:
    recipe(
      "Impl",
      `
      libs = LibraryList("/lib/libimpl.so")
      @property
      def mpi_libs(self):
          return LibraryList(["/lib/libmpi_%s.so" % p for p in self.spec.last_query.extra_parameters])
      def setup_dependent_package(self, module, dependent_spec):
          module.greeting = "hello-" + dependent_spec.name
          self.spec.mpicc = "mpicc"
      def setup_run_environment(self, env):
          self.helper()
      def helper(self):
          return {}["absent"]`,
      "StepPackage",
      SYSTEM,
    ) +
    `class StepBuilder(Standard):
    phases = ("only",)
    def setup_dependent_build_environment(self, env, dependent_spec):
        env.append_flags("FOR", dependent_spec.name)
`,
  binary: recipe(
    "Binary",
    `
    def setup_run_environment(self, env):
        import os
        library = join_path(os.path.dirname(__file__), "liba.so")
        flags = "-shared -Wl,-soname,liba.so.1,-rpath,/x,--no-as-needed -lm".split()
        Executable("/usr/bin/cc")("-xc", "/dev/null", "-o", library, *flags, extra_env={"PATH": "/usr/bin"})
        with open(library, "rb+") as file:
            before = parse_elf(file, dynamic_section=True)
            delete_rpath(library)
            delete_needed_from_elf(file, before, b"libm.so.6")
            both = [before, parse_elf(file)]
        env.set("FACTS", str([(e.dt_soname_str, e.dt_rpath_str, e.dt_needed_strs) for e in both]))`,
  ),
  boot: recipe(
    "Boot",
    `
    def setup_run_environment(self, env):
        env.set("BUILT_WITH", self.spec["boot"].version)`,
  ),
  fetched: recipe(
    "Fetched",
    `
    url = "file:///archives/1.0/fetched-1.0.tar.gz"
    git = "file:///fetched.git"
    version("main", branch="main", submodules=True)
    version("3", url="file:///other.sh", sha256="cc", expand=False)
    version("2.1", "${"d".repeat(32)}")
    version("0.5", svn="file:///svn", revision=7)
    version("0.4", cvs="/cvs%module=a", date="2021-04-22", no_cache=True)
    resource(name="data", url="file:///data.zip", sha256="ee", destination="extra", when="@3")
    patch("file:///fix.gz", sha256="ff", archive_sha256="99", level=2, when="@3")`,
  ),
};

function node(name, version, fields = {}) {
  const machine = { platform: "linux", os: "debian12", target: "x86_64_v3" };
  const identity = { name, namespace: "test", version: Version.parse(version) };
  return ConcreteSpec.create({ ...identity, ...machine, ...fields });
}

describe.runIf(hasTools("python3"))("a session of Python recipes", () => {
  const root = makeScratch();
  const repository = repositoryAt(join(root, "spack_repo/test"), "test");
  const variants = (more = {}) => new Map(Object.entries({ build_system: "step", ...more }));
  const impl = node("impl", "2", { variants: variants() });
  const app = node("app", "1.9.3", {
    variants: variants({ fast: true, kinds: ["b", "a"] }),
    edges: [
      { spec: impl, types: ["build", "link"], virtuals: ["mpi"] },
      { spec: node("native", "1"), types: ["link"], virtuals: [] },
    ],
  });
  const fetched = Object.fromEntries(
    ["main", "3", "2.1", "2.2", "0.5", "0.4", "git.topic=2.1"].map((version) => [
      version,
      node("fetched", version, { patches: version === "3" ? ["ff"] : [] }),
    ]),
  );
  const binary = node("binary", "1");
  const boot = node("boot", "2", {
    edges: [{ spec: node("boot", "1"), types: ["build"], virtuals: [] }],
  });
  let session;
  let log = "";
  const logged = (text) => expect.poll(() => log).toContain(text);

  beforeAll(() => {
    writeFiles(repository.root, { "step.py": BUILD_SYSTEM });
    for (const [name, text] of Object.entries(packages)) {
      writeFiles(repository.packagesDirectory, { [`${name}/package.py`]: text });
    }
    const setting = settingFor([repository], join(root, "cache"), expect.fail);
    const folders = { stageDirectory: root, sourceDirectory: root };
    session = pythonLanguage(setting).openSession(
      {
        roots: [app, binary, boot, ...Object.values(fetched)],
        prefixOf: ({ name }) => join(root, "store", name),
        variables: {},
        build: { ...folders, jobs: 2, runTests: false, log: (output) => (log += output) },
      },
      {
        recipeOf: ({ name }) => setting.recipeNamed(name),
        // A recipe in another language, which in turn asks one in Python.
        behaviourOf: async () => ({ libs: async () => (await session.behaviourOf(impl)).libs() }),
      },
    );
  });
  afterAll(async () => {
    await session.close();
    removeScratch(root);
  });

  it("joins a package's methods with the standard builder's", async () => {
    const behaviour = await session.behaviourOf(app);
    expect(await behaviour.environment({ kind: "build" })).toEqual([]);
    for (const phase of ["patch", ...(await behaviour.phases())])
      await behaviour.runPhase(phase, {});
    await logged(
      "prepare own hello-app mpicc\npackage's callback over\nbuilder's callback\ninstall\nguarded\n",
    );
    expect(log).not.toContain("never");
  });

  it.runIf(hasTools("/usr/bin/cc"))(
    "reads and edits the dynamic section of a library",
    async () => {
      const [facts] = await (await session.behaviourOf(binary)).environment({ kind: "run" });
      expect(facts.value).toBe(
        "[(b'liba.so.1', b'/x', [b'libm.so.6', b'libc.so.6']), (b'liba.so.1', None, [b'libc.so.6'])]",
      );
    },
  );

  it("says where a recipe builds", async () => {
    expect(await (await session.behaviourOf(app)).buildDirectory()).toBe(join(root, "objects"));
  });

  it("uses a recipe's own builder", async () => {
    const behaviour = await session.behaviourOf(impl);
    expect(await behaviour.phases()).toEqual(["only"]);
    expect(await behaviour.environment({ kind: "dependentBuild", dependent: app })).toEqual([
      { action: "appendFlags", name: "FOR", value: "app", separator: " " },
    ]);
  });

  it("answers questions about specs, versions and dependencies in either language", async () => {
    const [facts, path] = await (await session.behaviourOf(app)).environment({ kind: "run" });
    expect(facts.value.split(" | ")).toEqual([
      ...["-lmpi_cxx", "-limpl", "/lib/libimpl.so", "True", "True", "False", "('a', 'b')"],
      ...["1_9", "True", "True", "True", "app-1.9.3", "['impl', 'native', 'app']"],
    ]);
    expect(path).toMatchObject({ action: "prependPath", value: join(root, "store/app/bin") });
  });

  it("finds a build tool of a package's own name before the package", async () => {
    const [change] = await (await session.behaviourOf(boot)).environment({ kind: "run" });
    expect(change.value).toBe("1");
  });

  it("routes flags through the handler", async () => {
    const routed = await (await session.behaviourOf(app)).routeFlags("cflags", ["-g"]);
    expect(routed).toEqual({ injected: [], environment: ["-g", "-own"], buildSystem: [] });
  });

  it("shows an exception with the recipe's lines and none of the host's", async () => {
    const error = await (
      await session.behaviourOf(impl)
    )
      .environment({ kind: "run" })
      .catch((e) => e);
    const file = join(repository.packagesDirectory, "impl/package.py");
    expect(error.source).toEqual({ file, line: 15 });
    expect(readFileSync(file, "utf8").split("\n")[14]).toContain("absent");
    expect(error.message).toMatch(/^KeyError: 'absent'\n[^]*>> +15 +return \{\}\["absent"\]/);
    expect(error.message).toContain(`${file}:13, in setup_run_environment`);
    expect(error.message).not.toContain("tspack_host");
  });

  it("runs every part of a test, and fails if one does", async () => {
    const behaviour = await session.behaviourOf(app);
    expect(await behaviour.tests()).toEqual(["test_parts", "test_skipped"]);
    await expect(behaviour.runTest("test_parts", {})).rejects.toThrow("AssertionError: wrong");
    await logged("PASSED: second");
    expect(await behaviour.runTest("test_skipped", {})).toBe("skipped");
  });

  it("lets a recipe write some of its files in a view, and returns the rest", async () => {
    const view = { root: "/view", linkType: "symlink", projections: {} };
    const files = { [join(root, "script")]: "/app/script", [join(root, "data")]: "/app/data" };
    const left = await (await session.behaviourOf(app)).addToView(view, files);
    expect(left).toEqual({ [join(root, "data")]: "/app/data" });
    expect(readFileSync(join(root, "script"), "utf8")).toBe("/view");
  });

  const download = (url, more = {}) => ({ kind: "url", urls: [url], expand: true, ...more });
  const md5 = { checksum: { algorithm: "md5", digest: "d".repeat(32) } };
  it.each([
    ["2.1", download("file:///archives/2.1/fetched-2.1.tar.gz", md5)],
    ["2.2", download("file:///archives/2.2/fetched-2.2.tar.gz")],
    ["main", { kind: "git", url: "file:///fetched.git", branch: "main", submodules: true }],
    ["git.topic=2.1", { kind: "git", url: "file:///fetched.git", tag: "topic" }],
    ["0.5", { kind: "svn", url: "file:///svn", revision: "7" }],
    ["0.4", { kind: "cvs", url: "/cvs%module=a", date: "2021-04-22", noCache: true }],
  ])("finds the sources of version %s", async (version, main) => {
    const plan = await (await session.behaviourOf(fetched[version])).sources();
    expect(plan).toEqual({ main, resources: [], patches: [] });
  });

  it("lists the resources and patches that apply", async () => {
    expect(await (await session.behaviourOf(fetched[3])).sources()).toMatchObject({
      main: { urls: ["file:///other.sh"], expand: false },
      resources: [{ name: "data", destination: "extra", source: { urls: ["file:///data.zip"] } }],
      patches: [{ sha256: "ff", level: 2, origin: { checksum: { digest: "99" }, expand: true } }],
    });
  });
});
