/* Asks the binaries whether a splice is safe. */
import { existsSync } from "node:fs";
import { checkReplacement } from "../abi/check.ts";
import { Inspector } from "../abi/inspector.ts";
import type { Prediction } from "../abi/prediction.ts";
import type { Variables } from "../shell/modification.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { builtHash, swapsOf, type Swap } from "../spec/splice.ts";
import type { StoreReader } from "../store/store-reader.ts";
import { spliceOrigin } from "./splice-origin.ts";

export interface CheckedSwap extends Swap {
  /** Absent when the old package, or what uses it, is not there to be compared. */
  readonly prediction?: Prediction;
}

/** One result for each package that other code replaces below these spliced nodes. */
export async function checkSplices(
  nodes: readonly ConcreteSpec[],
  store: StoreReader,
  variables: Variables,
  inspector = new Inspector(variables),
): Promise<CheckedSwap[]> {
  // A package that is yet to be rewired will have the code of its origin.
  const filesOf = (node: ConcreteSpec): string =>
    store.prefixOf((!store.isInstalled(node) && spliceOrigin(node, store)) || node);
  const swaps = new Map<string, Swap & { consumers: string[] }>();
  for (const node of nodes) {
    const origin = spliceOrigin(node, store) ?? node;
    for (const swap of swapsOf(node, origin)) {
      if (builtHash(swap.built) === builtHash(swap.deployed)) continue;
      const consumers = [...(swaps.get(swap.built.hash)?.consumers ?? []), store.prefixOf(origin)];
      swaps.set(swap.built.hash, { ...swap, consumers });
    }
  }
  const moves = [...swaps.values()].map(
    ({ built, deployed }) => [store.prefixOf(built), filesOf(deployed)] as const,
  );
  const checked: CheckedSwap[] = [];
  for (const [index, { consumers, ...swap }] of [...swaps.values()].entries()) {
    const [originalPrefix, replacementPrefix] = moves[index];
    const otherMoves = new Map(moves.filter((_, other) => other !== index));
    const request = {
      consumerPrefixes: consumers,
      originalPrefix,
      replacementPrefix,
      otherMoves,
      specs: [swap.built, swap.deployed] as const,
    };
    const isThere = [...consumers, originalPrefix, replacementPrefix].every(existsSync);
    checked.push(
      isThere
        ? { ...swap, prediction: await checkReplacement({ ...request, variables }, inspector) }
        : swap,
    );
  }
  return checked;
}
