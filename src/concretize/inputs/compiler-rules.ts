import type { RecipeCatalog } from "../../recipe/catalog.ts";
import type { RuntimeRule } from "../../recipe/metadata.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { COMPILER_WRAPPER, LIBC, WRAPPED_LANGUAGES } from "../languages.ts";
import type { Compiler } from "./setting.ts";

/** A compiler with all that it adds to the nodes it builds. */
export async function compilerWithRules(
  catalog: RecipeCatalog,
  spec: ConcreteSpec,
  libc: ConcreteSpec | undefined,
): Promise<Compiler> {
  const { name, version, hash } = spec;
  const rules: RuntimeRule[] = catalog.metadata(name)?.hasRuntimeRules
    ? [...(await catalog.runtimeRules(`${name}@=${version}`))]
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
