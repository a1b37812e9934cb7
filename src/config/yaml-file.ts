import { closeSync, openSync, readSync, statSync } from "node:fs";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import { decodeText, notUtf8, withTextChanged } from "../system/read-text.ts";
import { YamlDocument } from "./yaml/document.ts";
import { tooLarge, YAML_LIMITS } from "./yaml/limits.ts";
import { parseYamlCached } from "./yaml/parse-cache.ts";
import { parseYaml } from "./yaml/parse.ts";
import { rewriteYaml } from "./yaml/rewrite.ts";
import { membersOf, valueOf } from "./yaml/text-layout.ts";
import { NULL_NODE, sameNode, type YamlNode } from "./yaml/tree.ts";

const CHUNK_BYTES = 1 << 16;

/** A pipe or a device does not tell its size, and may have no end. */
function readWithinLimit(file: string): Buffer {
  const descriptor = openSync(file, "r");
  try {
    const chunks: Buffer[] = [];
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let total = 0, size; (size = readSync(descriptor, buffer)) > 0;) {
      if ((total += size) > YAML_LIMITS.megabytes * 2 ** 20) throw tooLarge(file);
      chunks.push(Buffer.from(buffer.subarray(0, size)));
    }
    return Buffer.concat(chunks);
  } finally {
    closeSync(descriptor);
  }
}

function readSource(file: string): Buffer | undefined {
  let status;
  try {
    status = statSync(file);
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw error;
  }
  if (!status.isDirectory()) return readWithinLimit(file);
  throw new TspackError("INVALID_YAML", "This is a folder, not a YAML file.", {
    source: { file },
    hint: "Is it the right file?",
  });
}

/** Another encoding is harmless in comments, but not in values. */
function refuseCodePage(node: YamlNode, file: string): void {
  if (node.kind === "scalar" && node.text.includes("\uFFFD"))
    throw notUtf8(`The value "${node.text}"`, { file, line: node.line });
  for (const member of membersOf(node)) refuseCodePage(valueOf(member), file);
}

/** Undefined when there is no such file. With a `cacheDirectory`, a known text is not parsed again. */
export function readYamlFile(file: string, cacheDirectory?: string): YamlNode | undefined {
  const source = readSource(file);
  if (!source) return undefined;
  const text = decodeText(source, file);
  if (text === "") return NULL_NODE;
  const root = cacheDirectory ? parseYamlCached(text, file, cacheDirectory) : parseYaml(text, file);
  if (text.includes("\uFFFD")) refuseCodePage(root, file);
  return root;
}

/** The text with `change` made, and all else as it was. `file` is for messages. */
export function editYamlText(
  text: string,
  file: string,
  change: (document: YamlDocument) => void,
): string {
  const before = parseYaml(text, file);
  const tree = { root: before };
  change(new YamlDocument(tree));
  if (sameNode(before, tree.root)) return text;
  const edited = rewriteYaml(text, before, tree.root);
  let cause: unknown;
  try {
    const after = parseYaml(edited, file);
    // Changing an anchored value rightly changes its aliases too.
    const mayHaveAliases = /(^|\s)&\S/.test(text);
    if (sameNode(after, tree.root) || (mayHaveAliases && !sameNode(after, before))) return edited;
  } catch (error) {
    cause = error;
  }
  throw new TspackError("CANNOT_EDIT", "This change would disturb other parts of the file.", {
    source: { file },
    hint: "Make it by hand. The value may be shared through a YAML anchor.",
    cause,
  });
}

export interface EditOptions {
  /** Only find out whether the edit can be made. */
  readonly dryRun?: boolean;
}

/** Edits a file, or makes it. Returns whether it was written, which it is not if nothing changed. */
export function editYamlFile(
  file: string,
  change: (document: YamlDocument) => void,
  { dryRun }: EditOptions = {},
): boolean {
  const before = readSource(file) ?? Buffer.alloc(0);
  const after = withTextChanged(before, file, (text) => editYamlText(text, file, change));
  if (after === before || dryRun) return false;
  writeFileAtomic(file, after);
  return true;
}
