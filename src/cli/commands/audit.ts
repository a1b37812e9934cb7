import { networkOptions } from "../../config/network-options.ts";
import {
  auditPackageSettings,
  auditRepositories,
  auditSections,
} from "../../packaging/audit/audit-config.ts";
import { auditDetection, detectionTestOf } from "../../packaging/audit/audit-detection.ts";
import { auditDirectives } from "../../packaging/audit/audit-directives.ts";
import { auditProperties } from "../../packaging/audit/audit-properties.ts";
import { ConstraintChecker } from "../../packaging/audit/constraint-checker.ts";
import { CHECKS, error, type Finding } from "../../packaging/audit/finding.ts";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { requireNamespace, requireRecipe } from "../../repo/unknown-package.ts";
import { parseSpec } from "../../spec/parse.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { defineCommand, defineGroup } from "../command.ts";
import type { Context } from "../context.ts";
import { jsonOption } from "../json-option.ts";
import { reportAudit } from "../packaging/audit-report.ts";
import { recipeAccessOf } from "../packaging/recipe-access.ts";
import { configOf } from "../parts/config.ts";
import { reposOf } from "../parts/repos.ts";
import { readableRecipes } from "../queries/recipes.ts";

const reportOptions = {
  strict: { type: "boolean", help: "Fail for warnings too" },
  ...jsonOption,
} as const;

async function recipesNamed(context: Context, names: readonly string[]): Promise<RecipeMetadata[]> {
  const repos = await reposOf(context);
  if (names.length === 0) return readableRecipes(context, repos);
  return names.map((name) => requireRecipe(repos, parseSpec(name)));
}

async function recipeFindings(
  context: Context,
  given: readonly string[],
  namespaces: readonly string[] = [],
): Promise<Finding[]> {
  const repos = await reposOf(context);
  for (const namespace of namespaces) requireNamespace(repos, namespace);
  const names = [
    ...given,
    ...namespaces.flatMap((space) => repos.packageNames(space).map((name) => `${space}.${name}`)),
  ];
  const recipes: RecipeMetadata[] = [];
  const broken: Finding[] = [];
  for (const text of given.length + namespaces.length > 0 ? names : repos.packageNames()) {
    const spec = parseSpec(text);
    try {
      recipes.push(requireRecipe(repos, spec));
    } catch (thrown) {
      if (!(thrown instanceof TspackError) || thrown.code !== "BROKEN_RECIPE") throw thrown;
      broken.push({
        ...error(thrown.message),
        check: "PKG-DIRECTIVES",
        package: spec.name,
        source: thrown.source,
      });
    }
  }
  const checker = new ConstraintChecker(repos);
  const directives = recipes.flatMap((recipe) => auditDirectives(recipe, checker));
  return [
    ...broken,
    ...directives,
    ...(await auditProperties(recipes, await recipeAccessOf(context))),
  ];
}

async function configFindings(context: Context): Promise<Finding[]> {
  const config = configOf(context);
  const repos = await reposOf(context);
  return [...auditPackageSettings(config, repos), ...auditRepositories(repos)];
}

/** The other checks need a config that can be read. */
async function ifConfigIsValid(
  context: Context,
  findings: () => Promise<Finding[]>,
): Promise<Finding[]> {
  const unreadable = auditSections(configOf(context));
  return unreadable.length > 0 ? unreadable : findings();
}

const all = defineCommand({
  summary: "Check the config and every recipe",
  options: reportOptions,
  examples: ["tspack audit"],
  async run({ options }, context) {
    const findings = await ifConfigIsValid(context, async () => [
      ...(await configFindings(context)),
      ...(await recipeFindings(context, [])),
    ]);
    return reportAudit(context.terminal, ["configs", "packages"], findings, options);
  },
});

const configs = defineCommand({
  summary: "Check the config against the recipes",
  options: reportOptions,
  async run({ options }, context) {
    return reportAudit(
      context.terminal,
      ["configs"],
      await ifConfigIsValid(context, () => configFindings(context)),
      options,
    );
  },
});

const packages = defineCommand({
  summary: "Check recipes for unknown names, impossible conditions and missing checksums",
  arguments: "[PACKAGE...]",
  options: {
    namespace: { type: "list", short: "N", help: "Check all of this repository; may be repeated" },
    ...reportOptions,
  },
  examples: ["tspack audit packages fftw", "tspack audit packages --strict --namespace core"],
  async run({ positionals, options }, context) {
    return reportAudit(
      context.terminal,
      ["packages"],
      await recipeFindings(context, positionals, options.namespace),
      options,
    );
  },
});

const externals = defineCommand({
  summary: "Run the detection_test.yaml of recipes",
  arguments: "[PACKAGE...]",
  options: {
    list: { type: "boolean", help: "Only list the recipes that have one" },
    ...reportOptions,
  },
  async run({ positionals, options }, context) {
    const { terminal } = context;
    const access = await recipeAccessOf(context);
    const { repos } = access;
    const tested = (await recipesNamed(context, positionals)).filter(({ name }) =>
      detectionTestOf(repos, name),
    );
    const names = tested.map(({ name, namespace }) => `${namespace}.${name}`);
    if (options.list)
      return options.json
        ? terminal.printJson(names)
        : names.forEach((name) => terminal.print(name));
    if (tested.length === 0) terminal.warn("There is no detection_test.yaml to run.");
    const findings: Finding[] = [];
    for (const { name } of tested) findings.push(...(await auditDetection(name, access)));
    return reportAudit(terminal, ["externals"], findings, options);
  },
});

const https = defineCommand({
  summary: "Ask the sites of http homepages whether https works",
  arguments: "[PACKAGE...]",
  options: { all: { type: "boolean", help: "Check every recipe" }, ...reportOptions },
  async run({ positionals, options }, context) {
    if (positionals.length === 0 && !options.all)
      throw usageError("Name the packages to check, or give --all.");
    const { auditHttps } = await import("../../packaging/audit/audit-https.ts");
    const recipes = await recipesNamed(context, positionals);
    const findings = await auditHttps(
      recipes,
      networkOptions(configOf(context), context.variables),
    );
    return reportAudit(context.terminal, ["packages-https"], findings, options);
  },
});

const list = defineCommand({
  summary: "List the checks",
  options: jsonOption,
  run({ options }, { terminal }) {
    if (options.json) return terminal.printJson(CHECKS);
    for (const [group, checks] of Object.entries(CHECKS)) {
      terminal.print(terminal.paint("blue", `${group}:`));
      for (const [tag, description] of Object.entries(checks))
        terminal.print(`  ${tag}: ${description}`);
    }
  },
});

export default defineGroup({
  summary: "Check recipes and config for mistakes",
  group: "Recipes",
  options: reportOptions,
  defaultSubcommand: "all",
  subcommands: { all, configs, packages, externals, "packages-https": https, list },
});
