import { textOf } from "../yaml/tree.ts";
import type { Translator } from "./translator.ts";

/** A list of folders gave them no names. Each takes its namespace, or failing that its path. */
export function translateRepos({ sections, note, namespaceAt }: Translator): void {
  const repos = sections.node(["repos"]);
  if (repos?.kind !== "list") return;
  if (repos.items.length > 0) note("repos is now a mapping of names to paths", repos);
  const names = new Set<string>();
  const entries = repos.items.flatMap((value) => {
    const path = textOf(value);
    if (path === undefined) return [];
    const namespace = namespaceAt(path);
    const key = namespace && !names.has(namespace) ? namespace : path.replace(/\W+/g, "_");
    names.add(key);
    return [{ key, value, line: value.line }];
  });
  sections.change(["repos"], () => ({ kind: "map", entries, line: repos.line }));
}
