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
const QUOTED = String.raw`"(?:[^"\\\n]|\\["\\bfnrt]|\\u[\da-f]{4})*"`;
const SCALAR = `${PLAIN}|${QUOTED}`;
/** Matches every entry that `formatModuleIndex` can write. */
const OWN_ENTRY = new RegExp(
  `  (\\w+):\n    path: (${SCALAR})\n    use_name: (${SCALAR})\n` +
    `(?:    former_paths: (\\[${QUOTED}(?:,${QUOTED})*\\])\n)?`,
  "g",
);
const HEADER = "module_index:\n";
const IS_PLAIN = new RegExp(`^(?!(?:yes|no|on|off|true|false|null|y|n)$)${PLAIN}$`, "i");

const scalar = (text: string): string => (IS_PLAIN.test(text) ? text : JSON.stringify(text));

const unquoted = (text: string): string => (text[0] === '"' ? (JSON.parse(text) as string) : text);

/** What tspack wrote is read without a YAML parser, which is slow and has a limit of size. */
function parseOwn(text: string): ModuleIndex | undefined {
  const index: ModuleIndex = new Map();
  const rest = text.replace(
    OWN_ENTRY,
    (_, hash: string, path: string, name: string, former = "[]") => {
      const formerPaths = JSON.parse(former as string) as string[];
      index.set(hash, { path: unquoted(path), name: unquoted(name), formerPaths });
      return "";
    },
  );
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
    return parseOwn(readFileSync(file, "utf8")) ?? parseAny(file);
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
