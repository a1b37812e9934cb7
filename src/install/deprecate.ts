import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { labelOf } from "../spec/format.ts";
import { removeDeprecationNote, writeDeprecationNote } from "../store/deprecation-notes.ts";
import { pathBelow } from "../store/prefix-ownership.ts";
import type { Store } from "../store/store.ts";
import { TspackError } from "../system/errors.ts";
import type { Hooks } from "./hooks.ts";

export interface Deprecation {
  readonly node: ConcreteSpec;
  readonly replacement: ConcreteSpec;
}

export interface DeprecateSettings {
  readonly store: Store;
  readonly hooks: Hooks;
  readonly signal: AbortSignal;
  readonly onDeprecated: (deprecation: Deprecation) => void;
}

function refusal({ node, replacement }: Deprecation, reason: string): TspackError {
  const [old, next] = [node, replacement].map(labelOf);
  return new TspackError("CANNOT_DEPRECATE", `${next} cannot replace ${old}: ${reason}.`);
}

/**
 * The package, last, and with `withDependencies` each library below it that has a namesake below
 * the replacement. What the replacement itself uses always stays.
 */
export function planDeprecations(
  asked: Deprecation,
  withDependencies: boolean,
  store: Store,
): Deprecation[] {
  const { node, replacement } = asked;
  const used = replacement.traverse({ types: ["link", "run"], order: "breadth" });
  const isUsed = ({ hash }: ConcreteSpec): boolean => used.some((one) => one.hash === hash);
  if (node.hash === replacement.hash) throw refusal(asked, "they are the same installation");
  if (node.external) throw refusal(asked, "the files of an external are not the store's");
  if (isUsed(node)) throw refusal(asked, "it needs that package to run");
  const below = withDependencies
    ? node.traverse({ types: ["link"], order: "post", root: false })
    : [];
  const pairs = below.flatMap((dependency) => {
    const record = store.recordOf(dependency.hash);
    const isOwn = record && !record.upstream && record.status !== "missing" && !dependency.external;
    const namesake = used.find(({ name }) => name === dependency.name);
    return isOwn && namesake && !isUsed(dependency)
      ? { node: dependency, replacement: namesake }
      : [];
  });
  return [...pairs, asked];
}

/** Nothing is noted in an external's or an upstream's prefix. */
function ownPrefix(store: Store, node: ConcreteSpec | undefined): string | undefined {
  const record = node && !node.external ? store.recordOf(node.hash) : undefined;
  return record?.installed && !record.upstream ? record.path : undefined;
}

async function deprecateLocked(
  deprecation: Deprecation,
  settings: DeprecateSettings,
): Promise<void> {
  const { node, replacement } = deprecation;
  const { store, hooks, signal } = settings;
  const record = store.recordOf(node.hash);
  if (!record || record.status === "missing") throw refusal(deprecation, "that is not installed");
  store.requireChangeable(node, "deprecate");
  const prefix = pathBelow(store.root, record.path);
  if (!prefix) throw refusal(deprecation, `${record.path} is outside the store`);
  if (store.prefixOf(replacement) === "")
    throw refusal(deprecation, "it is an external without a prefix");

  const event = { spec: node, prefix, explicit: record.explicit };
  if (record.installed) await hooks.run({ name: "pre_uninstall", ...event }, signal);
  signal.throwIfAborted();
  if (record.installed) await hooks.beforeRemoval?.([node]);
  const formerHome = ownPrefix(store, store.replacementOf(node.hash)?.spec);
  const home = ownPrefix(store, replacement);
  if (home) writeDeprecationNote(home, node);
  await store.deprecate(node, prefix, replacement, () => {
    if (!store.isInstalled(replacement)) throw refusal(deprecation, "it is not installed");
  });
  if (formerHome && formerHome !== home) removeDeprecationNote(formerHome, node);
  await hooks.run({ name: "post_uninstall", ...event });
}

/** Replaces a prefix by a link to its replacement. It holds one lock at a time, so cannot deadlock. */
export async function deprecate(
  deprecation: Deprecation,
  settings: DeprecateSettings,
): Promise<void> {
  const { node, replacement } = deprecation;
  const { store, signal } = settings;
  // Links to this prefix are moved first, so that none ever leads through another.
  for (const earlier of store.query(undefined, { tree: "local", statuses: ["deprecated"] })) {
    if (earlier.deprecatedFor === node.hash)
      await deprecate({ node: earlier.spec, replacement }, settings);
  }
  const lock = await store.lockPrefix(node, "exclusive", { signal });
  try {
    await deprecateLocked(deprecation, settings);
  } finally {
    lock.release();
  }
  settings.onDeprecated(deprecation);
}
