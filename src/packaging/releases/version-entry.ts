import type { LanguageName } from "../../repo/repository.ts";

export interface VersionEntry {
  readonly version: string;
  readonly sha256: string;
  /** Only where the recipe would not arrive at it by itself. */
  readonly url?: string;
  readonly expand?: false;
}

/** A version as a recipe declares it, without indentation. */
export function versionEntryText(
  { version, sha256, url, expand }: VersionEntry,
  language: LanguageName,
): string {
  const isPython = language === "python";
  const fields = Object.entries({ sha256, url, expand })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => {
      const text = value === false && isPython ? "False" : JSON.stringify(value);
      return isPython ? `${key}=${text}` : `${key}: ${text}`;
    })
    .join(", ");
  const quoted = JSON.stringify(version);
  return isPython ? `version(${quoted}, ${fields})` : `{ version: ${quoted}, ${fields} },`;
}
