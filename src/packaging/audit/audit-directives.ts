import type { Directive, RecipeMetadata } from "../../recipe/metadata.ts";
import { valuedVariant } from "../../spec/variant.ts";
import type { SourceLocation } from "../../system/errors.ts";
import { variantProblem, type ConstraintChecker } from "./constraint-checker.ts";
import { error, type Finding, type Problem } from "./finding.ts";

export const placeOf = (
  { files }: RecipeMetadata,
  { file = 0, line }: Omit<Directive, "when">,
): SourceLocation => ({
  file: files[file],
  line,
});

export function auditDirectives(recipe: RecipeMetadata, checker: ConstraintChecker): Finding[] {
  const findings: Finding[] = [];
  function report(directive: Directive, subject: string, problems: readonly Problem[]): void {
    for (const problem of problems) {
      const message = `${subject}: ${problem.message}`;
      findings.push({
        ...problem,
        message,
        check: "PKG-DIRECTIVES",
        package: recipe.name,
        source: placeOf(recipe, directive),
      });
    }
  }
  /** Returns whether it can hold. A build system's conditions cover more than any one recipe has. */
  function checkCondition(directive: Directive, about = recipe): boolean {
    const problems =
      directive.when === "" ? [] : checker.conditionProblems(checker.parse(directive.when), about);
    if (!directive.file) report(directive, `The condition "${directive.when}"`, problems);
    return problems.length === 0;
  }
  /** A spec that names no package is about this one. */
  function mentioned(text: string): Problem[] {
    const spec = checker.parse(text);
    return checker.mentionProblems(
      spec,
      spec.name === undefined ? recipe : checker.recipe(spec.name),
    );
  }

  for (const dependency of recipe.dependencies) {
    const spec = checker.parse(dependency.spec);
    const { name = "" } = spec;
    const applies = checkCondition(dependency);
    const problems = checker.demandProblems(spec);
    if (checker.isVirtual(name) && spec.variants.size > 0) {
      problems.push(
        error(
          `${name} is a virtual package, which has no variants.`,
          "Put them on a provider, with a condition.",
        ),
      );
    }
    if (applies || !dependency.file) {
      const severity = applies ? undefined : "warning";
      report(
        dependency,
        `The dependency "${dependency.spec}"`,
        problems.map((each) => ({ ...each, severity: severity ?? each.severity })),
      );
    }
    const target = checker.recipe(name);
    if (target) for (const patch of dependency.patches ?? []) checkCondition(patch, target);
  }
  for (const conflict of recipe.conflicts) {
    if (checkCondition(conflict) && !conflict.file)
      report(conflict, `The conflict "${conflict.spec}"`, mentioned(conflict.spec));
  }
  for (const rule of recipe.requires) {
    if (!checkCondition(rule)) continue;
    for (const spec of rule.specs) report(rule, `The requirement "${spec}"`, mentioned(spec));
  }
  for (const splice of recipe.splices ?? []) {
    checkCondition(splice);
    const matched = splice.matchVariants === "*" ? [] : (splice.matchVariants ?? []);
    const target = checker.parse(splice.target);
    const sides = [recipe, checker.recipe(target.name ?? "") ?? recipe];
    report(splice, `The splice for "${splice.target}"`, [
      ...[checker.unknownName(target.name ?? "") ?? [], mentioned(splice.target)].flat(),
      ...matched.flatMap((name) =>
        sides.flatMap((side) => variantProblem(side, valuedVariant(name, "*", false, false)) ?? []),
      ),
    ]);
  }
  for (const variant of recipe.variants) {
    checkCondition(variant);
    const chosen = valuedVariant(variant.name, String(variant.default), false, false);
    const problem = variantProblem({ ...recipe, variants: [variant] }, chosen);
    if (problem) report(variant, `The default of ${variant.name}`, [problem]);
  }
  for (const each of [...recipe.provides, ...recipe.patches, ...(recipe.resources ?? [])])
    checkCondition(each);
  return findings;
}
