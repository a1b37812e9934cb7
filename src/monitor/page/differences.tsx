/* Two builds of one version would differ only by their hashes, so their names say what sets them apart. */
import { createContext, type ComponentChildren, type VNode } from "preact";
import { useContext } from "preact/hooks";
import type { Differences } from "../api-types.ts";
import { apiUrl, useApi } from "./api.ts";

export type Named = { readonly name: string } & Partial<Record<"version" | "hash", string | null>>;

/** More would not fit in an address. */
const MOST_HASHES = 200;

const Known = createContext<Differences>({});

function twinsAmong(packages: readonly Named[]): string[] {
  const groups = new Map<string, Set<string>>();
  for (const { name, version, hash } of packages) {
    const key = `${name}@${version}`;
    if (hash) groups.set(key, (groups.get(key) ?? new Set<string>()).add(hash));
  }
  return [...groups.values()].flatMap((hashes) => (hashes.size > 1 ? [...hashes].sort() : []));
}

export function TellingApart({
  packages,
  children,
}: {
  packages: readonly Named[];
  children: ComponentChildren;
}): VNode {
  const hashes = twinsAmong(packages).slice(0, MOST_HASHES).join();
  const { value } = useApi<Differences>(hashes && apiUrl(["differences"], { hashes }), {
    isFinal: true,
  });
  return <Known.Provider value={(hashes && value) || {}}>{children}</Known.Provider>;
}

export function Difference({ hash }: Pick<Named, "hash">): VNode | null {
  const text = useContext(Known)[hash ?? ""];
  return text ? (
    <code class="difference" title={text}>
      {text}
    </code>
  ) : null;
}
