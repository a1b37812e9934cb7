import { join } from "node:path";
import { FLAG_NAMES } from "../../spec/flags.ts";
import { resolve, type Phase, type Recipe } from "../build-system.ts";
import { computed, listOf, oneOf, text } from "../checks.ts";
import type { BuildContext } from "../context.ts";
import type { Computed, Directives, PackageDefinition } from "../definition.ts";
import { recordedArguments } from "../recorded-arguments.ts";

export interface CmakeOptions {
  /** Passed to `cmake` after the standard arguments. See `cmakeDefines`. */
  readonly cmakeArgs?: Computed<readonly string[]>;
  /** The folder that holds the top CMakeLists.txt, relative to the sources. */
  readonly cmakeDirectory?: string;
  /** Where to build, relative to the sources. By default a folder beside them. */
  readonly buildDirectory?: string;
  /** The default of the `generator` variant. "make" unless given. */
  readonly generator?: "make" | "ninja";
  readonly buildTargets?: Computed<readonly string[]>;
  /** By default, `install`. */
  readonly installTargets?: Computed<readonly string[]>;
}

export type CmakeDefinition = PackageDefinition<"cmake" | "build" | "install"> & CmakeOptions;

/** `-D` arguments. Booleans become ON and OFF, lists are joined, and undefined is left out. */
export function cmakeDefines(
  values: Readonly<Record<string, boolean | string | readonly string[] | undefined>>,
): string[] {
  return Object.entries(values).flatMap(([name, value]) => {
    if (value === undefined) return [];
    if (typeof value === "boolean") return `-D${name}:BOOL=${value ? "ON" : "OFF"}`;
    return `-D${name}:STRING=${[value].flat().join(";")}`;
  });
}

const directivesFor = (generator: string): Directives => ({
  variants: {
    build_type: {
      default: "Release",
      values: ["Debug", "Release", "RelWithDebInfo", "MinSizeRel"],
      description: "The CMake configuration to build",
    },
    generator: {
      default: generator,
      values: ["make", "ninja"],
      description: "The tool that CMake writes build files for",
    },
    ipo: { default: false, when: "%cmake@3.9:", description: "Optimise across source files" },
  },
  dependencies: [
    { spec: "cmake", type: "build" },
    { spec: "gmake", type: "build", when: "generator=make" },
    { spec: "ninja", type: "build", when: "generator=ninja" },
  ],
});

async function flagDefines({ buildSystemFlags }: BuildContext): Promise<string[]> {
  const joined = async (...names: (typeof FLAG_NAMES)[number][]): Promise<string | undefined> =>
    (await Promise.all(names.map(buildSystemFlags))).flat().join(" ") || undefined;
  const values: Record<string, string | undefined> = {};
  for (const [language, name] of [
    ["C", "cflags"],
    ["CXX", "cxxflags"],
    ["Fortran", "fflags"],
  ] as const) {
    values[`CMAKE_${language}_FLAGS`] = await joined(name, "cppflags");
    values[`CMAKE_${language}_STANDARD_LIBRARIES`] = await joined("ldlibs");
  }
  for (const kind of ["EXE", "MODULE", "SHARED"]) {
    values[`CMAKE_${kind}_LINKER_FLAGS`] = await joined("ldflags");
  }
  return cmakeDefines(values);
}

function standardArguments({ spec, prefix }: BuildContext): string[] {
  return [
    ...["-G", spec.value("generator") === "ninja" ? "Ninja" : "Unix Makefiles"],
    ...cmakeDefines({
      CMAKE_INSTALL_PREFIX: prefix,
      CMAKE_BUILD_TYPE: spec.value("build_type"),
      CMAKE_INTERPROCEDURAL_OPTIMIZATION: spec.enabled("ipo"),
      CMAKE_INSTALL_RPATH: [join(prefix, "lib"), join(prefix, "lib64")],
      CMAKE_INSTALL_RPATH_USE_LINK_PATH: true,
      CMAKE_VERBOSE_MAKEFILE: true,
      // The registry in the user's home would let one build find the tree of another.
      CMAKE_FIND_USE_PACKAGE_REGISTRY: false,
      CMAKE_EXPORT_NO_PACKAGE_REGISTRY: true,
    }),
    "--no-warn-unused-cli",
  ];
}

/** A package that CMake builds, out of tree. Its phases are cmake, build and install. */
export function cmakePackage(definition: CmakeDefinition): Recipe<CmakeDefinition> {
  async function configure(context: BuildContext): Promise<void> {
    await context.run("cmake", [
      ...standardArguments(context),
      ...(await flagDefines(context)),
      ...(await recordedArguments(definition.cmakeArgs, context)),
      join(context.sourceDirectory, definition.cmakeDirectory ?? "."),
    ]);
  }

  const phase = (name: string, key: "buildTargets" | "installTargets", usual: string[]): Phase => ({
    name,
    async run(context) {
      const targets = await resolve(definition[key], context, usual);
      if (context.spec.value("generator") === "make") await context.make(targets);
      else await context.run("ninja", ["-v", `-j${context.jobs}`, ...targets]);
    },
  });

  const words = computed(listOf(text));
  return {
    definition,
    buildSystem: {
      name: "cmake",
      define: cmakePackage,
      options: {
        cmakeArgs: words,
        cmakeDirectory: text,
        buildDirectory: text,
        generator: oneOf(["make", "ninja"]),
        buildTargets: words,
        installTargets: words,
      },
      directives: directivesFor(definition.generator ?? "make"),
      buildDirectory: definition.buildDirectory,
      outOfTree: true,
      takesFlags: FLAG_NAMES,
      phases: [
        { name: "cmake", run: configure },
        phase("build", "buildTargets", []),
        phase("install", "installTargets", ["install"]),
      ],
      check: ({ run, jobs }) => run("ctest", ["--output-on-failure", `-j${jobs}`]),
    },
  };
}
