import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { interpreter, recipe } from "../python/support.ts";
import { sha256, tarGzOf } from "../support/archives.ts";
import { hasTools } from "../support/requirements.ts";
import { Sandbox } from "../support/sandbox.ts";

const greet = tarGzOf({
  "greet-1.1/greet.c": 'const char *greet(void) { return "helo" EXTRA; }\n',
  "greet-1.1/greet.h": "const char *greet(void);\n",
  "greet-1.1/Makefile":
    "libgreet.so: greet.c\n\t$(CC) -shared -fPIC -o $@ $<\ncheck:\n\ttouch checked\n",
});
const app = tarGzOf({
  "app/app.c": "#include <greet.h>\n#include <stdio.h>\nint main(void) { puts(greet()); }\n",
});
const PATCH = `--- a/greet.c\n+++ b/greet.c\n@@ -1 +1 @@
-const char *greet(void) { return "helo" EXTRA; }
+const char *greet(void) { return "hello" EXTRA; }\n`;

describe.runIf(hasTools("python3", "gcc", "make", "patch"))("building from Python recipes", () => {
  const sandbox = new Sandbox();
  const url = (name) => `file://${sandbox.path("archives", name)}`;
  const packages = {
    greet: recipe(
      "Greet",
      `
      url = "${url("greet-1.0.tar.gz")}"
      version("1.1", sha256="${sha256(greet)}")
      depends_on("c", type="build")
      patch("spelling.patch")
      resource(name="notes", url="${url("notes.txt")}", sha256="${sha256("notes")}", expand=False, placement="doc")
      filter_compiler_wrappers("greet-config", relative_root="bin")
      sanity_check_is_file = ["lib/libgreet.so"]
      def flag_handler(self, name, flags):
          return inject_flags(name, flags + ['-DEXTRA="!"'] if name == "cflags" else flags)
      def install(self, spec, prefix):
          make()
          mkdirp(prefix.lib, prefix.include, prefix.bin)
          install("*.so", prefix.lib)
          install("*.h", prefix.include)
          install_tree("doc", prefix.share.doc)
          with open(prefix.bin.join("greet-config"), "w") as config:
              config.write(spack_cc)
      @run_after("install")
      @on_package_attributes(run_tests=True)
      def check(self):
          self._if_make_target_execute("absent")
          self._if_make_target_execute("check")
          install("checked", self.prefix)`,
    ),
    "greet-app": recipe(
      "GreetApp",
      `
      version("1", url="${url("app.tgz")}", sha256="${sha256(app)}")
      depends_on("c", type="build")
      depends_on("greet")
      def install(self, spec, prefix):
          mkdirp(prefix.bin)
          Executable(spack_cc)("app.c", "-o", prefix.bin.app, spec["greet"].libs.link_flags)
          cache_extra_test_sources(self, "app.c")
      def setup_run_environment(self, env):
          env.extend(EnvironmentModifications.from_sourcing_file(join_path(self.package_dir, "vars.sh"), "given"))
      def test_output(self):
          """the program greets"""
          assert os.path.exists(self.test_suite.current_test_cache_dir.join("app.c"))
          check_outputs("hello!", which("app")(output=str))`,
      "Package",
      "import os",
    ),
    failing: recipe(
      "Failing",
      `
      has_code = False
      version("1")
      variant("parts", default="a", values=("a", "b"), multi=True, validator=not_both)
      def install(self, spec, prefix):
          which("sh")("-c", "echo last words; exit 3")`,
      "Package",
      'def not_both(name, variant, values): assert len(values) == 1, "choose a or b"',
    ),
  };

  beforeAll(async () => {
    sandbox.env.SPACK_PYTHON = interpreter;
    sandbox.write({
      ".spack/repos.yaml": `repos:\n  site: ${sandbox.path("site")}\n`,
      ".spack/mirrors.yaml": "mirrors:: {}\n",
      "archives/greet-1.1.tar.gz": greet,
      "archives/app.tgz": app,
      "archives/notes.txt": "notes",
      "site/repo.yaml": "repo: {namespace: site}",
      "site/packages/greet/spelling.patch": PATCH,
      "site/packages/greet-app/vars.sh": 'echo noise; export SOURCED="$1 text"\n',
    });
    for (const [name, text] of Object.entries(packages)) {
      sandbox.write({ [`site/packages/${name}/package.py`]: text });
    }
    await sandbox.tspack("install", "--test=root", "greet");
    await sandbox.tspack("install", "greet-app");
  });
  afterAll(() => sandbox.remove());

  it("patches, compiles with the recipe's flags, and links against dependencies", async () => {
    expect(await sandbox.tspack("run", "greet-app", "--", "app")).toBe("hello!");
  });

  it("places resources, runs build-time checks and unwraps compilers", async () => {
    const prefix = await sandbox.tspack("location", "-i", "greet");
    expect(readFileSync(join(prefix, "share/doc/notes.txt"), "utf8")).toBe("notes");
    expect(existsSync(join(prefix, "checked"))).toBe(true);
    expect(readFileSync(join(prefix, "bin/greet-config"), "utf8")).toMatch(/^\/(usr\/)?bin\/gcc/);
  });

  it("loads what a sourced file sets without starting Python", async () => {
    const env = { SPACK_PYTHON: "/absent" };
    const { stdout } = await sandbox.attempt(["run", "greet-app", "--", "printenv", "SOURCED"], {
      env,
    });
    expect(stdout).toBe("given text");
  });

  it("runs stand-alone tests", async () => {
    const { exitCode, stdout, stderr } = await sandbox.attempt(["test", "run", "greet-app"]);
    expect(stdout + stderr).toMatch(/1 passed/);
    expect(exitCode).toBe(0);
  });

  it("points at the recipe's line when a command fails", async () => {
    const { exitCode, stderr } = await sandbox.attempt(["install", "failing"]);
    expect(exitCode).toBe(1);
    expect(stderr).toMatch(/failing\/package.py:9/);
    expect(stderr).toMatch(/>> +9 +which\("sh"\)/);
    expect(stderr).not.toMatch(/tspack_host|Traceback/);
  });

  it("lets a validator refuse a combination of values", async () => {
    const { stderr } = await sandbox.attempt(["install", "failing", "parts=a,b"]);
    expect(stderr).toContain("choose a or b");
  });
});
