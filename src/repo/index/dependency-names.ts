/* What a recipe can depend on, in few bytes: "1cmake 3zlib", where each digit is a set of types. */
import type { DependencyDeclaration } from "../../recipe/metadata.ts";
import { DEPENDENCY_TYPES, type DependencyType } from "../../spec/dependency-type.ts";

const TYPE_SETS = Array.from({ length: 1 << DEPENDENCY_TYPES.length }, (_, bits) =>
  DEPENDENCY_TYPES.filter((_type, bit) => bits & (1 << bit)),
);

/** Much cheaper than parsing the spec. */
export function nameInSpec(spec: string): string {
  return /^\s*(?:[\w-]+\.)*([\w-]*)/.exec(spec)?.[1] ?? "";
}

export function encodeDependencyNames(dependencies: readonly DependencyDeclaration[]): string {
  const bitsByName = new Map<string, number>();
  for (const { spec, types } of dependencies) {
    const name = nameInSpec(spec);
    const bits = types.reduce((all, type) => all | (1 << DEPENDENCY_TYPES.indexOf(type)), 0);
    bitsByName.set(name, bits | (bitsByName.get(name) ?? 0));
  }
  return [...bitsByName].map(([name, bits]) => bits.toString(16) + name).join(" ");
}

export function decodeDependencyNames(text: string): Map<string, readonly DependencyType[]> {
  const names = new Map<string, readonly DependencyType[]>();
  if (text === "") return names;
  for (const word of text.split(" ")) names.set(word.slice(1), TYPE_SETS[parseInt(word[0], 16)]);
  return names;
}
