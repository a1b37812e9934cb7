import type {
  BuildRequest,
  CompilerDriver,
  OpenRecipeSession,
  RecipeSession,
  SessionOptions,
} from "../recipe/behaviour.ts";
import { environmentSteps, modificationsOfSteps } from "../recipe/environment-traversal.ts";
import type { Repositories } from "../repo/repositories.ts";
import { applyModifications, splitList } from "../shell/apply.ts";
import type { EnvironmentModification, Variables } from "../shell/modification.ts";
import { EnvironmentModifications } from "../shell/modifications-builder.ts";
import { loadModules } from "../shell/module-command.ts";
import { assignmentCode } from "../shell/shell-code.ts";
import { LANGUAGES } from "../spec/compiler-names.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { Store } from "../store/store.ts";
import type { BuildSettings } from "./build-settings.ts";
import { cleanVariables } from "./clean-variables.ts";
import { compilerVariables, type Drivers } from "./compiler-variables.ts";
import { WRAPPER_PACKAGE } from "./install-wrapper.ts";
import { sbangPath } from "./long-shebangs.ts";
import { recordedEnvironment, settingsOf } from "./recorded-environment.ts";
import { wrapperVariables, type DependencyFolders } from "./wrapper-variables.ts";

/** The parts of tspack that building and testing work with. */
export interface BuildServices {
  readonly settings: BuildSettings;
  readonly store: Store;
  readonly repositories: Repositories;
  readonly openSession: OpenRecipeSession;
  /** By hash. Finding them can mean searching a whole prefix, so the builds of a run share them. */
  readonly knownFolders?: Map<string, DependencyFolders>;
  /** By the compiler's hash and the language. */
  readonly knownDrivers?: Map<string, CompilerDriver>;
}

/** Recipe code at work on one package. The caller closes the session. */
export interface PackageSession {
  readonly session: RecipeSession;
  /** Runs the environment hooks, and returns the package's whole environment. */
  environment(): Promise<Variables>;
  /** The part of that which tspack and the recipes set, as a script. Empty until then. */
  recordedEnvironment(): string;
}

export type Purpose = "build" | "test";

/** Tests may compile examples, unless the compiler or the wrapper has been uninstalled since. */
function compilersInstalled(node: ConcreteSpec, store: Store): boolean {
  const wrapper = node.edges.find(({ spec }) => spec.name === WRAPPER_PACKAGE)?.spec;
  return [wrapper, ...LANGUAGES.map((language) => node.compilerFor(language))].every(
    (tool) => !tool || tool.external || store.isInstalled(tool),
  );
}

/** Asks in a session of its own, since the package's session starts with CC and its kin set. */
async function driversOf(
  options: SessionOptions,
  { openSession, knownDrivers }: BuildServices,
): Promise<Drivers> {
  const drivers: Drivers = {};
  let session: RecipeSession | undefined;
  try {
    for (const language of LANGUAGES) {
      const compiler = options.roots[0].compilerFor(language);
      if (!compiler) continue;
      const key = `${compiler.hash} ${language}`;
      const driver =
        knownDrivers?.get(key) ??
        (await (
          await (session ??= openSession(options)).behaviourOf(compiler)
        ).compiler?.(language));
      drivers[language] = driver;
      knownDrivers?.set(key, driver ?? {});
    }
  } finally {
    await session?.close();
  }
  return drivers;
}

/**
 * Layers a package's environment: the user's, cleaned; externals' modules; the compilers; the
 * wrapper's lists; the hooks of dependencies and of the package; and the wrappers first on PATH.
 */
export async function openPackageSession(
  node: ConcreteSpec,
  purpose: Purpose,
  services: BuildServices,
  given: BuildRequest,
): Promise<PackageSession> {
  const { settings, store, openSession, knownFolders } = services;
  const build = {
    ...given,
    sbang: sbangPath(store.unpaddedRoot),
    inspections: settings.inspections,
  };
  const prefixOf = (spec: ConcreteSpec): string => store.prefixOf(spec);
  // The wrapper's variables are set here for every recipe language, so its own hook is left out.
  const steps = environmentSteps([node], purpose).map((step) =>
    step.node.name === WRAPPER_PACKAGE ? { ...step, buildHooks: [], runHooks: [] } : step,
  );
  const modules = [...new Set(steps.flatMap((step) => step.node.external?.modules ?? []))];
  const base = await loadModules(modules, cleanVariables(settings.variables, settings));
  const compiles = purpose === "build" || compilersInstalled(node, store);
  const options = { roots: [node], prefixOf, variables: base, build };
  const forCompilers = compiles
    ? await compilerVariables(node, await driversOf(options, services), {
        prefixOf,
        variables: base,
        knownRpaths: settings.knownRpaths,
      })
    : {};
  const variables: Variables = { ...base, ...forCompilers };
  let ownChanges: EnvironmentModification[] = [];
  const session = openSession({ ...options, variables });

  async function environment(): Promise<Variables> {
    const ownDirectories = [
      store.root,
      build.stageDirectory,
      build.sourceDirectory,
      prefixOf(node),
    ];
    const forWrapper = await wrapperVariables({
      node,
      session,
      prefixOf,
      settings,
      ownDirectories,
      knownFolders,
    });
    const changes = new EnvironmentModifications();
    changes.extend(
      await modificationsOfSteps(
        steps,
        purpose,
        async (spec, hook) => (await session.behaviourOf(spec)).environment(hook),
        prefixOf,
      ),
    );
    // Tests build small programs in their folder and run them by name.
    if (purpose === "test") changes.prependPath("PATH", build.stageDirectory);
    for (const folder of splitList(variables.SPACK_COMPILER_WRAPPER_PATH, ":").reverse()) {
      changes.prependPath("PATH", folder);
    }
    const own = { ...cleanVariables({}, settings), ...forCompilers, ...forWrapper };
    ownChanges = [...settingsOf(own), ...changes.list];
    return applyModifications({ ...variables, ...forWrapper }, changes.list);
  }
  return {
    session,
    environment,
    recordedEnvironment: () => recordedEnvironment(ownChanges, base, settings.redact),
  };
}

/** Variables as a file that a POSIX shell can source. */
export function environmentScript(variables: Variables): string {
  return Object.keys(variables)
    .filter((name) => /^[A-Za-z_]\w*$/.test(name) && variables[name] !== undefined)
    .sort()
    .map((name) => assignmentCode("sh", name, variables[name]))
    .join("");
}
