import { mkdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { EnvironmentModification, Variables } from "../shell/modification.ts";
import { EnvironmentModifications } from "../shell/modifications-builder.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import type { FlagName } from "../spec/flags.ts";
import { TspackError } from "../system/errors.ts";
import type {
  BuildRequest,
  EnvironmentHook,
  PackageQuery,
  RecipeBehaviour,
  RoutedFlags,
} from "./behaviour.ts";
import { buildContext } from "./build-context.ts";
import type { Recipe } from "./build-system.ts";
import type { BuildContext, BuildEnvironmentContext, PackageContext } from "./context.ts";
import type { QueryContext, Step } from "./definition.ts";
import { findHeaders, findLibraries } from "./find-files.ts";
import { packageContext, recipeSpecOf, type GraphAccess } from "./package-context.ts";

/** A package.ts at work on one node. */
export class BoundRecipe implements Omit<RecipeBehaviour, "sources" | "possibleSources"> {
  readonly #recipe: Recipe;
  readonly #node: ConcreteSpec;
  readonly #access: GraphAccess;
  readonly #context: PackageContext;
  readonly #running = new Set<Promise<unknown>>();
  #buildVariables: BuildContext["env"] | undefined;

  constructor(recipe: Recipe, recipeDirectory: string, node: ConcreteSpec, access: GraphAccess) {
    this.#recipe = recipe;
    this.#node = node;
    this.#access = access;
    this.#context = packageContext(node, recipeDirectory, access);
  }

  async environment(hook: EnvironmentHook): Promise<readonly EnvironmentModification[]> {
    const { definition, buildSystem } = this.#recipe;
    const env = new EnvironmentModifications();
    if ("dependent" in hook) {
      const spec = recipeSpecOf(hook.dependent, this.#access);
      const context = {
        ...this.#context,
        dependent: { spec, prefix: this.#access.prefixOf(hook.dependent) },
      };
      if (hook.kind === "dependentRun")
        await definition.setupDependentRunEnvironment?.(env, context);
      else await definition.setupDependentBuildEnvironment?.(env, { ...context, ...this.#tools });
    } else if (hook.kind === "run") {
      buildSystem.setupRunEnvironment?.(env, this.#context);
      await definition.setupRunEnvironment?.(env, this.#context);
    } else {
      await definition.setupBuildEnvironment?.(env, { ...this.#context, ...this.#tools });
    }
    return env.list;
  }

  async libs(query?: PackageQuery): Promise<readonly string[]> {
    const context = this.#queryContext(query);
    const own = await this.#recipe.definition.libs?.(context);
    if (own) return own;
    const stem = this.#node.name.replaceAll("-", "?").replace(/^lib/, "");
    const variant = this.#node.variants.get("shared");
    const shared = context.parameters.includes("static") || variant === false ? false : undefined;
    return findLibraries(`lib${stem}`, context.prefix, { shared });
  }

  async headers(
    query?: PackageQuery,
  ): Promise<{ files: readonly string[]; directories: string[] }> {
    const own = await this.#recipe.definition.headers?.(this.#queryContext(query));
    const files = own ?? findHeaders(join(this.#context.prefix, "include"));
    const folders = files.map((file) => /^.*\/include(?=\/)/.exec(file)?.[0] ?? dirname(file));
    return { files, directories: [...new Set(folders)] };
  }

  async attributes(): Promise<Readonly<Record<string, string>>> {
    return (await this.#recipe.definition.attributes?.(this.#context)) ?? {};
  }

  async routeFlags(name: FlagName, flags: readonly string[]): Promise<RoutedFlags> {
    const {
      definition,
      buildSystem: { takesFlags = [], name: system },
    } = this.#recipe;
    const routed = await definition.flagHandler?.(name, [...flags], this.#context);
    const { injected = [], environment = [], buildSystem = [] } = routed ?? { injected: flags };
    if (buildSystem.length > 0 && !takesFlags.includes(name)) {
      throw new TspackError("BROKEN_RECIPE", `The ${system} build system cannot take ${name}.`, {
        hint: "Have flagHandler return them as `injected` or `environment`.",
      });
    }
    return { injected, environment, buildSystem };
  }

  async phases(): Promise<readonly string[]> {
    return this.#recipe.buildSystem.phases.map(({ name }) => name);
  }

  async runPhase(name: string, variables: Variables): Promise<void> {
    const { definition, buildSystem } = this.#recipe;
    const env = (this.#buildVariables ??= { ...variables });
    if (name === "patch") return this.#runSteps([definition.patch], env, true);
    const phase = buildSystem.phases.find((each) => each.name === name);
    const replacement = (definition as Partial<Record<string, Step>>)[name];
    const checkAfter = (await this.phases()).includes("build") ? "build" : "install";
    const checks = name === checkAfter && this.#build.runTests;
    const steps = [
      definition.before?.[name],
      replacement ?? phase?.run,
      definition.after?.[name],
      phase?.after,
      checks ? (definition.check ?? buildSystem.check) : undefined,
    ];
    await this.#runSteps(steps, env, phase?.inSources);
  }

  async tests(): Promise<readonly string[]> {
    return Object.keys(this.#recipe.definition.tests ?? {});
  }

  async runTest(name: string, variables: Variables): Promise<"passed"> {
    await this.#runSteps([this.#recipe.definition.tests?.[name]], { ...variables }, true);
    return "passed";
  }

  get #build(): BuildRequest {
    if (!this.#access.build) throw new Error("This session was not opened for a build");
    return this.#access.build;
  }

  get #tools(): Omit<BuildEnvironmentContext, keyof PackageContext> {
    const { variables, build } = this.#access;
    const compilers = { c: variables.CC, cxx: variables.CXX, fortran: variables.FC };
    return { compilers, jobs: build?.jobs ?? 1 };
  }

  #queryContext({ virtual, parameters = [] }: PackageQuery = {}): QueryContext {
    return { ...this.#context, virtual, parameters };
  }

  async #runSteps(
    steps: readonly (Step | undefined)[],
    env: BuildContext["env"],
    inSources = false,
  ): Promise<void> {
    const context = this.#buildContext(env, inSources);
    for (const step of steps) {
      await step?.(context);
      if (this.#running.size === 0) continue;
      // Going on would record a package that is still being written.
      await Promise.allSettled(this.#running);
      throw new TspackError("BROKEN_RECIPE", "A step ended while its command was still running.", {
        hint: "Put `await` before each run(), make() and capture().",
      });
    }
  }

  async buildDirectory(): Promise<string> {
    return this.#buildDirectory;
  }

  get #buildDirectory(): string {
    const { outOfTree, buildDirectory } = this.#recipe.buildSystem;
    const { sourceDirectory, stageDirectory } = this.#build;
    return outOfTree && buildDirectory === undefined
      ? join(stageDirectory, `spack-build-${this.#node.hash.slice(0, 7)}`)
      : resolve(sourceDirectory, buildDirectory ?? ".");
  }

  #buildContext(env: BuildContext["env"], inSources: boolean): BuildContext {
    const { definition } = this.#recipe;
    const buildDirectory = this.#buildDirectory;
    const directory = inSources ? this.#build.sourceDirectory : buildDirectory;
    mkdirSync(directory, { recursive: true });
    return buildContext(this.#context, this.#build, {
      buildDirectory,
      directory,
      env,
      running: this.#running,
      parallel: definition.parallel ?? true,
      buildSystemFlags: async (name) =>
        (await this.routeFlags(name, this.#node.flags[name] ?? [])).buildSystem,
    });
  }
}
