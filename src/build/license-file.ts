import { existsSync, lstatSync, mkdirSync, symlinkSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { RecipeBehaviour } from "../recipe/behaviour.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import type { Warn } from "../system/errors.ts";
import type { BuildSettings } from "./build-settings.ts";

export type License = NonNullable<Awaited<ReturnType<NonNullable<RecipeBehaviour["license"]>>>>;

/**
 * Returns the site's one licence file for a package, which all its installations link to. A
 * missing one is created with instructions: a build cannot stop to open an editor.
 */
export function prepareLicense(
  { name }: ConcreteSpec,
  { files, variables, comment, url }: License,
  settings: BuildSettings,
  warn: Warn,
): string | undefined {
  const isSet = variables.some((variable) => settings.variables[variable]);
  const advice = [
    ...(variables.length > 0 ? [`It also reads a licence from ${variables.join(" or ")}.`] : []),
    ...(url ? [`See ${url}`] : []),
  ];
  if (files.length === 0) {
    if (!isSet) warn([`${name} needs a licence.`, ...advice].join(" "));
    return undefined;
  }
  const path = join(settings.licenseDirectory, name, basename(files[0]));
  if (existsSync(path)) return path;
  const lines = [
    `Put the licence for ${name} here. Every installation links to this file.`,
    ...advice,
  ];
  writeFileAtomic(path, lines.map((line) => `${comment} ${line}\n`).join(""));
  if (!isSet) warn([`${name} needs a licence: put it in ${path}.`, ...advice].join(" "));
  return path;
}

/** A file that the package's own installer put there is left as it is. */
export function linkLicense({ files }: License, siteFile: string, prefix: string): void {
  for (const link of files.map((file) => resolve(prefix, file))) {
    if (lstatSync(link, { throwIfNoEntry: false })) continue;
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(siteFile, link);
  }
}
