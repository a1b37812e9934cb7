import { dirname } from "node:path";
import { bundlePackage } from "../../recipe/api.ts";
import type {
  Patch,
  RecipeBehaviour,
  RecipeSession,
  SessionOptions,
  SourcePlan,
} from "../../recipe/behaviour.ts";
import { BoundRecipe } from "../../recipe/bound-recipe.ts";
import {
  declaredPatches,
  mainSource,
  possibleSources,
  resourcesOf,
} from "../../recipe/source-plan.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { TspackError } from "../../system/errors.ts";
import type { LanguageCatalog, SessionPeers } from "../recipe-language.ts";
import type { RecipeFile } from "../repository.ts";
import type { LoadedRecipe } from "./language.ts";

type Load = (file: RecipeFile) => Promise<LoadedRecipe>;

function missingRecipe({ name, namespace }: ConcreteSpec): never {
  throw new TspackError(
    "UNKNOWN_PACKAGE",
    `No repository in use has the recipe ${namespace}.${name}.`,
    {
      hint:
        namespace === "builtin"
          ? "Run `tspack repo update builtin` to get Spack's public recipes."
          : "Add its repository with `tspack repo add`, or solve the spec again.",
    },
  );
}

function behaviourFrom(
  bound: BoundRecipe,
  guard: LoadedRecipe["guard"],
  sources: RecipeBehaviour["sources"],
  possibleSources = sources,
): RecipeBehaviour {
  return {
    sources: () => guard(sources),
    possibleSources: () => guard(possibleSources),
    environment: (hook) => guard(() => bound.environment(hook)),
    libs: (query) => guard(() => bound.libs(query)),
    headers: (query) => guard(() => bound.headers(query)),
    attributes: () => guard(() => bound.attributes()),
    routeFlags: (name, flags) => guard(() => bound.routeFlags(name, flags)),
    phases: () => bound.phases(),
    buildDirectory: () => bound.buildDirectory(),
    runPhase: (phase, variables) => guard(() => bound.runPhase(phase, variables)),
    tests: () => bound.tests(),
    runTest: (name, variables) => guard(() => bound.runTest(name, variables)),
  };
}

export function openSession(
  options: SessionOptions,
  peers: SessionPeers,
  load: Load,
  providers: LanguageCatalog["providers"],
): RecipeSession {
  const access = { ...options, behaviourOf: peers.behaviourOf, providers };

  async function patchesOf(node: ConcreteSpec, own: readonly Patch[]): Promise<Patch[]> {
    const patches = [];
    for (const sha256 of node.patches) {
      patches.push(
        own.find((patch) => patch.sha256 === sha256) ??
          (await peers.patchFromDependent(node, sha256)),
      );
    }
    return patches;
  }

  async function behaviourOf(node: ConcreteSpec): Promise<RecipeBehaviour> {
    const file = peers.recipeOf(node);
    // A node without a recipe still has libraries and headers, but cannot be built.
    if (!file) {
      const bound = new BoundRecipe(bundlePackage({}), "", node, access);
      const refuse = async (): Promise<never> => missingRecipe(node);
      return { ...behaviourFrom(bound, async (action) => action(), refuse), phases: refuse };
    }
    const { recipe, guard } = await load(file);
    const folder = dirname(file.path);
    const sources = async (): Promise<SourcePlan> => ({
      main: mainSource(recipe, node, folder),
      resources: resourcesOf(recipe, node, folder),
      patches: await patchesOf(node, declaredPatches(recipe, folder)),
    });
    const bound = new BoundRecipe(recipe, folder, node, access);
    return behaviourFrom(bound, guard, sources, async () => possibleSources(recipe, node, folder));
  }

  return { behaviourOf, close: async () => {} };
}
