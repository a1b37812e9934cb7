import { genericPackage, type Recipe } from "tspack/recipe";

interface Integrator {
  readonly description: string;
  readonly language: "c" | "fortran";
  /** The one source file, which defines the functions of integrator.h. */
  readonly source: string;
}

/** A provider of the virtual package demo-integrator. */
export function integratorPackage({ description, language, source }: Integrator): Recipe {
  return genericPackage({
    description,
    directory: "src",
    versions: [{ version: "1.0" }],
    resources: [{ name: "interface", directory: "../../support/include", placement: "include" }],
    provides: ["demo-integrator"],
    dependencies: [language, "demo-gravity"],
    async install({ spec, env, run, dependency, copyToPrefix }) {
      const compiler = (language === "c" ? env.CC : env.FC) ?? "";
      const { linkFlags } = await dependency("demo-gravity").libs();
      const library = `lib${spec.name}.so`;
      await run(compiler, [
        "-O2",
        "-fPIC",
        "-shared",
        "-Iinclude",
        "-o",
        library,
        source,
        ...linkFlags,
        "-lm",
      ]);
      copyToPrefix(library, "lib");
      copyToPrefix("include/integrator.h", "include");
    },
  });
}
