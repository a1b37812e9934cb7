import { parseSpec } from "../spec/parse.ts";
import { TspackError } from "../system/errors.ts";
import type { Config } from "./config.ts";
import { sectionsPath } from "./scope-reader.ts";
import { isSectionName, SECTION_NAMES, type SectionName } from "./sections.ts";
import { validate } from "./validate.ts";
import { readYamlFile } from "./yaml-file.ts";
import { addToNode, detached } from "./yaml/merge.ts";
import { EMPTY_MAP, entriesOf, isNull, nodeAt, type YamlNode } from "./yaml/tree.ts";

/**
 * Merges a mapping of sections into one scope's files, and returns their paths. All of it is
 * checked before anything is written. `origin` is what errors call its source.
 */
export function addToScope(
  config: Config,
  scopeName: string | undefined,
  sections: YamlNode,
  origin: string,
): string[] {
  const scope = config.scopeNamed(scopeName);
  const settings = {
    file: origin,
    warn: config.inputs.warn,
    isStrict: true,
    checkSpec: parseSpec,
  };
  const current = config.reader.translate(sections, origin).sections;
  const checked = validate(current, SECTION_NAMES, { ...settings, isPartial: true });
  const entries = entriesOf(detached(checked));
  const add = (dryRun: boolean): string[] =>
    entries.map((entry) => {
      const section = entry.key as SectionName;
      const file = config.fileOf(scope, section);
      return config.editCurrentForm(scope, section, { dryRun }, (document) => {
        document.change([], (present) => addToNode(present, { kind: "map", entries: [entry] }));
        // Only now can a missing key be told from one that the file already has.
        const result = config.reader.translate(document.node() ?? EMPTY_MAP, file).sections;
        validate(result, [section], { file, warn() {} });
      });
    });
  if (entries.length > 1) add(true);
  return [...new Set(add(false))];
}

/** The sections of a config file, or those in a spack.yaml. */
export function sectionsInFile(file: string): YamlNode {
  const root = readYamlFile(file);
  if (!root)
    throw new TspackError("FILE_NOT_FOUND", `There is no file ${file}.`, {
      hint: "Check the path.",
    });
  const path = sectionsPath("file", root);
  const sections = nodeAt(root, path) ?? EMPTY_MAP;
  if (isNull(sections)) return EMPTY_MAP;
  if (path.length === 0) return sections;
  return { kind: "map", entries: entriesOf(sections).filter(({ key }) => isSectionName(key)) };
}
