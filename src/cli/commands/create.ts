import { createRecipe } from "../../operations/packaging/create-recipe.ts";
import type { ChooseReleases } from "../../operations/packaging/draft-from-url.ts";
import { TEMPLATES, type TemplateName } from "../../packaging/create/templates.ts";
import { editorOf, openInEditor } from "../editor.ts";
import { releaseOptions, repositoryOptions } from "../options/packaging.ts";
import { chooseReleases } from "../output/choose-releases.ts";
import { defineCommand } from "../parser/command.ts";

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
  changes: true,
  async run({ positionals: [word], options }, context) {
    const choose: ChooseReleases = (releases) => chooseReleases(context, releases);
    const path = await createRecipe(context, word, {
      ...options,
      template: options.template as TemplateName | undefined,
      choose: options.batch ? undefined : choose,
    });
    if (!options.skipEditor && editorOf(context)) await openInEditor(context, path);
  },
});
