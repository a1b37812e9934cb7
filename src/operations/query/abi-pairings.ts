/* Works out from a command line which installed packages to compare. */
import {
  builtWith,
  checkSwap,
  runtimeNodesOf,
  type SwapCheckOptions,
} from "../../abi/check-swap.ts";
import { describePackage, type MatrixPackage, type Pairing } from "../../abi/matrix.ts";
import type { Prediction } from "../../abi/prediction.ts";
import { contextIn } from "../../context/active-environment.ts";
import type { Context } from "../../context/context.ts";
import { storeOf } from "../../context/store.ts";
import type { ConcreteSpec } from "../../spec/concrete-spec.ts";
import { labelOf } from "../../spec/format.ts";
import type { Spec } from "../../spec/spec.ts";
import { compareNodes } from "../../spec/tree.ts";
import { TspackError, usageError } from "../../system/errors.ts";
import { specsFromArguments } from "../concretize/parse-request.ts";
import { queryInstalled, selectAllInstalled, selectInstalled } from "./select-installed.ts";

export function oneSpec(context: Context, words: readonly string[], role: string): Spec {
  const specs = specsFromArguments(context, words);
  if (specs.length === 1) return specs[0];
  throw usageError(
    `Name one ${role}, not ${specs.length}.`,
    "For example: tspack abi check hdf5 --with zlib@1.3",
  );
}

/** A replacement is by its nature not in the active environment. */
const wholeStore = (context: Context): Context => contextIn(context, undefined);

/** The dependency of the same name, or else the provider of a virtual that the replacement provides too. */
async function originalIn(
  context: Context,
  consumer: ConcreteSpec,
  replacement: ConcreteSpec,
): Promise<ConcreteSpec | undefined> {
  const nodes = runtimeNodesOf(consumer);
  const named = nodes.find(({ name }) => name === replacement.name);
  if (named) return named;
  for (const { spec, virtuals, types } of nodes.flatMap(({ edges }) => edges)) {
    for (const virtual of types.includes("link") ? virtuals : []) {
      const providers = await queryInstalled(
        wholeStore(context),
        oneSpec(context, [virtual], "virtual"),
      );
      if (providers.some(({ hash }) => hash === replacement.hash)) return spec;
    }
  }
  return undefined;
}

/** Each consumer with its package that one of `replacements` would replace. There is at least one. */
async function pairingsOf(
  context: Context,
  consumers: readonly ConcreteSpec[],
  replacements: readonly ConcreteSpec[],
): Promise<Pairing[]> {
  const pairings: Pairing[] = [];
  for (const consumer of consumers) {
    let original: ConcreteSpec | undefined;
    for (const replacement of replacements)
      original ??= await originalIn(context, consumer, replacement);
    if (original)
      pairings.push({ consumer: original === consumer ? undefined : consumer, original });
  }
  if (pairings.length > 0) return pairings;
  const label = labelOf(consumers[0]);
  throw new TspackError(
    "NOT_A_DEPENDENCY",
    `${label} does not depend on ${replacements[0].name} when it runs.`,
    {
      hint: `\`tspack find -d /${consumers[0].hash.slice(0, 7)}\` lists its dependencies.`,
    },
  );
}

/** Without `consumers`, the rows are the installed dependents, or else the libraries themselves. */
export async function matrixAxes(
  context: Context,
  consumers: readonly Spec[],
  library: Spec,
): Promise<{ pairings: Pairing[]; replacements: ConcreteSpec[] }> {
  const replacements = await selectAllInstalled(wholeStore(context), library);
  const nodes = new Map<string, ConcreteSpec>();
  for (const spec of consumers)
    for (const node of await selectAllInstalled(context, spec)) nodes.set(node.hash, node);
  if (consumers.length === 0) {
    const names = new Set(replacements.map(({ name }) => name));
    for (const { spec } of await queryInstalled(context, undefined)) {
      const isDependent = spec.edges.some(
        (edge) => names.has(edge.spec.name) && edge.types.includes("link"),
      );
      if (isDependent && !names.has(spec.name)) nodes.set(spec.hash, spec);
    }
  }
  const rows = nodes.size > 0 ? [...nodes.values()].sort(compareNodes) : replacements;
  return { pairings: await pairingsOf(context, rows, replacements), replacements };
}

export const checkSettingsOf = (context: Context): SwapCheckOptions => ({
  prefixOf: (node) => storeOf(context).prefixOf(node),
  variables: context.variables,
});

export interface ReplacementCheck {
  readonly prediction: Prediction;
  readonly consumer: MatrixPackage | null;
  readonly original: MatrixPackage;
  readonly replacement: MatrixPackage;
}

export async function checkReplacement(
  context: Context,
  words: readonly string[],
  substitute: string,
): Promise<ReplacementCheck> {
  const wanted = oneSpec(context, [substitute], "replacement");
  const node = await selectInstalled(context, oneSpec(context, words, "consumer"));
  const replacement = await selectInstalled(wholeStore(context), wanted);
  const [{ consumer, original }] = await pairingsOf(context, [node], [replacement]);
  return {
    prediction: await checkSwap({ consumer, original, replacement }, checkSettingsOf(context)),
    consumer: consumer ? describePackage(consumer) : null,
    original: describePackage(builtWith(consumer, original)),
    replacement: describePackage(replacement),
  };
}
