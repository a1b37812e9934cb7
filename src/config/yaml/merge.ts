import { isNull, sameNode, type Marker, type YamlEntry, type YamlNode } from "./tree.ts";

/** Merges two scopes' values by Spack's rules. What `higher` says comes first in the result. */
export function mergeNodes(lower: YamlNode, higher: YamlNode, marker?: Marker): YamlNode {
  if (marker === ":") return higher;
  if (lower.kind === "list" && higher.kind === "list") {
    const rest = lower.items.filter((item) => !higher.items.some((x) => sameNode(x, item)));
    const items = marker === "-" ? [...rest, ...higher.items] : [...higher.items, ...rest];
    return { ...higher, items };
  }
  if (lower.kind === "map" && higher.kind === "map") {
    const rest = new Map(lower.entries.map((entry) => [entry.key, entry]));
    const entries = higher.entries.map((entry): YamlEntry => {
      const below = rest.get(entry.key);
      rest.delete(entry.key);
      if (!below) return entry;
      return { ...entry, value: mergeNodes(below.value, entry.value, entry.marker) };
    });
    return {
      ...higher,
      flow: higher.flow && rest.size === 0,
      entries: [...entries, ...rest.values()],
    };
  }
  if (marker && lower.kind === "scalar" && higher.kind === "scalar") {
    if (!lower.isText || !higher.isText || isNull(lower)) return higher;
    return {
      ...higher,
      text: marker === "+" ? higher.text + lower.text : lower.text + higher.text,
    };
  }
  return higher;
}

/**
 * Adds to what one file says. Unlike `mergeNodes` it leaves what is there in its place, and a key
 * that both have keeps its marker, which is about lower scopes.
 */
export function addToNode(
  present: YamlNode | undefined,
  added: YamlNode,
  marker?: Marker,
): YamlNode {
  if (present === undefined || marker === ":") return added;
  if (present.kind === "list" && added.kind === "scalar" && !isNull(added)) {
    return addToNode(present, { kind: "list", items: [added] }, marker);
  }
  if (present.kind === "list" && added.kind === "list") {
    const fresh = added.items.filter((item) => !present.items.some((x) => sameNode(x, item)));
    const items = marker === "-" ? [...present.items, ...fresh] : [...fresh, ...present.items];
    return { ...present, flow: present.flow && present.items.length > 0, items };
  }
  if (present.kind !== "map" || added.kind !== "map") return added;
  const entries = [...present.entries];
  for (const entry of added.entries) {
    const at = entries.findLastIndex(({ key }) => key === entry.key);
    if (at < 0) {
      entries.push(entry);
      continue;
    }
    const old = entries[at];
    const bothOverride = old.marker === ":" && entry.marker === ":";
    const value = addToNode(old.value, entry.value, bothOverride ? undefined : entry.marker);
    entries[at] = { ...old, marker: entry.marker ?? old.marker, value };
  }
  return { ...present, flow: present.flow && present.entries.length > 0, entries };
}

/** A copy that no longer claims a place in any text, so that it can go into another file. */
export function detached(node: YamlNode): YamlNode {
  if (node.kind === "scalar") return { ...node, span: undefined };
  if (node.kind === "list") return { ...node, span: undefined, items: node.items.map(detached) };
  const entries = node.entries.map((x) => ({ ...x, span: undefined, value: detached(x.value) }));
  return { ...node, span: undefined, entries };
}
