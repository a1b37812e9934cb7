export const DEPENDENCY_TYPES = ["build", "link", "run", "test"] as const;

export type DependencyType = (typeof DEPENDENCY_TYPES)[number];

export function isDependencyType(name: unknown): name is DependencyType {
  return DEPENDENCY_TYPES.includes(name as DependencyType);
}

const isAfterPrevious = (type: string, index: number, types: readonly string[]): boolean =>
  index === 0 || types[index - 1] < type;

/** Each type once, in the order in which Spack writes them. */
export function canonicalTypes(types: readonly DependencyType[]): readonly DependencyType[] {
  if (types.every(isAfterPrevious)) return types;
  return DEPENDENCY_TYPES.filter((type) => types.includes(type));
}

export function hasAnyType(
  edge: { readonly types: readonly DependencyType[] },
  types: readonly DependencyType[],
): boolean {
  return edge.types.some((type) => types.includes(type));
}

/** The edges along which a dependency's own dependencies stay visible. */
export const LINK_OR_RUN: readonly DependencyType[] = ["link", "run"];
