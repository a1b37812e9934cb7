import { DEPENDENCY_TYPES, type DependencyType } from "./dependency-type.ts";

/** Some types of dependency, a bit for each, for code that compares thousands of them. */
export type TypeSet = number;

const MEMBERS = Array.from({ length: 1 << DEPENDENCY_TYPES.length }, (_, set) =>
  DEPENDENCY_TYPES.filter((_type, bit) => set & (1 << bit)),
);

export function typeSetOf(types: readonly DependencyType[]): TypeSet {
  return types.reduce((set, type) => set | (1 << DEPENDENCY_TYPES.indexOf(type)), 0);
}

/** In the order in which Spack writes them. */
export const typesIn = (set: TypeSet): readonly DependencyType[] => MEMBERS[set];

export const BUILD = typeSetOf(["build"]);
export const LINK = typeSetOf(["link"]);
export const RUN = typeSetOf(["run"]);
export const TEST = typeSetOf(["test"]);
export const NOT_BUILD = LINK | RUN | TEST;
export const ANY_TYPE = BUILD | NOT_BUILD;
