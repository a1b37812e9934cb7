import { existsSync } from "node:fs";
import { join } from "node:path";
import { writeEditorTypes } from "../../repo/editor-types.ts";
import {
  folderNameOf,
  languageOf,
  RECIPE_FILE_NAMES,
  type RecipeFile,
  type Repository,
} from "../../repo/repository.ts";
import { requireRecipe } from "../../repo/unknown-package.ts";
import { parseSpec } from "../../spec/parse.ts";
import { hasErrorCode, TspackError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { openInEditor } from "../editor.ts";
import { chosenRepository, isBundled, repositoryOptions } from "../packaging/chosen-repository.ts";
import { reposOf } from "../parts/repos.ts";

const ownFile = {
  type: "boolean",
  help: "Edit one of Spack's own files",
  unsupported: "refuse",
} as const;

async function recipeFile(
  context: Context,
  text: string,
  repository?: Repository,
): Promise<RecipeFile> {
  const { name = text, namespace } = parseSpec(text);
  if (repository) {
    const folder = join(repository.packagesDirectory, folderNameOf(name, repository));
    const path = RECIPE_FILE_NAMES.map((file) => join(folder, file)).find(existsSync);
    if (path) return { name, path, repository };
    throw new TspackError(
      "UNKNOWN_PACKAGE",
      `The repository ${repository.namespace} has no package "${name}".`,
      {
        hint: "`tspack create` writes a new recipe.",
      },
    );
  }
  // A broken recipe has no metadata, and is the one that most needs editing.
  const repos = await reposOf(context);
  return (
    repos.recipeFile(name, namespace) ??
    repos.recipeFile(requireRecipe(repos, { name, namespace }).name)!
  );
}

function buildSystemFile(text: string, repositories: readonly Repository[]): string {
  const [, namespace, name = text] = /^(.+)\.(?!py$)(\w+)$/.exec(text) ?? [];
  const found = repositories
    .filter((repository) => (namespace ?? repository.namespace) === repository.namespace)
    .map(({ root }) => join(root, "build_systems", name && `${name.replace(/\.py$/, "")}.py`))
    .find(existsSync);
  if (found) return found;
  throw new TspackError(
    "UNKNOWN_BUILD_SYSTEM",
    `No repository has ${text ? `the build system "${text}"` : "build systems"}.`,
    {
      hint: "Those of Python recipes are in a repository's build_systems folder. Those of package.ts are part of tspack.",
    },
  );
}

function prepare({ terminal }: Context, { name, path, repository }: RecipeFile): string {
  if (isBundled(repository)) {
    terminal.warn(
      `${name} comes with tspack, so an update undoes your edit. A copy in a repository of your own lasts.`,
    );
  } else if (languageOf(path) === "typescript") {
    try {
      writeEditorTypes(repository.root);
    } catch (error) {
      if (!hasErrorCode(error, "EACCES", "EPERM", "EROFS")) throw error;
    }
  }
  return path;
}

export default defineCommand({
  summary: "Open recipes in your editor",
  group: "Recipes",
  arguments: "[PACKAGE...]",
  description:
    "The editor is SPACK_EDITOR, VISUAL or EDITOR. Without a name, opens the folder of the first repository.",
  options: {
    ...repositoryOptions,
    "build-system": {
      type: "boolean",
      short: "b",
      help: "Open build systems of Python recipes instead",
    },
    command: { ...ownFile, short: "c" },
    docs: { ...ownFile, short: "d" },
    test: { ...ownFile, short: "t" },
    module: { ...ownFile, short: "m" },
  },
  examples: ["tspack edit my-library", "tspack edit --build-system cmake"],
  async run({ positionals, options }, context) {
    const repository = await chosenRepository(context, options);
    const repositories = repository ? [repository] : (await reposOf(context)).repositories;
    if (options["build-system"]) {
      const names = positionals.length > 0 ? positionals : [""];
      return openInEditor(context, ...names.map((name) => buildSystemFile(name, repositories)));
    }
    if (positionals.length === 0) return openInEditor(context, repositories[0].packagesDirectory);
    const files = await Promise.all(
      positionals.map((text) => recipeFile(context, text, repository)),
    );
    return openInEditor(context, ...files.map((file) => prepare(context, file)));
  },
});
