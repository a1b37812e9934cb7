import { join } from "node:path";
import type { Recipe } from "../build-system.ts";
import { computed, listOf, text } from "../checks.ts";
import type { BuildContext } from "../context.ts";
import type { Computed, Directives, PackageDefinition } from "../definition.ts";
import { recordedArguments } from "../recorded-arguments.ts";

export interface MesonOptions {
  /** Passed to `meson setup` after the standard arguments. */
  readonly mesonArgs?: Computed<readonly string[]>;
  /** The folder that holds the top meson.build, relative to the sources. */
  readonly mesonDirectory?: string;
  /** Where to build, relative to the sources. By default a folder beside them. */
  readonly buildDirectory?: string;
}

export type MesonDefinition = PackageDefinition<"meson" | "build" | "install"> & MesonOptions;

const directives: Directives = {
  variants: {
    buildtype: {
      default: "release",
      values: ["plain", "debug", "debugoptimized", "release", "minsize"],
      description: "The Meson configuration to build",
    },
    default_library: {
      default: ["shared"],
      values: ["shared", "static"],
      description: "The kinds of library to build",
    },
    strip: { default: false, description: "Remove symbols while installing" },
  },
  dependencies: ["meson", "ninja", "pkgconfig"].map((spec) => ({ spec, type: "build" })),
};

/** A package that Meson builds, out of tree. Its phases are meson, build and install. */
export function mesonPackage(definition: MesonDefinition): Recipe<MesonDefinition> {
  async function setUp(context: BuildContext): Promise<void> {
    const { spec, prefix, buildDirectory, sourceDirectory } = context;
    const kinds = spec.values("default_library");
    await context.run("meson", [
      "setup",
      `-Dprefix=${prefix}`,
      // Debian's default is lib/<triplet>, where dependents would not look.
      "-Dlibdir=lib",
      `-Dbuildtype=${spec.value("buildtype")}`,
      `-Dstrip=${spec.enabled("strip")}`,
      `-Ddefault_library=${kinds.length > 1 ? "both" : kinds[0]}`,
      "-Dwrap_mode=nodownload",
      ...(await recordedArguments(definition.mesonArgs, context)),
      buildDirectory,
      join(sourceDirectory, definition.mesonDirectory ?? "."),
    ]);
  }

  return {
    definition,
    buildSystem: {
      name: "meson",
      define: mesonPackage,
      options: { mesonArgs: computed(listOf(text)), mesonDirectory: text, buildDirectory: text },
      directives,
      buildDirectory: definition.buildDirectory,
      outOfTree: true,
      phases: [
        { name: "meson", run: setUp },
        { name: "build", run: ({ run, jobs }) => run("ninja", ["-v", `-j${jobs}`]) },
        { name: "install", run: ({ run }) => run("meson", ["install", "--no-rebuild"]) },
      ],
      check: ({ run, jobs }) =>
        run("meson", ["test", "--print-errorlogs", `--num-processes=${jobs}`]),
    },
  };
}
