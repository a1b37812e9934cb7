import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { RuntimeRule } from "../../recipe/metadata.ts";
import { setsSomething } from "../../repo/index/dependency-names.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { typeSetOf } from "../../spec/type-set.ts";
import { COMPILER_WRAPPER, LIBC, WRAPPED_LANGUAGES } from "../languages.ts";
import type { Need } from "./outline.ts";
import type { Compiler, SolverInputs } from "./solver-inputs.ts";

/** A compiler with all that it adds to the nodes it builds. */
export async function compilerWithRules(
  catalog: RecipeCatalog,
  spec: ConcreteSpec,
  libc: ConcreteSpec | undefined,
): Promise<Compiler> {
  const { name, hash } = spec;
  const rules: RuntimeRule[] = catalog.metadata(name)?.hasRuntimeRules
    ? [...(await catalog.runtimeRules(spec))]
    : [];
  for (const language of catalog.has(COMPILER_WRAPPER) ? WRAPPED_LANGUAGES : []) {
    rules.push({
      kind: "dependency",
      spec: COMPILER_WRAPPER,
      when: `%[deptypes=build virtuals=${language}] ${name}`,
      type: "build",
    });
  }
  if (libc) {
    rules.push(
      { kind: "dependency", spec: LIBC, when: `%[deptypes=build] ${name}`, type: "link" },
      {
        kind: "dependency",
        spec: `${libc.name}@=${libc.version}`,
        when: `%[deptypes=build] ${name} /${hash}`,
        type: "link",
      },
    );
  }
  return { spec, rules };
}

export interface InjectedNeed extends Need {
  /** It applies only to a node that has these compiled. */
  readonly languages: readonly string[];
}

/** By the name of the compiler: the dependencies that it adds to what it builds. */
export function injectedBy({ compilers, specs }: SolverInputs): Map<string, InjectedNeed[]> {
  const injected = new Map<string, InjectedNeed[]>();
  for (const {
    spec: { name },
    rules,
  } of compilers) {
    const needs = injected.get(name) ?? [];
    for (const subject of rules) {
      const { spec, when } = subject;
      // Several versions of one compiler repeat most rules.
      const isRepeated = needs.some((need) => need.spec === spec && need.when === when);
      if (subject.kind !== "dependency" || isRepeated) continue;
      needs.push({
        name: specs.nameIn(spec),
        spec,
        when,
        condition: specs.condition(when),
        types: typeSetOf([subject.type]),
        fact: { kind: "injected", name, subject },
        setsSomething: setsSomething(spec),
        languages: specs.condition(when).edges.flatMap(({ virtuals }) => virtuals),
      });
    }
    injected.set(name, needs);
  }
  return injected;
}
