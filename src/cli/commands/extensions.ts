import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { nameInSpec } from "../../repo/index/dependency-names.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { formatSpec, SHORT_FORMAT } from "../../spec/format.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";
import { TspackError } from "../../system/errors.ts";
import { defineCommand } from "../command.ts";
import type { Context } from "../context.ts";
import { hashLengthOf, hashOptions } from "../hash-options.ts";
import { jsonOption } from "../json-option.ts";
import { countOf } from "../package-listing.ts";
import { reposOf } from "../parts/repos.ts";
import { storeOf } from "../parts/store.ts";
import { nodesAsJson, printNames, printNodes } from "../queries/print.ts";
import { readableRecipes, recipeNameOf } from "../queries/recipes.ts";
import { queryInstalled, selectInstalled } from "../select-installed.ts";
import { onlySpec } from "../spec-arguments.ts";

interface Extensions {
  readonly title: string;
  readonly possible: readonly string[];
  readonly installed: readonly ConcreteSpec[];
}

async function findExtensions(context: Context, spec: Spec): Promise<Extensions> {
  const repos = await reposOf(context);
  // The recipes can be listed for a package that is not installed.
  const isInstalled = spec.hash !== undefined || (await queryInstalled(context, spec)).length > 0;
  const node = isInstalled ? await selectInstalled(context, spec) : undefined;
  const name = node?.name ?? (await recipeNameOf(context, spec));
  if (!repos.metadata(name)?.extendable) {
    throw new TspackError("NOT_EXTENDABLE", `${name} is not an extendable package.`, {
      hint: "`tspack extensions` lists those that are.",
    });
  }
  const users = repos.packageNames().filter((user) => repos.dependencyNamesOf(user).has(name));
  const extendeesOf = (recipe: RecipeMetadata): RecipeMetadata["extends"] =>
    recipe.extends.filter((declared) => nameInSpec(declared.spec) === name);
  const recipes = readableRecipes(context, repos, users);
  const possible = recipes.filter((recipe) =>
    extendeesOf(recipe).some(({ spec: wanted }) =>
      node ? node.satisfies(wanted) : parseSpec(wanted).intersects(spec),
    ),
  );
  const recipeByName = new Map(recipes.map((recipe) => [recipe.name, recipe]));
  const installed = (await queryInstalled(context, undefined)).flatMap((record) => {
    const recipe = recipeByName.get(record.name);
    const isExtension =
      recipe &&
      record.spec.edges.some((edge) => edge.spec.hash === node?.hash) &&
      extendeesOf(recipe).some(({ when }) => record.spec.satisfies(when));
    return isExtension ? [record.spec] : [];
  });
  const { paint } = context.terminal;
  const title = node ? formatSpec(node, SHORT_FORMAT, { paint }) : `${spec} (not installed)`;
  return { title, possible: possible.map((recipe) => recipe.name), installed };
}

async function printExtendable(context: Context, asJson: boolean): Promise<void> {
  const { terminal } = context;
  const recipes = readableRecipes(context, await reposOf(context));
  const names = recipes.filter(({ extendable }) => extendable).map(({ name }) => name);
  if (asJson) return terminal.printJson(names);
  if (terminal.outputIsTerminal) terminal.status("Extendable packages:");
  printNames(terminal, names, 4);
}

export default defineCommand({
  summary: "List the add-ons of a package such as python",
  group: "Look around",
  arguments: "[SPEC...]",
  description: "Without a spec, lists the packages that can be extended.",
  options: {
    show: {
      type: "string",
      short: "s",
      choices: ["packages", "installed", "all"],
      help: "Show the recipes, the installed add-ons, or both (the default)",
    },
    ...hashOptions,
    deps: { type: "boolean", short: "d", help: "Show dependencies" },
    paths: { type: "boolean", short: "p", help: "Show prefixes" },
    ...jsonOption,
  },
  examples: ["tspack extensions", "tspack extensions -s installed -p python"],
  async run({ options, positionals }, context) {
    if (positionals.length === 0) return printExtendable(context, options.json);
    const { terminal } = context;
    const spec = onlySpec(context, positionals, "extensions python");
    const { title, possible, installed } = await findExtensions(context, spec);
    const showsPossible = options.show !== "installed";
    const showsInstalled = options.show !== "packages";
    if (options.json) {
      return terminal.printJson({
        ...(showsPossible && { packages: possible }),
        ...(showsInstalled && { installed: nodesAsJson(installed) }),
      });
    }
    if (showsPossible && possible.length === 0) terminal.status(`${title} has no extensions.`);
    else if (showsPossible) {
      terminal.status(title);
      terminal.status(`${countOf(possible.length, "extension")}:`);
      printNames(terminal, possible);
    }
    if (!showsInstalled) return;
    terminal.status(installed.length === 0 ? "None installed." : `${installed.length} installed:`);
    printNodes(terminal, installed, {
      hashLength: hashLengthOf(options),
      dependencies: options.deps,
      path: options.paths ? ({ spec: node }) => storeOf(context).prefixOf(node) : undefined,
    });
  },
});
