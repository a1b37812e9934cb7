import type { Policy, Requirement } from "./policy.ts";

const UNLISTED_WEIGHT = 100;

/** Each provider's place in the order of preference for a virtual. */
export function providerWeights(virtual: string, policy: Policy): (provider: string) => number {
  const unconditional = policy
    .requirementsOnVirtual(virtual)
    .filter(({ when }) => when === undefined);
  const membersOf = (...kinds: Requirement["kind"][]): Requirement["members"] =>
    unconditional.filter(({ kind }) => kinds.includes(kind)).flatMap(({ members }) => members);
  const banned = membersOf("conflict").map(String);
  const named = [...membersOf("one_of", "any_of"), ...membersOf("prefer")].flatMap(
    ({ name }) => name ?? [],
  );
  const order = [...new Set([...named, ...policy.preferredProviders(virtual)])].filter(
    (name) => !banned.includes(name),
  );
  return (provider) => (order.includes(provider) ? order.indexOf(provider) : UNLISTED_WEIGHT);
}
