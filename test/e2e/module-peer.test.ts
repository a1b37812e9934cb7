import { readFileSync, renameSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { makeNode } from "../support/installed.ts";
import { built, filesBelow, gcc, llvm } from "../support/module-fixture.ts";
import { spackIn } from "../support/peer.ts";
import { pythonRepository } from "../support/python-recipes.ts";
import { hasCheckout } from "../support/requirements.ts";
import { stock } from "../support/stocked-sandbox.ts";
import { temporarySandbox } from "../support/temporary.ts";

const COMPILER = '    tags = ["compiler"]\n    provides("c")';
const RECIPES = {
  ...{ gcc: COMPILER, llvm: COMPILER, zlib: "", solver: "", "py-tool": "" },
  ...{ mpich: '    provides("mpi")', openblas: '    provides("lapack")' },
  python: `    def setup_dependent_run_environment(self, env, dependent_spec):
        env.prepend_path("PYTHONPATH", dependent_spec.prefix.lib)
    def setup_run_environment(self, env):
        env.append_flags("FLAGS", "-O2")`,
};

const SETTINGS = `
      core_compilers: [gcc@12]
      hierarchy: [mpi, lapack]
      hash_length: 4
      hide_implicits: true
      include: [llvm]
      defaults: [py-tool]
      projections: {^python: "python/{name}-{version}"}
      all:
        suffixes: {^lapack: "{^lapack.name}"}
        environment: {set: {"{name}_ROOT": "{prefix}"}, unset: [OLD]}
        load: [site]
      solver::
        conflict: ["{name}"]
        autoload: all
        filter: {exclude_env_vars: [PATH]}`;

describe.runIf(hasCheckout("SPACK_PEER")).each(["tcl", "lmod"])(
  "%s modules beside Spack's",
  (system) => {
    test.each([
      ["by default", "\n      core_compilers: [gcc@12]"],
      ["with many settings", SETTINGS],
    ])("have the same names, layout and commands %s", async (_, settings) => {
      const sandbox = temporarySandbox({
        ...pythonRepository("recipes", RECIPES),
        ".spack/modules.yaml": `modules:\n  default:\n    roots: {${system}: ~/tree}\n    ${system}:${settings}`,
      });
      const repos = { tests: sandbox.path("recipes/spack_repo/tests") };
      sandbox.write({ ".spack/repos.yaml": `repos: ${JSON.stringify(repos)}` });
      const libraries = [
        built("mpich", { c: llvm }, [built("zlib")]),
        built("openblas", { c: llvm }),
      ];
      await stock(sandbox, [
        llvm,
        built("solver", { c: llvm }, libraries),
        makeNode("py-tool", { r: [built("python", { c: gcc })] }),
      ]);
      // As in a store that Spack filled, the hooks are not recorded.
      await sandbox.spawn("find", [
        sandbox.instance,
        "-name",
        "tspack-run-environment.json",
        "-delete",
      ]);
      // Spack leaves the dot of the inspection "./" on the prefix.
      const read = (path: string) => readFileSync(path, "utf8").replace(/\/\.(?=["}])/g, "");
      let trees = 0;
      function takeTree(): Record<string, string> {
        const root = sandbox.path("tree");
        const files = Object.fromEntries(
          filesBelow(root).map((name) => [name, read(`${root}/${name}`)]),
        );
        renameSync(root, `${root}-${trees++}`);
        return files;
      }
      const refresh = ["module", system, "refresh", "-y"];
      const { exitCode, stderr } = await spackIn(sandbox, refresh, repos);
      expect(exitCode, stderr).toBe(0);
      const theirs = takeTree();
      await sandbox.tspack(...refresh);
      const ours = takeTree();

      const mapFiles = (files, change) =>
        Object.fromEntries(
          Object.entries(files).map(([name, text]) => [
            name,
            name.endsWith(".yaml") ? parse(text as string) : change(text),
          ]),
        );
      const COMMAND =
        /^(\w+[-_]path|(un)?setenv|depends.on|conflict|family|module-|hide_|whatis|help| +puts)/;
      const commands = (text: string) =>
        text.split("\n").filter((line) => COMMAND.test(line) && !/unknown/.test(line));
      expect(mapFiles(ours, commands)).toEqual(mapFiles(theirs, commands));

      // Spack's own templates are the most thorough Jinja that a site could have copied.
      await sandbox.tspack(
        "-c",
        `config:template_dirs:[${process.env.SPACK_PEER}/share/spack/templates]`,
        ...refresh,
      );
      const lasting = (text: string) =>
        text
          .trimEnd()
          .split("\n")
          .filter((line) => !/created by|unknown|pathJoin|hide-version/.test(line));
      expect(mapFiles(takeTree(), lasting)).toEqual(mapFiles(theirs, lasting));
    });
  },
);
