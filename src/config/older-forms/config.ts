import { booleanOf, entriesOf, textOf } from "../yaml/tree.ts";
import {
  onLine,
  putBeneath,
  renameKey,
  takeKey,
  translateFormats,
  type Translator,
} from "./translator.ts";

/** Settings of features that Spack has dropped. */
const RETIRED_KEYS = ["concretizer", "install_missing_compilers", "binary_index_root"];

export function translateConfig(translator: Translator): void {
  const { sections, note } = translator;
  if (!sections.node(["config"])) return;

  const tree = sections.node(["config", "install_tree"]);
  if (tree && textOf(tree) !== undefined) {
    note("install_tree: PATH is now install_tree:root", tree);
    const entries = [{ key: "root", value: tree, line: tree.line }];
    sections.change(["config", "install_tree"], () => ({ kind: "map", entries, line: tree.line }));
  }

  const projections = ["config", "install_tree", "projections"];
  const scheme = takeKey(
    translator,
    ["config"],
    "install_path_scheme",
    "install_path_scheme is now install_tree:projections",
  );
  if (scheme) putBeneath(translator, [...projections, "all"], scheme);
  translateFormats(translator, projections);

  const roots = takeKey(
    translator,
    ["config"],
    "module_roots",
    "module_roots is now modules:default:roots",
  );
  const entries = entriesOf(roots).filter(({ key }) => key !== "dotkit");
  if (entries.length > 0)
    putBeneath(translator, ["modules", "default", "roots"], { kind: "map", entries });

  const curl = takeKey(translator, ["config"], "use_curl", "use_curl is now url_fetch_method");
  if (curl && booleanOf(textOf(curl) ?? "")) {
    putBeneath(translator, ["config", "url_fetch_method"], onLine("curl", curl.line));
  }

  renameKey(translator, ["config"], "terminal_title", "install_status");
  for (const key of RETIRED_KEYS) takeKey(translator, ["config"], key, `config:${key} is gone`);
}
