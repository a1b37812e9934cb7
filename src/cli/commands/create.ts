import { existsSync, rmSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Draft } from "../../packaging/create/draft.ts";
import { NO_FACTS } from "../../packaging/create/inspect-sources.ts";
import { pythonRecipe } from "../../packaging/create/python-recipe.ts";
import { TEMPLATES, type Template, type TemplateName } from "../../packaging/create/templates.ts";
import { typescriptRecipe } from "../../packaging/create/typescript-recipe.ts";
import { guessName, simplifyName } from "../../packaging/guess-name.ts";
import { versionInUrl } from "../../recipe/url-version.ts";
import { writeEditorTypes } from "../../repo/editor-types.ts";
import { folderNameOf, RECIPE_FILE_NAMES, type Repository } from "../../repo/repository.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { withoutCredentials } from "../../system/download.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { editorOf, openInEditor } from "../editor.ts";
import { chosenRepository, isBundled, repositoryOptions } from "../packaging/chosen-repository.ts";
import { releaseOptions } from "../packaging/download-releases.ts";
import { reposOf } from "../parts/repos.ts";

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

export default defineCommand({
  summary: "Write a recipe for the release at an address",
  group: "Recipes",
  arguments: "[URL]",
  description:
    "Works out the name, the versions, the languages and the build system. A name in place of URL gives a blank recipe.",
  options: {
    name: { type: "string", short: "n", help: "The package's name" },
    template: {
      type: "string",
      short: "t",
      choices: Object.keys(TEMPLATES),
      help: "The build system",
    },
    python: { type: "boolean", help: "Write a package.py, which Spack can use too" },
    ...repositoryOptions,
    force: { type: "boolean", short: "f", help: "Replace a recipe of that name" },
    "skip-editor": { type: "boolean", help: "Do not open the recipe" },
    ...releaseOptions,
  },
  examples: [
    "tspack create https://example.org/tool-1.0.tar.gz",
    "tspack create --name my-stack --template bundle",
  ],
  async run({ positionals: [word], options }, context) {
    const { terminal } = context;
    const url = urlFrom(context, word);
    const template = options.template as TemplateName | undefined;
    const stem = nameFrom(options.name ?? (url ? undefined : word), url);
    const repository =
      (await chosenRepository(context, options)) ?? (await firstRepository(context));
    if (options.name !== undefined) replacedFiles(repository, stem, options.force);
    if (url && withoutCredentials(url) !== url)
      terminal.warn("The login in the address is left out of the recipe.");

    const { draftFromUrl } = await import("../packaging/draft-from-url.ts");
    const facts: Omit<Draft, "name"> =
      url && template !== "bundle"
        ? await draftFromUrl(context, url, { ...options, template })
        : { ...NO_FACTS, template: template ?? "generic", versions: [] };
    const { prefix = "" }: Template = TEMPLATES[facts.template];
    const name = options.name !== undefined || stem.startsWith(prefix) ? stem : prefix + stem;
    const replaced = replacedFiles(repository, name, options.force);
    if (url && !template && facts.template === "generic")
      terminal.warn("Found no build system, so the recipe is a generic one.");
    else if (url && !template)
      terminal.status(`This package looks like it uses the ${facts.template} build system`);

    const path = join(
      repository.packagesDirectory,
      folderNameOf(name, repository),
      options.python ? "package.py" : "package.ts",
    );
    writeFileAtomic(path, (options.python ? pythonRecipe : typescriptRecipe)({ ...facts, name }));
    for (const file of replaced) if (file !== path) rmSync(file);
    if (!options.python && !isBundled(repository)) writeEditorTypes(repository.root);
    terminal.status(`Created template for ${name} package`);
    terminal.status(`Created package file: ${path}`);
    if (!options["skip-editor"] && editorOf(context)) await openInEditor(context, path);
  },
});
