import type { Config } from "./config.ts";
import type { ConfiguredExternal } from "./externals.ts";
import { externalOfCompiler } from "./older-forms/compilers.ts";
import type { ExternalSettings } from "./schemas/packages.ts";
import type { Scope } from "./scope.ts";
import type { YamlDocument } from "./yaml/document.ts";
import {
  entriesOf,
  fromValue,
  itemsOf,
  nodeAt,
  textOf,
  type YamlNode,
  type YamlPath,
} from "./yaml/tree.ts";

/** Removes a list's items, and then each key above that has nothing else left and hides nothing. */
function removeItems(
  sections: YamlDocument,
  path: YamlPath,
  isRemoved: (item: YamlNode) => boolean,
): void {
  const list = sections.node(path);
  if (list?.kind !== "list" || !list.items.some(isRemoved)) return;
  sections.change(path, () => ({
    ...list,
    items: list.items.filter((item) => !isRemoved(item)),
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

const isSameInstallation = ({ spec, prefix }: ExternalSettings, item: YamlNode): boolean =>
  textOf(nodeAt(item, ["spec"])) === spec && textOf(nodeAt(item, ["prefix"])) === prefix;

/** Removes externals of one scope from where they were written: `packages`, or the older `compilers`. */
export function removeExternals(
  config: Config,
  scope: Scope,
  externals: readonly ConfiguredExternal[],
): void {
  const standsIn =
    (section: "packages" | "compilers") =>
    (item: YamlNode): boolean =>
      externals.some(
        ({ source, settings }) =>
          source.file === config.fileOf(scope, section) &&
          source.line === item.line &&
          // A list in brackets has several on one line.
          isSameInstallation(
            settings,
            section === "packages" ? item : fromValue(externalOfCompiler(item)[1]),
          ),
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
