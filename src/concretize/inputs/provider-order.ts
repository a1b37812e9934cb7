import type { Policy, Requirement } from "./policy.ts";

const UNLISTED_WEIGHT = 100;

/** The packages that config names for a virtual, best first, whether or not they provide it. */
export function listedProviders(virtual: string, policy: Policy): string[] {
  const unconditional = policy
    .requirementsOnVirtual(virtual)
    .filter(({ when }) => when === undefined);
  const membersOf = (...kinds: Requirement["kind"][]): Requirement["members"] =>
    unconditional.filter(({ kind }) => kinds.includes(kind)).flatMap(({ members }) => members);
  const banned = membersOf("conflict").map(String);
  const named = [...membersOf("one_of", "any_of"), ...membersOf("prefer")].flatMap(
    ({ name }) => name ?? [],
  );
  return [...new Set([...named, ...policy.preferredProviders(virtual)])].filter(
    (name) => !banned.includes(name),
  );
}

/** Each provider's place in the order of preference for a virtual. */
export function providerWeights(virtual: string, policy: Policy): (provider: string) => number {
  const order = listedProviders(virtual, policy);
  return (provider) => (order.includes(provider) ? order.indexOf(provider) : UNLISTED_WEIGHT);
}
