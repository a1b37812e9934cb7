import { stringify } from "yaml";

/** A shorter pipeline is left without aliases, which make it harder to read. */
const LONGEST_PLAIN = 100_000;
const SHORTEST_SHARED = 60;

/** Makes equal parts one object, which YAML then writes once. GitLab limits a pipeline's size. */
function withSharedParts(value: unknown, seen: Map<string, unknown>): unknown {
  if (typeof value !== "object" || value === null) return value;
  const text = JSON.stringify(value);
  if (seen.has(text)) return seen.get(text);
  const copy = Array.isArray(value)
    ? value.map((item) => withSharedParts(item, seen))
    : Object.fromEntries(
        Object.entries(value).map(([key, inner]) => [key, withSharedParts(inner, seen)]),
      );
  if (text.length >= SHORTEST_SHARED) seen.set(text, copy);
  return copy;
}

/** GitLab reads YAML 1.1, in which `on` and `1:30` need quotes to stay text. */
export function pipelineText(pipeline: object): string {
  const isLong = JSON.stringify(pipeline).length > LONGEST_PLAIN;
  return stringify(isLong ? withSharedParts(pipeline, new Map()) : pipeline, {
    aliasDuplicateObjects: isLong,
    compat: "yaml-1.1",
    lineWidth: 0,
  });
}
