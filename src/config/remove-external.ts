import type { Config } from "./config.ts";
import type { ConfiguredExternal } from "./externals.ts";
import type { Scope } from "./scope.ts";
import type { YamlDocument } from "./yaml/document.ts";
import { entriesOf, itemsOf, type YamlPath } from "./yaml/tree.ts";

/** Removes a list's items, and then each key above that has nothing else left and hides nothing. */
function removeItems(
  sections: YamlDocument,
  path: YamlPath,
  isRemoved: (line?: number) => boolean,
): void {
  const list = sections.node(path);
  if (list?.kind !== "list" || !list.items.some(({ line }) => isRemoved(line))) return;
  sections.change(path, () => ({
    ...list,
    items: list.items.filter(({ line }) => !isRemoved(line)),
  }));
  for (let depth = path.length; depth > 1; depth--) {
    const entry = entriesOf(sections.node(path.slice(0, depth - 1))).findLast(
      ({ key }) => key === path[depth - 1],
    );
    if (!entry || entry.marker || itemsOf(entry.value).length + entriesOf(entry.value).length > 0)
      return;
    sections.remove(path.slice(0, depth));
  }
}

/** Removes externals of one scope from where they were written: `packages`, or the older `compilers`. */
export function removeExternals(
  config: Config,
  scope: Scope,
  externals: readonly ConfiguredExternal[],
): void {
  const standsIn =
    (section: "packages" | "compilers") =>
    (line?: number): boolean =>
      externals.some(
        ({ source }) => source.file === config.fileOf(scope, section) && source.line === line,
      );
  const names = new Set(externals.map(({ name }) => name));
  const removeFromPackages = (sections: YamlDocument): void => {
    for (const name of names)
      removeItems(sections, ["packages", name, "externals"], standsIn("packages"));
  };
  const removeFromCompilers = (sections: YamlDocument): void =>
    removeItems(sections, ["compilers"], standsIn("compilers"));
  // Lines identify the items, so a file that holds both sections must be edited in one go.
  config.editCurrentForm(scope, "packages", {}, (sections) => {
    removeFromPackages(sections);
    if (scope.kind !== "directory") removeFromCompilers(sections);
  });
  if (scope.kind === "directory") config.editSections(scope, "compilers", removeFromCompilers);
}
