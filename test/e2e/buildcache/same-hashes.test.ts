import { readFileSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { publicRepository, recipe } from "../../python/support.ts";
import { sha256 } from "../../support/archives.ts";
import { writeLinkedStack } from "../../support/linked-stack.ts";
import { spackIn } from "../../support/peer.ts";
import { hasCheckout, hasTools } from "../../support/requirements.ts";
import type { Sandbox } from "../../support/sandbox.ts";
import { firstRunSandbox, temporarySandbox } from "../../support/temporary.ts";
import { prefixOf } from "../install/site.ts";

/** Spack solves if it has clingo and a compiler's recipe. If not, it makes each hash of our graph anew. */
const SOLVE = `import importlib.util, sys
import spack.concretize, spack.repo, spack.spec

if importlib.util.find_spec("clingo") and spack.repo.PATH.exists("gcc"):
    root = spack.concretize.concretize_one(sys.argv[1])
else:
    root = spack.spec.Spec.from_specfile("ours.json")
    for node in list(root.traverse()):
        node._concrete, node._hash, node._package_hash = False, None, None
    root._finalize_concretization()
with open("theirs.json", "w") as file:
    root.to_json(file)
`;

/** Each tool builds `name` and pushes it, and the other installs that, afresh, into an empty store. */
function trial(user: Sandbox, repos: Record<string, string>) {
  const spack = async (line: string) => {
    const { exitCode, stdout, stderr } = await spackIn(user, line.split(" "), repos);
    expect(exitCode, stdout + stderr).toBe(0);
  };
  const emptyStore = () => rmSync(`${user.instance}/opt`, { recursive: true });
  const spackInstalls = async (name: string, before = "", options = "") => {
    user.write({ "solve.py": SOLVE, "ours.json": await user.tspack("spec", "-U", "--json", name) });
    await spack(`python solve.py ${name}`);
    await spack(`${before}install ${options}./theirs.json`);
  };
  return {
    spackInstalls,
    async fromSpack(name: string) {
      await spackInstalls(name);
      await spack(`buildcache push --unsigned ./theirs ${name}`);
      emptyStore();
      const theirs = ["-c", `mirrors:theirs:${user.path("theirs")}`];
      await user.tspack(
        ...theirs,
        "install",
        "--fresh",
        "--cache-only",
        "--no-check-signature",
        name,
      );
    },
    async toSpack(name: string) {
      emptyStore();
      await user.tspack("install", name);
      const pushed = await user.tspack("buildcache", "push", "--unsigned", "./ours", name);
      emptyStore();
      const ours = `-c mirrors:ours:${user.path("ours")} `;
      await spackInstalls(name, ours, "--cache-only --no-check-signature ");
      return pushed;
    },
  };
}

const outputOf = async (user: Sandbox, name: string, program: string) =>
  (await user.spawn(`${await prefixOf(user, name)}/bin/${program}`, [])).stdout;

describe.runIf(hasCheckout("SPACK_PEER") && hasTools("cc"))("one request in both tools", () => {
  test("finds all that the other has pushed, with nothing reused", async () => {
    const user = temporarySandbox();
    const { fromSpack, toSpack } = trial(user, writeLinkedStack(user, [[], [], []]));
    await fromSpack("part0");
    expect(await outputOf(user, "part0", "count")).toBe("3");
    await toSpack("part0");
    expect(await outputOf(user, "part0", "count")).toBe("3");
  });

  test.runIf(hasCheckout("SPACK_PACKAGES"))(
    "builds with the other's compiler wrapper in a store, and keeps ours out of caches",
    { timeout: 300_000 },
    async () => {
      const user = firstRunSandbox();
      const repos = { site: user.path("spack_repo/site"), builtin: publicRepository().root };
      const script = `${process.env.SPACK_PEER}/var/spack/test_repos/spack_repo/builtin_mock/packages/compiler_wrapper/cc.sh`;
      const compiled = (name: string, source: string, command: string, more = "") =>
        recipe(
          name,
          `has_code = False\nversion("1")\ndepends_on("c", type="build")\n${more}
def install(self, spec, prefix):
    mkdirp(prefix.bin, prefix.lib)
    with open("main.c", "w") as file:
        file.write(${JSON.stringify(source)})
    Executable(spack_cc)("main.c", ${command})`,
          "Package",
          "from spack_repo.builtin.build_systems.generic import Package",
        );
      const program = (name: string) =>
        compiled(
          name,
          "int puts(const char *); char *word(void); int main(void) { puts(word()); }",
          '"-lword", "-o", prefix.bin.speak',
          'depends_on("word")',
        );
      const packages = {
        word: compiled(
          "Word",
          'char *word(void) { return "hello"; }',
          '"-shared", "-fPIC", "-o", join_path(prefix.lib, "libword.so")',
        ),
        first: program("First"),
        second: program("Second"),
        third: program("Third"),
        // The public recipe, with a script that needs no download.
        compiler_wrapper: recipe(
          "CompilerWrapper",
          `version("9", url="file://${script}", sha256="${sha256(readFileSync(script))}", expand=False)`,
          "public.CompilerWrapper",
          "import spack_repo.builtin.packages.compiler_wrapper.package as public",
        ),
      };
      user.write({
        "spack_repo/site/repo.yaml": "repo: {namespace: site, api: v2.0}",
        ".spack/repos.yaml": `repos:: ${JSON.stringify(repos)}`,
        ".spack/mirrors.yaml": "mirrors:: {}",
      });
      for (const [name, text] of Object.entries(packages))
        user.write({ [`spack_repo/site/packages/${name}/package.py`]: text });
      const wrapperIsScript = async () =>
        readFileSync(
          `${await prefixOf(user, "compiler-wrapper")}/libexec/spack/cc`,
          "latin1",
        ).startsWith("#!");
      const { spackInstalls, fromSpack, toSpack } = trial(user, repos);

      await spackInstalls("first");
      await user.tspack("install", "--fresh", "second");
      expect(await wrapperIsScript()).toBe(true);
      expect(await outputOf(user, "second", "speak")).toBe("hello");

      await fromSpack("first");
      await user.tspack("fetch", "--dependencies", "second");
      const theirs = ["-c", `mirrors:theirs:${user.path("theirs")}`];
      const fromCache = [
        "--no-check-signature",
        "--use-buildcache",
        "package:never,dependencies:only",
      ];
      await user.tspack(...theirs, "install", "--fresh", ...fromCache, "second");
      expect(await wrapperIsScript()).toBe(false);
      await spackInstalls("third");
      expect(await wrapperIsScript()).toBe(false);
      expect(await outputOf(user, "third", "speak")).toBe("hello");

      expect(await toSpack("first")).not.toContain("compiler-wrapper");
      expect(await outputOf(user, "first", "speak")).toBe("hello");
    },
  );
});
