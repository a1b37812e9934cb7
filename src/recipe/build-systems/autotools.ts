import { chmodSync, copyFileSync, existsSync, rmSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { FLAG_NAMES } from "../../spec/flags.ts";
import { TspackError } from "../../system/errors.ts";
import type { Recipe } from "../build-system.ts";
import { computed, flag, listOf, text } from "../checks.ts";
import type { BuildContext } from "../context.ts";
import type { Computed, PackageDefinition } from "../definition.ts";
import { recordedArguments } from "../recorded-arguments.ts";
import { filesBelow } from "../find-files.ts";
import { makeOptions, makeSteps, type MakeOptions } from "./makefile.ts";

export interface AutotoolsOptions extends MakeOptions {
  /** Passed to `configure`, after `--prefix`. */
  readonly configureArgs?: Computed<readonly string[]>;
  /** The folder that holds `configure`, relative to the sources. */
  readonly configureDirectory?: string;
  /** Generate `configure` even if the sources have one. */
  readonly forceAutoreconf?: boolean;
  /** Keep the `.la` files, which are otherwise removed because they cause needless linking. */
  readonly keepLibtoolArchives?: boolean;
}

export type AutotoolsDefinition = AutotoolsOptions &
  PackageDefinition<"autoreconf" | "configure" | "build" | "install">;

/** Processors that the `config.guess` of an older release does not know. */
const NEWER_FAMILIES = ["aarch64", "ppc64le", "riscv64"];

const FLAG_VARIABLES = {
  cflags: ["CFLAGS"],
  cxxflags: ["CXXFLAGS"],
  fflags: ["FFLAGS", "FCFLAGS"],
  cppflags: ["CPPFLAGS"],
  ldflags: ["LDFLAGS"],
  ldlibs: ["LIBS"],
};

function refreshPlatformScripts({ spec, dependency, sourceDirectory }: BuildContext): void {
  if (!spec.satisfies("%gnuconfig")) return;
  for (const script of filesBelow(sourceDirectory, /^config\.(guess|sub)$/)) {
    const newer = join(dependency("gnuconfig").prefix, basename(script));
    if (!existsSync(newer)) continue;
    rmSync(script);
    copyFileSync(newer, script);
  }
}

async function autoreconf(context: BuildContext, cwd: string, force = false): Promise<void> {
  if (existsSync(join(cwd, "configure")) && !force) return;
  const missing = ["autoconf", "automake", "libtool"].filter(
    (tool) => !context.spec.satisfies(`%${tool}`),
  );
  if (missing.length > 0) {
    throw new TspackError("BUILD_FAILED", `There is no configure script to use in ${cwd}.`, {
      hint: `To generate it, add build dependencies on ${missing.join(", ")} to the recipe.`,
    });
  }
  await context.run("autoreconf", ["--install", "--force", "--verbose"], { cwd });
}

async function flagArguments(context: BuildContext): Promise<string[]> {
  const args = [];
  for (const name of FLAG_NAMES) {
    const flags = (await context.buildSystemFlags(name)).join(" ");
    if (flags) args.push(...FLAG_VARIABLES[name].map((variable) => `${variable}=${flags}`));
  }
  return args;
}

/** A package with a GNU `configure`. Its phases are autoreconf, configure, build and install. */
export function autotoolsPackage(definition: AutotoolsDefinition): Recipe<AutotoolsDefinition> {
  const {
    phases: [build, install],
    check,
  } = makeSteps(definition);
  const folderOf = ({ sourceDirectory }: BuildContext): string =>
    join(sourceDirectory, definition.configureDirectory ?? ".");

  async function configure(context: BuildContext): Promise<void> {
    const script = join(folderOf(context), "configure");
    // Zip archives, and some repositories, lose the permission.
    chmodSync(script, statSync(script).mode | 0o100);
    await context.run(script, [
      `--prefix=${context.prefix}`,
      ...(await flagArguments(context)),
      ...(await recordedArguments(definition.configureArgs, context)),
    ]);
  }

  function removeLibtoolArchives(context: BuildContext): void {
    if (definition.keepLibtoolArchives) return;
    for (const archive of filesBelow(context.prefix, /\.la$/)) rmSync(archive);
  }

  return {
    definition,
    buildSystem: {
      name: "autotools",
      define: autotoolsPackage,
      options: {
        ...makeOptions,
        configureArgs: computed(listOf(text)),
        configureDirectory: text,
        forceAutoreconf: flag,
        keepLibtoolArchives: flag,
      },
      directives: {
        dependencies: [
          { spec: "gmake", type: "build" },
          ...NEWER_FAMILIES.map((family) => ({
            spec: "gnuconfig",
            type: "build" as const,
            when: `target=${family}:`,
          })),
        ],
      },
      buildDirectory: definition.buildDirectory ?? definition.configureDirectory,
      takesFlags: FLAG_NAMES,
      phases: [
        {
          name: "autoreconf",
          inSources: true,
          run: (context) => autoreconf(context, folderOf(context), definition.forceAutoreconf),
          after: refreshPlatformScripts,
        },
        { name: "configure", run: configure },
        build,
        { ...install, after: removeLibtoolArchives },
      ],
      check,
    },
  };
}
