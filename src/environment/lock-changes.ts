/* What differs between two lockfiles, package by package. */
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { variantConstraintsOf } from "../spec/format-attributes.ts";
import { formatSpec } from "../spec/format.ts";
import { compareNodes } from "../spec/tree.ts";
import { variantText } from "../spec/variant.ts";

export interface PackageChange {
  readonly kind: "added" | "removed" | "changed";
  readonly name: string;
  /** Such as "1.2 -> 1.3" or "1.2 ~shared -> 1.2 +shared". */
  readonly detail: string;
}

function attributesOf(node: ConcreteSpec): string[] {
  const formats = [
    "{compiler_flags}",
    "namespace={namespace}",
    "os={os}",
    "target={target}",
    "{compilers}",
  ];
  return [
    ...variantConstraintsOf(node).map((variant) => variantText(variant)),
    ...formats.map((format) => formatSpec(node, format)),
    node.external ? `(external in ${node.external.path ?? node.external.modules?.join()})` : "",
  ]
    .map((text) => text.trim())
    .filter(Boolean);
}

function difference(before: ConcreteSpec, after: ConcreteSpec): string {
  const attributes = [attributesOf(before), attributesOf(after)];
  const [from, to] = [before, after].map(({ version }, side) =>
    [
      version.toString(),
      ...attributes[side].filter((text) => !attributes[1 - side].includes(text)),
    ].join(" "),
  );
  if (from !== to) return `${from} -> ${to}`;
  const moved = after.edges.filter(
    ({ spec }) => !before.edges.some((edge) => edge.spec.hash === spec.hash),
  );
  const dropped = before.edges.filter(
    ({ spec }) => !after.edges.some((edge) => edge.spec.name === spec.name),
  );
  const names = [...new Set([...moved, ...dropped].map(({ spec }) => spec.name))];
  return `${to} (${names.length > 0 ? `because of ${names.join(", ")}` : "its recipe changed"})`;
}

/** The nodes that `others` lack, by name. */
function missingFrom(
  others: readonly ConcreteSpec[],
  nodes: readonly ConcreteSpec[],
): Map<string, ConcreteSpec[]> {
  const hashes = new Set(others.map(({ hash }) => hash));
  const byName = new Map<string, ConcreteSpec[]>();
  for (const node of nodes.filter(({ hash }) => !hashes.has(hash)).sort(compareNodes))
    byName.set(node.name, [...(byName.get(node.name) ?? []), node]);
  return byName;
}

/** Both arguments are all the nodes of an environment. The result is in order of name. */
export function lockChanges(
  before: readonly ConcreteSpec[],
  after: readonly ConcreteSpec[],
): PackageChange[] {
  const gone = missingFrom(after, before);
  const come = missingFrom(before, after);
  return [...new Set([...gone.keys(), ...come.keys()])].sort().flatMap((name) => {
    const [old = [], fresh = []] = [gone.get(name), come.get(name)];
    return Array.from({ length: Math.max(old.length, fresh.length) }, (_, at): PackageChange => {
      if (at >= old.length) return { kind: "added", name, detail: fresh[at].version.toString() };
      if (at >= fresh.length) return { kind: "removed", name, detail: old[at].version.toString() };
      return { kind: "changed", name, detail: difference(old[at], fresh[at]) };
    });
  });
}
