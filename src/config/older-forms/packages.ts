import { entriesOf, entryOf, itemsOf, textOf, type YamlNode } from "../yaml/tree.ts";
import { onLine, putBeneath, takeKey, type Translator } from "./translator.ts";

/** `paths:` and `modules:` mapped each spec to its prefix or its module. */
function translateExternals(translator: Translator, name: string): void {
  const path = ["packages", name];
  const form = "paths and modules are now externals";
  const paths = takeKey(translator, path, "paths", form);
  const modules = takeKey(translator, path, "modules", form);
  const written = [...entriesOf(paths), ...entriesOf(modules)];
  const items = [...new Map(written.map((entry) => [entry.key, entry])).values()].map(
    ({ key, line }) => {
      const module = entryOf(modules, key)?.value;
      const names = (module?.kind === "scalar" ? [module] : itemsOf(module)).flatMap(
        (x) => textOf(x) ?? [],
      );
      const prefix = textOf(entryOf(paths, key)?.value);
      return onLine({ spec: key, prefix, modules: names.length > 0 ? names : undefined }, line);
    },
  );
  const externals: YamlNode = { kind: "list", items, line: items[0]?.line };
  if (items.length > 0) putBeneath(translator, [...path, "externals"], externals);
}

export function translatePackages(translator: Translator): void {
  for (const { key, value } of entriesOf(translator.sections.node(["packages"]))) {
    if (entryOf(value, "paths") ?? entryOf(value, "modules")) translateExternals(translator, key);
  }
}
