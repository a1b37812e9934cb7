/* What a recipe can depend on, in few bytes: "1cmake 3zlib", where each digit is a set of types. */
import type { DependencyDeclaration, RecipeMetadata } from "../../recipe/metadata.ts";
import { typeSetOf, type TypeSet } from "../../spec/type-set.ts";

/** Much cheaper than parsing the spec. */
export function nameInSpec(spec: string): string {
  return /^\s*(?:[\w-]+\.)*([\w-]*)/.exec(spec)?.[1] ?? "";
}

/** False only for a spec that asks for no more than versions. */
export const setsSomething = (spec: string): boolean => /[+~%^]|[^@]=| -/.test(spec);

export const demandedSpecs = ({ dependencies, requires }: RecipeMetadata): string[] => [
  ...dependencies.map(({ spec }) => spec),
  ...requires.flatMap(({ specs }) => specs),
];

/** The packages whose variants or flags a recipe may set. A word too many only costs time. */
export function namesSetBy(recipe: RecipeMetadata): string[] {
  const names = demandedSpecs(recipe)
    .filter(setsSomething)
    .flatMap((spec) => (/[%^]/.test(spec) ? spec.split(/[^\w-]+/) : nameInSpec(spec)));
  return [...new Set(names)];
}

export function encodeDependencyNames(dependencies: readonly DependencyDeclaration[]): string {
  const bitsByName = new Map<string, number>();
  for (const { spec, types } of dependencies) {
    const name = nameInSpec(spec);
    bitsByName.set(name, typeSetOf(types) | (bitsByName.get(name) ?? 0));
  }
  return [...bitsByName].map(([name, bits]) => bits.toString(16) + name).join(" ");
}

export function decodeDependencyNames(text: string): Map<string, TypeSet> {
  const names = new Map<string, TypeSet>();
  if (text === "") return names;
  for (const word of text.split(" ")) names.set(word.slice(1), parseInt(word[0], 16));
  return names;
}
