/* module-index.yaml, where Spack and downstream stores look up the module of a hash. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readYamlFile } from "../config/yaml-file.ts";
import { entriesOf, itemsOf, nodeAt, textOf } from "../config/yaml/tree.ts";
import { hasErrorCode, TspackError, type Warn } from "../system/errors.ts";

export const INDEX_FILE = "module-index.yaml";

export interface IndexEntry {
  readonly path: string;
  readonly name: string;
  /** Files written under earlier settings. They stay for those who use them, until an uninstall. */
  readonly formerPaths: readonly string[];
}

/** By hash. */
export type ModuleIndex = Map<string, IndexEntry>;

const PLAIN = String.raw`[A-Za-z/][\w/.+@=-]*`;
const PLAIN_ENTRY = new RegExp(`  (\\w+):\n    path: (${PLAIN})\n    use_name: (${PLAIN})\n`, "g");
const HEADER = "module_index:\n";
const IS_PLAIN = new RegExp(`^(?!(?:yes|no|on|off|true|false|null|y|n)$)${PLAIN}$`, "i");

const scalar = (text: string): string => (IS_PLAIN.test(text) ? text : JSON.stringify(text));

/** The usual file is read without a YAML parser, which would take longer than all of a refresh. */
function parsePlain(text: string): ModuleIndex | undefined {
  const index: ModuleIndex = new Map();
  const rest = text.replace(PLAIN_ENTRY, (_entry, hash: string, path: string, name: string) => {
    index.set(hash, { path, name, formerPaths: [] });
    return "";
  });
  return rest === HEADER ? index : undefined;
}

function parseAny(file: string): ModuleIndex {
  const index: ModuleIndex = new Map();
  for (const { key, value } of entriesOf(nodeAt(readYamlFile(file), ["module_index"]))) {
    const [path, name] = ["path", "use_name"].map((field) => textOf(nodeAt(value, [field])));
    const formerPaths = itemsOf(nodeAt(value, ["former_paths"])).flatMap((x) => textOf(x) ?? []);
    if (path && name) index.set(key, { path, name, formerPaths });
  }
  return index;
}

export function readModuleIndex(root: string, warn: Warn): ModuleIndex {
  const file = join(root, INDEX_FILE);
  try {
    return parsePlain(readFileSync(file, "utf8")) ?? parseAny(file);
  } catch (error) {
    if (error instanceof TspackError) warn(`Ignoring the damaged ${file}. ${error.message}`);
    else if (!hasErrorCode(error, "ENOENT", "ENOTDIR")) throw error;
    return new Map();
  }
}

export function formatModuleIndex(index: ModuleIndex): string {
  if (index.size === 0) return "module_index: {}\n";
  let text = HEADER;
  for (const [hash, { path, name, formerPaths }] of index) {
    text += `  ${hash}:\n    path: ${scalar(path)}\n    use_name: ${scalar(name)}\n`;
    if (formerPaths.length > 0) text += `    former_paths: ${JSON.stringify(formerPaths)}\n`;
  }
  return text;
}
