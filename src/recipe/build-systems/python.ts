import { existsSync } from "node:fs";
import { join } from "node:path";
import { resolve, type Recipe } from "../build-system.ts";
import { computed, listOf, mapOf, text } from "../checks.ts";
import type { BuildContext, EnvironmentEditor, PackageContext } from "../context.ts";
import type { Computed, Directives, PackageDefinition } from "../definition.ts";
import { filesBelow } from "../find-files.ts";

export interface PythonOptions {
  /** Passed to the package's build backend. */
  readonly configSettings?: Computed<Readonly<Record<string, string>>>;
  /** The folder that holds pyproject.toml or setup.py, relative to the sources. */
  readonly buildDirectory?: string;
  /** Modules that `install --test` imports from the installed package. */
  readonly importModules?: readonly string[];
}

export type PythonDefinition = PackageDefinition<"install"> & PythonOptions;

const directives: Directives = {
  extends: [{ spec: "python", type: ["build", "run"] }],
  dependencies: [
    { spec: "py-pip", type: "build" },
    { spec: "py-wheel", type: "build" },
  ],
};

function addPythonPath(env: EnvironmentEditor, context: PackageContext): void {
  for (const folder of moduleFolders(context)) env.prependPath("PYTHONPATH", folder);
}

function moduleFolders({ prefix, spec, dependency }: PackageContext): string[] {
  if (spec.external) return [];
  const series = dependency("python").spec.version.split(".").slice(0, 2).join(".");
  return ["lib64", "lib"]
    .map((folder) => join(prefix, folder, `python${series}`, "site-packages"))
    .filter((folder) => existsSync(folder));
}

/** A virtual environment, in which pip uses the standard layout whatever the system's Python does. */
const interpreter = ({ dependency }: PackageContext): string =>
  join(dependency("python-venv").prefix, "bin", "python3");

/**
 * A Python that lacks wheel borrows it from another, such as the system's. That one's folder goes
 * last, since the setuptools in it works only with its own interpreter.
 */
function modulePath({ env, dependency }: BuildContext): string | undefined {
  const borrowed = dependency("py-wheel").spec.external?.python_path;
  const folders = env.PYTHONPATH?.split(":");
  return folders?.toSorted((a, b) => Number(a === borrowed) - Number(b === borrowed)).join(":");
}

/** Installs a source folder or a wheel into the prefix, with nothing fetched and nothing else. */
async function pipInstall(context: BuildContext, args: readonly string[]): Promise<void> {
  await context.run(
    interpreter(context),
    [
      ...["-m", "pip", "--verbose", "--no-input", "--no-cache-dir", "--disable-pip-version-check"],
      ...["install", "--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"],
      ...["--no-warn-script-location", `--prefix=${context.prefix}`, ...args],
    ],
    { env: { PIP_CONFIG_FILE: "/dev/null", PYTHONPATH: modulePath(context) } },
  );
}

/** A package that pip installs, from sources or from a wheel. Its one phase is install. */
export function pythonPackage(definition: PythonDefinition): Recipe<PythonDefinition> {
  async function install(context: BuildContext): Promise<void> {
    const settings = await resolve(definition.configSettings, context, {});
    const [wheel] = filesBelow(context.directory, /\.whl$/, 0);
    await pipInstall(context, [
      ...Object.entries(settings).map(([key, value]) => `--config-settings=${key}=${value}`),
      wheel ?? ".",
    ]);
  }

  async function check(context: BuildContext): Promise<void> {
    const path = [...moduleFolders(context), context.env.PYTHONPATH].filter(Boolean).join(":");
    for (const name of definition.importModules ?? []) {
      // Away from the sources, which Python would otherwise import.
      await context.run(interpreter(context), ["-c", `import ${name}`], {
        cwd: context.prefix,
        env: { PYTHONPATH: path },
      });
    }
  }

  return {
    definition,
    buildSystem: {
      name: "python_pip",
      define: pythonPackage,
      options: {
        configSettings: computed(mapOf(text)),
        buildDirectory: text,
        importModules: listOf(text),
      },
      directives,
      buildDirectory: definition.buildDirectory,
      phases: [{ name: "install", run: install }],
      check,
      setupRunEnvironment: addPythonPath,
    },
  };
}
