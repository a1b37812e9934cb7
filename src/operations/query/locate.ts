/* The folders that `location` prints and `cd` goes to. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { stageRoot } from "../../config/locations.ts";
import { activeLocationOf, environmentNamed } from "../../context/active-environment.ts";
import { configOf } from "../../context/config.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError } from "../../system/errors.ts";
import { packageRoot } from "../../system/package-root.ts";
import { requireAtMostOne } from "../../system/require-at-most-one.ts";
import { onlySpec } from "../concretize/parse-request.ts";
import { selectInstalled } from "./select-installed.ts";

const PLACES = [
  "installDir",
  "packageDir",
  "stageDir",
  "sourceDir",
  "buildDir",
  "stages",
  "repo",
  "spackRoot",
  "moduleDir",
  "env",
  "view",
] as const;

type Options = Readonly<Partial<Record<(typeof PLACES)[number] | "first", boolean>>>;

async function repositoryRoot(context: Context, namespace: string | undefined): Promise<string> {
  const { repositories } = await (await import("../../context/repos.ts")).reposAbout(context, []);
  const found = repositories.find((one) => namespace === undefined || one.namespace === namespace);
  if (found) return found.root;
  throw new TspackError("UNKNOWN_REPOSITORY", `There is no repository "${namespace}".`, {
    hint: "`tspack repo list` lists them.",
  });
}

async function recipeDirectory(context: Context, spec: Spec): Promise<string> {
  const { name, namespace } = spec.name ? spec : await selectInstalled(context, spec);
  const repos = await (await import("../../context/repos.ts")).reposAboutPackage(context, name);
  const directory = name && repos.has(name) && repos.recipeDirectory(name, namespace);
  if (directory) return directory;
  throw (await import("../../repo/unknown-package.ts")).unknownPackageError(repos, name ?? "");
}

async function installDirectory(context: Context, spec: Spec, options: Options): Promise<string> {
  const node = await selectInstalled(context, spec, {
    first: options.first,
    alternative: "add --first",
  });
  const prefix = storeOf(context).prefixOf(node);
  if (prefix !== "") return prefix;
  throw new TspackError("NO_PREFIX", `The external ${node.name} is known only by its modules.`, {
    hint: "Give it a prefix in packages.yaml.",
  });
}

async function stageDirectory(context: Context, spec: Spec, options: Options): Promise<string> {
  const { lockedOrSolved } = await import("../environment/solve-inside.ts");
  const { stageOf } = await import("../../build/stage.ts");
  const { buildSettings } = await import("../../build/build-settings.ts");
  const node = await lockedOrSolved(context, spec);
  const stage = stageOf(node, buildSettings(configOf(context), context.variables));
  const { directory, sourceDirectory } = stage;
  if (options.stageDir) return directory;
  if (options.buildDir)
    return (await import("../install/package-variables.ts")).buildDirectoryOf(context, node);
  if (existsSync(sourceDirectory)) return sourceDirectory;
  throw new TspackError(
    "NOT_STAGED",
    `The sources of ${node.name} are not in ${sourceDirectory}.`,
    {
      hint: "`tspack stage` puts them there. For the installed package, add -i.",
    },
  );
}

function environmentDirectory(context: Context, name: string | undefined): string {
  const location = name === undefined ? activeLocationOf(context) : environmentNamed(context, name);
  if (location) return location.directory;
  throw new TspackError("NO_ENVIRONMENT", "No environment is active.", {
    hint: "Name one, or activate one.",
  });
}

async function viewRoot(context: Context, name: string | undefined): Promise<string> {
  const { DEFAULT_VIEW, viewNamed, viewsOf } = await import("../../environment/views.ts");
  const views = viewsOf(configOf(context), environmentDirectory(context, undefined));
  return viewNamed(views, name ?? context.variables.SPACK_ENV_VIEW ?? DEFAULT_VIEW).root;
}

export async function locate(
  context: Context,
  options: Options,
  words: readonly string[],
): Promise<string> {
  requireAtMostOne(options, PLACES);
  if (options.spackRoot) {
    const { isSpackRoot } = await import("../administer/spack-root.ts");
    const { SPACK_ROOT, TSPACK_HOME } = context.variables;
    return SPACK_ROOT && SPACK_ROOT === TSPACK_HOME && isSpackRoot(SPACK_ROOT)
      ? SPACK_ROOT
      : packageRoot;
  }
  if (options.moduleDir) return join(packageRoot, "share/spack/python/spack");
  if (options.stages) return stageRoot(configOf(context));
  if (options.repo) return repositoryRoot(context, words.at(0));
  if (options.env) return environmentDirectory(context, words.at(0));
  if (options.view) return viewRoot(context, words.at(0));
  const spec = onlySpec(context, words, "location -i zlib");
  if (options.installDir) return installDirectory(context, spec, options);
  if (options.packageDir) return recipeDirectory(context, spec);
  return stageDirectory(context, spec, options);
}
