import { existsSync, rmSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Context } from "../../context/context.ts";
import { reposOf } from "../../context/repos.ts";
import type { Draft } from "../../packaging/create/draft.ts";
import { NO_FACTS } from "../../packaging/create/inspect-sources.ts";
import { pythonRecipe } from "../../packaging/create/python-recipe.ts";
import { TEMPLATES, type Template } from "../../packaging/create/templates.ts";
import { typescriptRecipe } from "../../packaging/create/typescript-recipe.ts";
import { guessName, simplifyName } from "../../packaging/guess-name.ts";
import { versionInUrl } from "../../recipe/url-version.ts";
import { writeEditorTypes } from "../../repo/editor-types.ts";
import { folderNameOf, RECIPE_FILE_NAMES, type Repository } from "../../repo/repository.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { withoutCredentials } from "../../system/public-url.ts";
import { chosenRepository, isBundled } from "./chosen-repository.ts";
import type { DraftOptions } from "./draft-from-url.ts";

/** Undefined for a word that is neither an address nor a file, and so is a package's name. */
function urlFrom({ workingDirectory }: Context, word: string | undefined): string | undefined {
  if (word === undefined || word.includes("://")) return word;
  const path = resolve(workingDirectory, word);
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return `file://${path}`;
  if (/^[\w+-]+$/.test(word)) return undefined;
  throw new TspackError("DOWNLOAD_NOT_FOUND", `${word} is neither an address nor a file.`, {
    hint: "Give the address of a release's archive, such as https://example.org/tool-1.0.tar.gz.",
  });
}

function nameFrom(given: string | undefined, url: string | undefined): string {
  const name =
    given === undefined
      ? url
        ? guessName(url, versionInUrl(url))
        : "example"
      : simplifyName(given);
  if (name && /^[\w +.-]*$/.test(given ?? "")) return name;
  if (given === undefined)
    throw new TspackError("NO_NAME", `Cannot tell a name from ${url}.`, {
      hint: "Give one with --name.",
    });
  throw usageError(
    `"${given}" cannot name a package.`,
    "Use lower-case letters, digits and dashes.",
  );
}

async function firstRepository(context: Context): Promise<Repository> {
  const [first] = (await reposOf(context)).repositories;
  if (!isBundled(first)) return first;
  throw new TspackError("NO_REPOSITORY", "You have no repository to put a recipe in.", {
    hint: "Make one: `tspack repo create ~/recipes mine`, then `tspack repo add ~/recipes/spack_repo/mine`.",
  });
}

/** Returns the recipes that are there already, which only `force` lets go. */
function replacedFiles(repository: Repository, name: string, force: boolean): string[] {
  const folder = join(repository.packagesDirectory, folderNameOf(name, repository));
  const present = RECIPE_FILE_NAMES.map((file) => join(folder, file)).filter(existsSync);
  if (present.length === 0 || force) return present;
  throw new TspackError("RECIPE_EXISTS", `${present[0]} already exists.`, {
    hint: `--force replaces it, and \`tspack checksum -a ${name}\` adds versions to it.`,
  });
}

export interface CreateRecipeOptions extends DraftOptions {
  readonly name?: string;
  /** Write a package.py rather than a package.ts. */
  readonly python?: boolean;
  readonly repo?: string;
  readonly namespace?: string;
  readonly force: boolean;
}

/** `word` is the address of a release, or a name for a blank recipe. Returns the recipe's file. */
export async function createRecipe(
  context: Context,
  word: string | undefined,
  options: CreateRecipeOptions,
): Promise<string> {
  const { reporter } = context;
  const url = urlFrom(context, word);
  const { template } = options;
  const stem = nameFrom(options.name ?? (url ? undefined : word), url);
  const repository = (await chosenRepository(context, options)) ?? (await firstRepository(context));
  if (options.name !== undefined) replacedFiles(repository, stem, options.force);
  if (url && withoutCredentials(url) !== url)
    reporter.warn("The login in the address is left out of the recipe.");

  const { draftFromUrl } = await import("./draft-from-url.ts");
  const facts: Omit<Draft, "name"> =
    url && template !== "bundle"
      ? await draftFromUrl(context, url, options)
      : { ...NO_FACTS, template: template ?? "generic", versions: [] };
  const { prefix = "" }: Template = TEMPLATES[facts.template];
  const name = options.name !== undefined || stem.startsWith(prefix) ? stem : prefix + stem;
  const replaced = replacedFiles(repository, name, options.force);
  if (url && !template && facts.template === "generic")
    reporter.warn("Found no build system, so the recipe is a generic one.");
  else if (url && !template)
    reporter.status(`This package looks like it uses the ${facts.template} build system`);

  const path = join(
    repository.packagesDirectory,
    folderNameOf(name, repository),
    options.python ? "package.py" : "package.ts",
  );
  writeFileAtomic(path, (options.python ? pythonRecipe : typescriptRecipe)({ ...facts, name }));
  for (const file of replaced) if (file !== path) rmSync(file);
  if (!options.python && !isBundled(repository)) writeEditorTypes(repository.root);
  reporter.status(`Created template for ${name} package`);
  reporter.status(`Created package file: ${path}`);
  return path;
}
