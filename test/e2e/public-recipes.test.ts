import { execa } from "execa";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { pythonLanguage } from "../../src/repo/python/language.ts";
import { differences } from "../python/recipe-comparison.ts";
import { indexAll, publicRepository, recipesIn, settingFor } from "../python/support.ts";
import { hasCheckout, hasReference, referencePath } from "../support/requirements.ts";
import { temporaryDirectory } from "../support/temporary.ts";

describe.runIf(hasReference() && hasCheckout("SPACK_PACKAGES"))("the public recipes", () => {
  it("declare to us what they declare to Spack", async () => {
    const repository = publicRepository();
    const language = pythonLanguage(settingFor([repository], temporaryDirectory(), expect.fail));
    const ours = await indexAll(language, recipesIn(repository));
    const lines = gunzipSync(readFileSync(referencePath("recipes.jsonl.gz")))
      .toString()
      .trim();
    const recorded = lines.split("\n").map((line) => JSON.parse(line));

    // These hold tests for the providers of a virtual, and are not packages.
    const virtuals = ["c", "cxx", "fortran", "mpi"];
    const names = [...recorded.map(({ name }) => name), ...virtuals];
    expect(Object.keys(ours).sort()).toEqual(names.sort());
    const faults = recorded.flatMap((theirs) => {
      const result = ours[theirs.name];
      if ("error" in result) return [`${theirs.name}: ${JSON.stringify(result.error)}`];
      return differences(result.metadata, theirs);
    });
    expect(faults).toEqual([]);
  });

  it.runIf(hasCheckout("SPACK_PEER"))(
    "define nothing that only Spack reads",
    async () => {
      const script = join(import.meta.dirname, "../peer/unread_members.py");
      const folders = [process.env.SPACK_PEER!, publicRepository().root];
      const { stdout } = await execa("python3", [script, ...folders]);
      expect(stdout.split("\n").sort()).toEqual(
        [
          // The host puts these names together, as in `f"{age}_buildsystem"`.
          ...["default_buildsystem", "package_attributes", "package_long_methods"],
          // Only recipes read these. Spack offers them, or has something else of the same name.
          ...["apply_patch", "build_system_flags", "build_time_test_callbacks", "inject_flags"],
          ...["install_test", "platlib", "purelib"],
          // Spack asks which recipes are compilers. Here `provides` tells.
          "supported_languages",
          // What they ask for always holds: no library is bound by path, and tests have compilers.
          ...["non_bindable_shared_objects", "test_requires_compiler"],
          "win_add_library_dependent",
        ].sort(),
      );
    },
    120_000,
  );

  it("use no name that the host lacks", async () => {
    const script = join(import.meta.dirname, "../python/check_names.py");
    const { stdout } = await execa("python3", [script, publicRepository().root]);
    expect(stdout.split("\n").sort()).toEqual(
      [
        // In a branch that is never taken, and inside a `try` that ignores every error.
        "fsl: stage.expand_archive",
        "fsl: stage.fetch",
        "pflare: stage.destroy",
        // Only on Windows.
        "libxml2: cscript",
        // These fail in Spack too.
        "arborx: get_cmake_prefix_path() missing a required argument: 'pkg'",
        "glx: self.gl_home",
        "osmesa: self.gl_home",
        "premake_core: self.architecture",
        "qt: pkg.external",
      ].sort(),
    );
  });
});
