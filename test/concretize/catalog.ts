import type { RecipeCatalog } from "../../src/recipe/catalog.ts";
import type { RecipeMetadata, RuntimeRule } from "../../src/recipe/metadata.ts";
import { namesSetBy } from "../../src/repo/index/dependency-names.ts";
import { typeSetOf } from "../../src/spec/type-set.ts";

const nameIn = (spec: string) => /^[\w-]+/.exec(spec)![0];

/** What gcc's recipe injects. The reference leaves it out, as it is code rather than metadata. */
function gccRules(compiler: string): RuntimeRule[] {
  const version = compiler.split("@=")[1];
  const links = (language: string, spec: string): RuntimeRule => ({
    kind: "dependency",
    spec,
    type: "link",
    when: `%[deptypes=build virtuals=${language}] ${compiler}`,
  });
  const when = `%[deptypes=build] ${compiler}`;
  return [
    ...["c", "cxx", "fortran"].map((language) => links(language, `gcc-runtime@${version}:`)),
    ...["fortran-rt", "libgfortran@5"].map((spec) => links("fortran", spec)),
    { kind: "requirement", package: "gcc-runtime", spec: `@=${version}`, when },
    { kind: "propagation", spec: `gcc@:${version}`, when },
  ];
}

/** A catalog of recipes held in memory. */
export function catalogOf(recipes: readonly RecipeMetadata[]): RecipeCatalog {
  const byName = new Map(recipes.map((recipe) => [recipe.name, recipe]));
  const providers = new Map<string, string[]>();
  for (const { name, provides } of recipes) {
    for (const virtual of new Set(provides.map(({ spec }) => nameIn(spec)))) {
      providers.set(virtual, [...(providers.get(virtual) ?? []), name].sort());
    }
  }
  for (const virtual of providers.keys()) byName.delete(virtual);
  const tagged = new Map<string, string[]>();
  return {
    metadata: (name) => byName.get(name),
    has: (name, namespace) =>
      byName.has(name) &&
      (namespace ?? byName.get(name)!.namespace) === byName.get(name)!.namespace,
    packageNames: () => [...byName.keys()],
    virtualNames: () => [...providers.keys()],
    providersOf: (virtual) => providers.get(virtual) ?? [],
    packagesTagged(tag) {
      if (!tagged.has(tag))
        tagged.set(
          tag,
          recipes.filter(({ tags }) => tags.includes(tag)).map(({ name }) => name),
        );
      return tagged.get(tag)!;
    },
    dependencyNamesOf(name) {
      const names = new Map<string, number>();
      for (const { spec, types } of byName.get(name)?.dependencies ?? []) {
        names.set(nameIn(spec), (names.get(nameIn(spec)) ?? 0) | typeSetOf(types));
      }
      return names;
    },
    settersOf: (name) =>
      recipes.filter((recipe) => namesSetBy(recipe).includes(name)).map((recipe) => recipe.name),
    runtimeRules: async (compiler) =>
      compiler.name === "gcc" ? gccRules(`gcc@=${compiler.version}`) : [],
    validateValues: async (_name, _variant, values) =>
      values.includes("left") && values.includes("right") ? "one side only" : "",
    acceptsValue: async (_name, _variant, value) => !value.startsWith("invalid"),
  };
}

/** A recipe from as little as a test cares to say: a string stands for a version or a spec. */
export function recipeOf(name: string, parts: Record<string, unknown[]> = {}): RecipeMetadata {
  const each = (key: string, field: string, defaults: (given) => object = () => ({})) =>
    (parts[key] ?? []).map((item, index) => {
      const given = typeof item === "string" ? { [field]: item } : (item as object);
      return { when: "", line: index + 1, ...defaults(given), ...given };
    });
  return {
    name,
    namespace: "test",
    files: [`${name}/package.py`],
    contentHash: name,
    tags: parts.tags ?? [],
    hasCode: true,
    hasRuntimeRules: name === "gcc",
    versions: parts.versions ? each("versions", "version") : [{ version: "1" }],
    variants: each("variants", "name", (given) => ({
      default: false,
      multi: false,
      sticky: false,
      values: typeof given.default === "string" ? null : [true, false],
    })),
    dependencies: each("dependencies", "spec", () => ({ types: ["build", "link"] })),
    conflicts: each("conflicts", "spec"),
    requires: each("requires", "specs", () => ({ policy: "one_of" })),
    provides: each("provides", "spec"),
    providedTogether: each("providedTogether", "virtuals"),
    extends: each("extends", "spec"),
    splices: each("splices", "target"),
    patches: each("patches", "sha256"),
  } as RecipeMetadata;
}
