import { closeSync, openSync, readSync, statSync } from "node:fs";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { hasErrorCode, TspackError } from "../system/errors.ts";
import { decodeText, encodeText, type DecodedText } from "../system/read-text.ts";
import { YamlDocument } from "./yaml/document.ts";
import { tooLarge, YAML_LIMITS } from "./yaml/limits.ts";
import { parseYamlCached } from "./yaml/parse-cache.ts";
import { parseYaml } from "./yaml/parse.ts";
import { rewriteYaml } from "./yaml/rewrite.ts";
import { membersOf, valueOf } from "./yaml/text-layout.ts";
import { NULL_NODE, sameNode, type YamlNode } from "./yaml/tree.ts";

const CHUNK_BYTES = 1 << 16;
const NEW_FILE: DecodedText = { text: "", encoding: "utf8", hasByteOrderMark: false };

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

function readSource(file: string): DecodedText | undefined {
  let status;
  try {
    status = statSync(file);
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw error;
  }
  const refuse = (message: string): TspackError =>
    new TspackError("INVALID_YAML", message, { source: { file }, hint: "Is it the right file?" });
  if (status.isDirectory()) throw refuse("This is a folder, not a YAML file.");
  const source = decodeText(readWithinLimit(file));
  if (source.text.includes("\0")) throw refuse("This is a binary file, not YAML.");
  return source;
}

/** A file does not say which code page it is in. That is harmless in comments, but not in values. */
function refuseCodePage(node: YamlNode, file: string): void {
  if (node.kind === "scalar" && /\P{ASCII}/u.test(node.text)) {
    throw new TspackError("INVALID_YAML", `The value "${node.text}" is not in UTF-8 or UTF-16.`, {
      source: { file, line: node.line },
      hint: "Save the file as UTF-8.",
    });
  }
  for (const member of membersOf(node)) refuseCodePage(valueOf(member), file);
}

/** Undefined when there is no such file. With a `cacheDirectory`, a known text is not parsed again. */
export function readYamlFile(file: string, cacheDirectory?: string): YamlNode | undefined {
  const source = readSource(file);
  if (!source) return undefined;
  const { text, encoding } = source;
  if (text === "") return NULL_NODE;
  const root = cacheDirectory ? parseYamlCached(text, file, cacheDirectory) : parseYaml(text, file);
  if (encoding === "latin1") refuseCodePage(root, file);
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
  const source = readSource(file) ?? NEW_FILE;
  const text = editYamlText(source.text, file, change);
  if (text === source.text) return false;
  if (source.encoding === "latin1") refuseCodePage(parseYaml(text, file), file);
  if (dryRun) return false;
  writeFileAtomic(file, encodeText({ ...source, text }));
  return true;
}
