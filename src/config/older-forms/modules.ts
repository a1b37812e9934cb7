import { addToNode } from "../yaml/merge.ts";
import { entriesOf, itemsOf, textOf, type YamlPath } from "../yaml/tree.ts";
import { keysAt, renameKey, takeKey, translateFormats, type Translator } from "./translator.ts";

const KEYS_OF_A_SET = new Set([
  "enable",
  "tcl",
  "lmod",
  "dotkit",
  "roots",
  "arch_folder",
  "use_view",
]);

function nameTheSet({ sections, note }: Translator): void {
  const modules = sections.node(["modules"]);
  const loose = entriesOf(modules).filter(({ key }) => KEYS_OF_A_SET.has(key));
  if (modules?.kind !== "map" || loose.length === 0) return;
  note("module settings now go under a set name, such as default", loose[0]);
  const entries = modules.entries.filter((entry) => !loose.includes(entry));
  const named = {
    key: "default",
    line: loose[0].line,
    value: { kind: "map", entries: loose },
  } as const;
  sections.change(["modules"], () =>
    addToNode({ ...modules, entries }, { kind: "map", entries: [named] }),
  );
}

function dropDotkit(translator: Translator, set: YamlPath): void {
  takeKey(translator, set, "dotkit", "dotkit is gone");
  takeKey(translator, [...set, "roots"], "dotkit", "dotkit is gone");
  const enabled = itemsOf(translator.sections.node([...set, "enable"]));
  const at = enabled.findIndex((item) => textOf(item) === "dotkit");
  if (at < 0) return;
  translator.note("dotkit is gone", enabled[at]);
  translator.sections.remove([...set, "enable", at]);
}

function translateSystem(translator: Translator, system: YamlPath): void {
  renameKey(translator, system, "whitelist", "include");
  renameKey(translator, system, "blacklist", "exclude");
  renameKey(translator, system, "blacklist_implicits", "exclude_implicits");
  renameKey(translator, system, "hierarchical_scheme", "hierarchy");
  for (const key of keysAt(translator, system)) {
    renameKey(translator, [...system, key, "filter"], "environment_blacklist", "exclude_env_vars");
  }
  translateFormats(translator, system);
}

export function translateModules(translator: Translator): void {
  nameTheSet(translator);
  for (const name of keysAt(translator, ["modules"])) {
    if (name === "prefix_inspections") continue;
    dropDotkit(translator, ["modules", name]);
    translateSystem(translator, ["modules", name, "tcl"]);
    translateSystem(translator, ["modules", name, "lmod"]);
  }
}
