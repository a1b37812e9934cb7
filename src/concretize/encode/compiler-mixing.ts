/* Rules about how many different compilers stand behind one graph. */
import { FALSE, not, type Literal } from "../../sat/literal.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { Criterion } from "../criteria.ts";
import { LANGUAGES, WRAPPED_LANGUAGES } from "../languages.ts";
import { costOfOptions } from "./costs.ts";
import { providesAll } from "./match.ts";
import type { Problem } from "./problem.ts";
import { rootSet } from "./unification.ts";

/** Whether the compiler builds anything in this graph. */
function isInUse(problem: Problem, compiler: ConcreteSpec): Literal {
  const { logic, inputs, inventory } = problem;
  if (!inventory.candidatesOf(compiler.name).some(({ hash }) => hash === compiler.hash))
    return FALSE;
  const pinned = inputs.specs.spec(`/${compiler.hash}`);
  return logic.any(
    problem.packagesNamed(compiler.name).map((copy) => {
      const roles = LANGUAGES.filter((language) =>
        inputs.catalog.providersOf(language).includes(compiler.name),
      );
      return logic.and(
        copy.matches(pinned),
        logic.any(roles.map((language) => providesAll(problem, copy, [language]))),
      );
    }),
  );
}

/** Literals that say a compiler is in use. They stay false until that criterion asks for them. */
export const claimedUses = (): Literal[] => [];

/** While anything is built, each further compiler behind the reused nodes costs one. */
export function chargeCompilersOfReused(problem: Problem): void {
  const { solver, logic } = problem;
  const buildsAnything = solver.newVariable();
  const behindReused = new Map<string, Literal>();
  const literalFor = (compiler: ConcreteSpec): Literal => {
    let literal = behindReused.get(compiler.hash);
    if (literal === undefined) {
      behindReused.set(compiler.hash, (literal = solver.newVariable()));
      const isUsed = solver.newVariable();
      solver.addClause([not(isUsed), isInUse(problem, compiler)]);
      problem.part(claimedUses).push(isUsed);
      const when = [literal, buildsAnything, not(isUsed)];
      problem.charge(
        undefined,
        Criterion.compilersOfReused,
        costOfOptions(logic, [{ when, weight: 1 }]),
      );
    }
    return literal;
  };
  problem.encodedNodes.observe(({ built, encoded }) => {
    solver.addClause([not(built), buildsAnything]);
    for (const { spec, literal } of encoded?.reuse.candidates ?? []) {
      for (const { spec: compiler, virtuals } of spec.edgesWithBuildTools) {
        if (virtuals.some((virtual) => LANGUAGES.includes(virtual)))
          solver.addClause([not(literal), literalFor(compiler)]);
      }
    }
  });
}

/** With `compiler_mixing` off, the roots and all that they load share one compiler for each language. */
export function forbidCompilerMixing(problem: Problem): void {
  const { solver, inputs } = problem;
  const { compilerMixing } = inputs.policy;
  if (compilerMixing === true) return;
  const exempt = compilerMixing === false ? [] : compilerMixing;
  const loaded = problem.part(rootSet).spread();
  for (const language of WRAPPED_LANGUAGES) {
    const fact = { kind: "noCompilerMixing", name: language } as const;
    const group = solver.newExclusiveGroup();
    const chosen = new Map<string, Literal>();
    const isChosen = (hash: string): Literal =>
      chosen.get(hash) ?? (chosen.set(hash, solver.newMember(group)).get(hash) as Literal);
    problem.encodedNodes.observe((node) => {
      for (const { spec, literal } of exempt.includes(node.name)
        ? []
        : (node.encoded?.reuse.candidates ?? [])) {
        const compiler = spec.compilerFor(language);
        if (compiler)
          problem.rule(fact, [not(loaded.at(node)), not(literal), isChosen(compiler.hash)]);
      }
    });
    problem.edges.observe((edge) => {
      const { node } = edge.parent;
      if (exempt.includes(node.name) || !edge.mayProvide(language)) return;
      for (const { spec, literal } of edge.child.encoded?.reuse.candidates ?? []) {
        problem.rule(fact, [
          not(loaded.at(node)),
          not(edge.provides(language)),
          not(literal),
          isChosen(spec.hash),
        ]);
      }
    });
  }
}
