import { readFileSync } from "node:fs";
import type { RecipeMetadata } from "../../recipe/metadata.ts";
import { languageOf } from "../../repo/repository.ts";
import { writeFileAtomic } from "../../system/atomic-file.ts";
import { TspackError } from "../../system/errors.ts";
import { withTextChanged } from "../../system/read-text.ts";
import { insertPythonVersions } from "./insert-python-versions.ts";
import { insertTypescriptVersions } from "./insert-typescript-versions.ts";
import type { VersionEntry } from "./version-entry.ts";

/**
 * Writes versions, given newest first, into a recipe's file. A recipe is a program, so `reread`
 * shows whether the edit had its effect; if not, the file is put back.
 */
export async function addVersions(
  { files: [file], versions }: RecipeMetadata,
  entries: readonly VersionEntry[],
  reread: () => Promise<RecipeMetadata | undefined>,
): Promise<void> {
  const original = readFileSync(file);
  const own = versions.filter((each) => !each.file);
  const insert = (text: string): string | undefined =>
    languageOf(file) === "python"
      ? insertPythonVersions(text, entries, own)
      : insertTypescriptVersions(text, entries);
  const edited = withTextChanged(original, file, (text) => insert(text) ?? text);
  if (edited !== original) {
    writeFileAtomic(file, edited);
    const declared = (await reread().catch(() => undefined))?.versions ?? [];
    const isDeclared = ({ version, sha256 }: VersionEntry): boolean =>
      declared.some((each) => each.version === version && each.sha256 === sha256);
    if (entries.every(isDeclared)) return;
    writeFileAtomic(file, original);
  }
  throw new TspackError("CANNOT_ADD_VERSIONS", "Cannot tell where this recipe's versions go.", {
    source: { file },
    hint: "The file is unchanged. Add the lines above by hand.",
  });
}
