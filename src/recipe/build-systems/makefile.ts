import { resolve, type Phase, type Recipe } from "../build-system.ts";
import { computed, listOf, text, type FieldChecks } from "../checks.ts";
import type { BuildContext } from "../context.ts";
import type { Computed, PackageDefinition } from "../definition.ts";

export interface MakeOptions {
  /** Passed to every run of make, such as `PREFIX=...`. */
  readonly makeArgs?: Computed<readonly string[]>;
  /** By default, make's first target. */
  readonly buildTargets?: Computed<readonly string[]>;
  /** By default, `install`. */
  readonly installTargets?: Computed<readonly string[]>;
  /** Where make runs, relative to the sources. */
  readonly buildDirectory?: string;
}

export const makeOptions: FieldChecks<MakeOptions> = {
  makeArgs: computed(listOf(text)),
  buildTargets: computed(listOf(text)),
  installTargets: computed(listOf(text)),
  buildDirectory: text,
};

/** The build and install phases, and the tests, of a package that make builds. */
export function makeSteps(options: MakeOptions): {
  phases: Phase[];
  check: (context: BuildContext) => Promise<void>;
} {
  const phase = (name: string, key: "buildTargets" | "installTargets", usual: string[]): Phase => ({
    name,
    async run(context) {
      const targets = await resolve(options[key], context, usual);
      await context.make([...(await resolve(options.makeArgs, context, [])), ...targets]);
    },
  });
  return {
    phases: [phase("build", "buildTargets", []), phase("install", "installTargets", ["install"])],
    async check(context) {
      const args = await resolve(options.makeArgs, context, []);
      // Asks for make's rules by way of a target that has none, so that nothing is run.
      const rules = await context.capture("make", [...args, "-pq", ".DEFAULT"], {
        allowFailure: true,
      });
      const target = ["check", "test"].find((name) =>
        new RegExp(`(?<!# Not a target:)\\n${name}:`).test(rules),
      );
      if (target) await context.make([...args, target]);
      else context.log("The makefile has no target named check or test.");
    },
  };
}

export type MakefileDefinition = PackageDefinition<"edit" | "build" | "install"> & MakeOptions;

/** A package with a hand-written makefile. Its phases are edit, build and install. */
export function makefilePackage(definition: MakefileDefinition): Recipe<MakefileDefinition> {
  const { phases, check } = makeSteps(definition);
  return {
    definition,
    buildSystem: {
      name: "makefile",
      define: makefilePackage,
      options: makeOptions,
      directives: { dependencies: [{ spec: "gmake", type: "build" }] },
      buildDirectory: definition.buildDirectory,
      phases: [{ name: "edit", inSources: true, run() {} }, ...phases],
      check,
    },
  };
}
