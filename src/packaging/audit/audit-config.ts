import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { Config } from "../../config/config.ts";
import type { PackageSettings, RequirementSetting } from "../../config/schemas/packages.ts";
import { SECTION_NAMES } from "../../config/sections.ts";
import type { YamlPath } from "../../config/yaml/tree.ts";
import type { Repositories } from "../../repo/repositories.ts";
import { RECIPE_FILE_NAMES } from "../../repo/repository.ts";
import { TspackError } from "../../system/errors.ts";
import { packageRoot } from "../../system/package-root.ts";
import { ConstraintChecker } from "./constraint-checker.ts";
import { error, warning, type CheckTag, type Finding, type Problem } from "./finding.ts";

/** A problem, with the path below `packages:NAME` that it is at. */
type Located = readonly [path: YamlPath, problem: Problem | undefined, check?: CheckTag];

const at = (path: YamlPath, problems: readonly Problem[]): Located[] =>
  problems.map((problem) => [path, problem]);

export function auditSections(config: Config): Finding[] {
  return SECTION_NAMES.flatMap((section) => {
    try {
      config.get(section);
      return [];
    } catch (thrown) {
      if (!(thrown instanceof TspackError)) throw thrown;
      return { ...error(thrown.message, thrown.hint), check: "CFG-FILES", source: thrown.source };
    }
  });
}

function externalProblems(
  name: string,
  { externals = [] }: PackageSettings,
  checker: ConstraintChecker,
  config: Config,
): Located[] {
  const identities = externals.map((each) =>
    JSON.stringify([checker.parse(each.spec).toString(), each.dependencies]),
  );
  return externals.flatMap(({ spec: text, extra_attributes: extras }, index): Located[] => {
    const path = ["externals", index];
    const spec = checker.parse(text);
    const prefix = config.pathAt(["packages", name, ...path, "prefix"]);
    const isMisplaced = spec.name !== name && !checker.isVirtual(name);
    const missingCompilers = Object.values(extras?.compilers ?? {}).filter(
      (file) => file.startsWith("/") && !existsSync(file),
    );
    return [
      [path, isMisplaced ? error(`The external "${text}" is listed under ${name}.`) : undefined],
      [
        path,
        identities.indexOf(identities[index]) < index
          ? error(
              `The external "${text}" is listed twice.`,
              "Remove one, or tell them apart by a variant.",
            )
          : undefined,
      ],
      [
        path,
        prefix && !existsSync(prefix)
          ? warning(`The prefix ${prefix} of "${text}" does not exist here.`)
          : undefined,
      ],
      ...at(path, checker.mentionProblems(spec, checker.recipe(spec.name ?? name))),
      ...missingCompilers.map((file): Located => [
        path,
        error(`The compiler ${file} of "${text}" does not exist.`),
        "CFG-COMPILER",
      ]),
    ];
  });
}

function specsOfRule(rule: RequirementSetting): string[] {
  if (typeof rule === "string") return [rule];
  return [rule.spec, rule.when, rule.one_of, rule.any_of]
    .flat()
    .filter((text) => text !== undefined);
}

function preferenceProblems(
  name: string,
  settings: PackageSettings,
  checker: ConstraintChecker,
): Located[] {
  const recipe = checker.recipe(name);
  function problemsIn(text: string, isDemand: boolean): Problem[] {
    const spec = checker.parse(text);
    if (spec.name !== undefined && recipe && spec.name !== name)
      return [error(`"${text}" is not about ${name}.`)];
    const subject = spec.name === undefined ? recipe : checker.recipe(spec.name);
    const problems = [
      spec.name === undefined ? [] : (checker.unknownName(spec.name) ?? []),
      checker.mentionProblems(spec, subject),
    ].flat();
    // An exact version may be one that the recipe lacks, and so may an external's.
    const isFree = spec.versions.concrete || settings.externals?.length;
    if (subject && !isFree && !checker.hasVersion(subject, spec)) {
      problems.push(
        (isDemand ? error : warning)(`No version of ${subject.name} is in @${spec.versions}.`),
      );
    }
    return problems;
  }
  const rules = (["require", "prefer", "conflict", "variants"] as const).flatMap((key) =>
    [settings[key] ?? []].flat().flatMap((rule, index) => {
      const path = typeof settings[key] === "string" ? [key] : [key, index];
      const texts = specsOfRule(rule);
      return at(
        path,
        texts.flatMap((text) => problemsIn(text, key === "require" && texts.length === 1)),
      );
    }),
  );
  const versions = (settings.version ?? []).flatMap((version, index) =>
    at(["version", index], problemsIn(`@${version}`, false)),
  );
  return [...rules, ...versions];
}

function providerProblems(
  { providers = {} }: PackageSettings,
  checker: ConstraintChecker,
  repos: Repositories,
): Located[] {
  return Object.entries(providers).flatMap(([virtual, texts = []]) =>
    texts.map((text, index): Located => {
      const { name = "" } = checker.parse(text);
      const isProvider = repos.providersOf(virtual).includes(name);
      const problem = isProvider
        ? undefined
        : (checker.unknownName(name) ?? error(`${name} does not provide ${virtual}.`));
      return [["providers", virtual, index], problem];
    }),
  );
}

export function auditPackageSettings(config: Config, repos: Repositories): Finding[] {
  const checker = new ConstraintChecker(repos);
  return Object.entries(config.get("packages")).flatMap(([name, settings = {}]) => {
    const unknown = name === "all" ? undefined : checker.unknownName(name);
    const problemsOf = (): Located[] => [
      ...externalProblems(name, settings, checker, config),
      ...preferenceProblems(name, settings, checker),
      ...providerProblems(settings, checker, repos),
    ];
    const located: Located[] = unknown ? [[[], unknown]] : problemsOf();
    return located.flatMap(([path, problem, check = "CFG-PACKAGES"]) => {
      const source = config.sourceOf(["packages", name, ...path]);
      // The factory settings speak of the public recipes, whether or not they are there.
      const isFactory = source?.file.startsWith(join(packageRoot, "etc"));
      return problem && !isFactory ? { ...problem, check, package: name, source } : [];
    });
  });
}

export function auditRepositories(repos: Repositories): Finding[] {
  return repos.repositories.flatMap(({ packagesDirectory }) =>
    readdirSync(packagesDirectory, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !/^(\.|__)/.test(entry.name))
      .map(({ name }) => join(packagesDirectory, name))
      .filter((folder) => !RECIPE_FILE_NAMES.some((file) => existsSync(join(folder, file))))
      .map((file): Finding => ({
        ...error("The folder holds no package.ts or package.py."),
        check: "CFG-REPOS",
        source: { file },
      })),
  );
}
