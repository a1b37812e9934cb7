/*
 * What compilers add to the nodes that they build: their runtimes, libc and the wrapper. Nearly all
 * such rules say only "if this compiler compiles that language", so they are worked out once for each
 * language, and a node says no more than which languages it has compiled.
 */
import { not, TRUE, type Literal } from "../../sat/literal.ts";
import { BUILD } from "../../spec/type-set.ts";
import type { InjectedNeed } from "../inputs/compiler-rules.ts";
import { isUnconstrained } from "../inputs/unconstrained.ts";
import { LANGUAGES } from "../languages.ts";
import type { Dependencies } from "./dependencies.ts";
import { Reason, type Dependency } from "./dependency.ts";
import type { EncodedPackage } from "./encoded-package.ts";
import { languagesFrom } from "./match.ts";
import type { Problem } from "./problem.ts";
import { reasonFor } from "./reasons.ts";
import type { VirtualNode } from "./virtual-node.ts";

/** Whether the rule reads like `gcc-runtime@12: when %[deptypes=build virtuals=c] gcc@12`. */
function isPlain(compiler: string, { condition, setsSomething }: InjectedNeed): boolean {
  if (setsSomething || condition.edges.length !== 1) return false;
  const [{ spec, direct, when, types, virtuals }] = condition.edges;
  return (
    direct &&
    !when &&
    spec.name === compiler &&
    types.join() === "build" &&
    virtuals.length < 2 &&
    isUnconstrained(condition.with({ edges: [] }))
  );
}

/** The plain rules of all compilers that add one package with one type. */
class Injection {
  readonly needs: InjectedNeed[] = [];
  /** Whether any of the rules asks for a version. */
  constrains = false;
  readonly #byLanguage = new Map<VirtualNode, Literal>();

  add(need: InjectedNeed): this {
    this.needs.push(need);
    this.constrains ||= need.spec !== need.name;
    return this;
  }

  /** Whether the language's provider adds the package. */
  isAddedBy(language: VirtualNode): Literal {
    return this.#byLanguage.get(language) ?? this.#encode(language);
  }

  #encode(language: VirtualNode): Literal {
    const { problem, name } = language;
    const needs = this.needs.filter(({ languages }) => languages.every((one) => one === name));
    const compilerOf = ({ condition }: InjectedNeed) => condition.edges[0].spec;
    const literal = language.isProvidedByAny(needs.map(compilerOf));
    this.#byLanguage.set(language, literal);
    for (const need of needs.filter(({ spec, name }) => spec !== name)) {
      const [child] = problem.verticesNamed(need.name);
      child.whenEncoded(() =>
        problem.soon(() =>
          problem.rule(need.fact, [
            not(language.compilesAnything),
            not(language.isProvidedBy(compilerOf(need))),
            child.matches(problem.inputs.specs.spec(need.spec)),
          ]),
        ),
      );
    }
    return literal;
  }
}

/** The rules of all compilers, sorted. */
function injections({ inventory }: Problem): { plain: Injection[]; others: Set<InjectedNeed> } {
  const plain = new Map<string, Injection>();
  const others = new Set<InjectedNeed>();
  for (const [compiler, needs] of inventory.injected) {
    for (const need of needs) {
      const key = `${need.name} ${need.types}`;
      if (!isPlain(compiler, need) || inventory.copiesOf(need.name) > 1) others.add(need);
      else plain.set(key, (plain.get(key) ?? new Injection()).add(need));
    }
  }
  return { plain: [...plain.values()], others };
}

class InjectedReason extends Reason {
  readonly asksAboutEdges = true;

  constructor(
    private readonly owner: EncodedPackage,
    private readonly injection: Injection,
    private readonly languages: readonly string[],
  ) {
    super(injection.needs[0].name, injection.needs[0].types);
  }

  encode({ active }: Dependency): void {
    this.owner.problem.solver.addImplication(this.condition, active);
  }

  protected encodeCondition(): Literal {
    const { node, problem, dependencies } = this.owner;
    const { logic, solver } = problem;
    const options: Literal[] = [];
    for (const name of this.languages) {
      const dependency = dependencies.named(name) as Dependency;
      const typed = dependency.hasType(BUILD);
      const isUsual = typed === dependency.active && node.built === node.present;
      const compiles = isUsual ? TRUE : logic.and(node.built, typed);
      const { arcs } = dependency;
      const isAdded = arcs.map(({ to }) => this.injection.isAddedBy(to as VirtualNode));
      if (isAdded.every((literal) => literal === TRUE))
        options.push(logic.and(compiles, dependency.active));
      else
        arcs.forEach(({ literal }, copy) =>
          options.push(logic.all([compiles, literal, isAdded[copy]])),
        );
      if (!this.injection.constrains) continue;
      for (const { to, literal } of arcs)
        solver.addTernary(not(compiles), not(literal), (to as VirtualNode).compilesAnything);
    }
    return logic.any(options);
  }
}

export function injectedReasons(owner: EncodedPackage, dependencies: Dependencies): Reason[] {
  const { node, problem } = owner;
  const { injected } = problem.inventory;
  const compilers = [...injected.keys()].filter((name) => dependencies.mayUse(name));
  if (compilers.length === 0) return [];
  const { plain, others } = problem.part(injections);
  const isUsual =
    plain.every(({ needs }) => needs[0].name !== node.name) &&
    compilers.every((name) => languagesFrom(owner, dependencies, name));
  const languages = LANGUAGES.filter((name) => dependencies.mayNeed(name));
  const isNeeded = (language: string): boolean => dependencies.mayNeed(language);
  const mayApply = (need: InjectedNeed): boolean =>
    need.name !== node.name && need.languages.every(isNeeded);
  const reasons: Reason[] = [];
  for (const injection of isUsual ? plain : [])
    if (injection.needs.some(mayApply))
      reasons.push(new InjectedReason(owner, injection, languages));
  if (isUsual && others.size === 0) return reasons;
  for (const need of compilers.flatMap((name) => injected.get(name) ?? []))
    if ((!isUsual || others.has(need)) && mayApply(need)) reasons.push(reasonFor(owner, need));
  return reasons;
}
