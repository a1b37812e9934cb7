import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { labelOf } from "../spec/format.ts";
import { builtWith, checkSwap, type SwapCheckOptions } from "./check-swap.ts";
import { Inspector } from "./inspector.ts";
import type { Evidence, Verdict } from "./prediction.ts";

export interface MatrixPackage {
  readonly name: string;
  readonly version: string;
  readonly hash: string;
  /** As in "zlib@1.3/abcdefg". */
  readonly label: string;
}

export interface MatrixCell {
  readonly verdict: Verdict;
  /** Whether the column is the library that the row was built with. */
  readonly isOriginal: boolean;
  readonly evidence: readonly Evidence[];
}

export interface MatrixRow {
  /** Null where the row stands for any program that uses all of the original. */
  readonly consumer: MatrixPackage | null;
  readonly original: MatrixPackage;
  /** One for each replacement. */
  readonly cells: readonly MatrixCell[];
}

/** Plain data, as `abi matrix --json` prints it. */
export interface AbiMatrix {
  readonly replacements: readonly MatrixPackage[];
  readonly rows: readonly MatrixRow[];
}

export const describePackage = (node: ConcreteSpec): MatrixPackage => ({
  name: node.name,
  version: node.version.toString(),
  hash: node.hash,
  label: labelOf(node),
});

export interface Pairing {
  readonly consumer: ConcreteSpec | undefined;
  readonly original: ConcreteSpec;
}

export async function computeMatrix(
  pairings: readonly Pairing[],
  replacements: readonly ConcreteSpec[],
  options: SwapCheckOptions,
): Promise<AbiMatrix> {
  const inspector = new Inspector(options.variables);
  const rows: MatrixRow[] = [];
  for (const { consumer, original } of pairings) {
    const cells: MatrixCell[] = [];
    const built = builtWith(consumer, original);
    for (const replacement of replacements) {
      const swap = { consumer, original, replacement };
      const { verdict, evidence } = await checkSwap(swap, options, inspector);
      cells.push({ verdict, isOriginal: replacement.hash === built.hash, evidence });
    }
    const described = consumer ? describePackage(consumer) : null;
    rows.push({ consumer: described, original: describePackage(built), cells });
  }
  return { replacements: replacements.map(describePackage), rows };
}

export const ANY_CONSUMER = "any consumer";
