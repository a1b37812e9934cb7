import { copyFileSync, readFileSync, rmSync } from "node:fs";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { withTextChanged } from "../system/read-text.ts";
import type { Config } from "./config.ts";
import { putBeneath } from "./older-forms/translator.ts";
import { sectionsPath, wrapperNotes } from "./scope-reader.ts";
import type { Scope } from "./scope.ts";
import type { SectionName } from "./sections.ts";
import { readYamlFile } from "./yaml-file.ts";
import { detached } from "./yaml/merge.ts";
import { entriesOf, nodeAt } from "./yaml/tree.ts";

export interface OutdatedFile {
  readonly scope: Scope;
  readonly section: SectionName;
  readonly file: string;
  /** The older forms in it, in words. */
  readonly forms: readonly string[];
}

export const backupOf = (file: string): string => `${file}.bkp`;

/** The files of these scopes and sections, each once. */
export function filesOf(
  config: Config,
  scopes: readonly Scope[],
  sections: readonly SectionName[],
): Omit<OutdatedFile, "forms">[] {
  const editable = scopes.filter(
    ({ kind, isDownloaded }) => kind !== "memory" && kind !== "factory" && !isDownloaded,
  );
  const all = editable.flatMap((scope) =>
    sections.map((section) => ({ scope, section, file: config.fileOf(scope, section) })),
  );
  return [...new Map(all.map((found) => [found.file, found])).values()];
}

export function outdatedFiles(
  config: Config,
  scopes: readonly Scope[],
  sections: readonly SectionName[],
): OutdatedFile[] {
  return filesOf(config, scopes, sections).flatMap((found) => {
    const root = readYamlFile(found.file);
    const written = nodeAt(root, sectionsPath(found.scope.kind, root));
    const inner = written ? config.reader.translate(written, found.file).notes : [];
    const notes = [...wrapperNotes(found.scope.kind, root), ...inner];
    return notes.length > 0
      ? [{ ...found, forms: [...new Set(notes.map(({ form }) => form))] }]
      : [];
  });
}

/** In the text, since to an edit of the tree a renamed key is a new one, without its comments. */
function renameWrapper(file: string): void {
  const rename = (text: string): string =>
    text.replace(/^([{\s]*["']?)env(?=["']?\s*:)/m, "$1spack");
  writeFileAtomic(file, withTextChanged(readFileSync(file), file, rename));
}

/** Rewrites a file in today's form, keeping the old one as a backup. */
export function updateFile(config: Config, { scope, section, file }: OutdatedFile): void {
  copyFileSync(file, backupOf(file));
  let isEmptied = false;
  config.editSections(scope, section, (document) => {
    const written = document.node();
    if (!written) return;
    document.change([], () => config.reader.translate(written, file).sections);
    if (scope.kind !== "directory") return;
    // What now belongs to another section goes into that one's file before it leaves this one.
    const moved = entriesOf(document.node()).filter(({ key }) => !nodeAt(written, [key]));
    for (const { key, value } of moved) {
      config.editCurrentForm(scope, key as SectionName, {}, (sections) =>
        putBeneath({ sections }, [key], detached(value)),
      );
      document.remove([key]);
    }
    isEmptied = entriesOf(document.node()).length === 0;
  });
  if (isEmptied) rmSync(file);
  else if (wrapperNotes(scope.kind, readYamlFile(file)).length > 0) renameWrapper(file);
  config.reload();
}

/** Puts back the file that `updateFile` replaced. */
export function revertFile(file: string): void {
  writeFileAtomic(file, readFileSync(backupOf(file)));
  rmSync(backupOf(file));
}
