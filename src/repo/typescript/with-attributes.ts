import type { Recipe } from "../../recipe/build-system.ts";
import { adjustableFields } from "../../recipe/check-definition.ts";
import { DefinitionPart, verify } from "../../recipe/checks.ts";
import { versionInUrl, templateOfUrl } from "../../recipe/url-version.ts";
import { formatLocation, TspackError, type Warn } from "../../system/errors.ts";
import { didYouMean } from "../../system/suggest.ts";
import { camelCase, type PackageAttributes } from "../package-attributes.ts";

/** Config written for a Python recipe gives the address of one release, and means all. */
function asTemplate(url: string): string {
  const version = url.includes("{version}") ? undefined : versionInUrl(url);
  return version === undefined ? url : templateOfUrl(url, version);
}

/** The recipe as it would be if its definition said what config does. */
export function withAttributes(
  recipe: Recipe,
  attributes: PackageAttributes | undefined,
  warn: Warn,
): Recipe {
  if (!attributes) return recipe;
  const fields = adjustableFields(recipe);
  const changes: Record<string, unknown> = {};
  for (const [written, value] of Object.entries(attributes.values)) {
    const key = camelCase(written);
    const source = attributes.sourceOf(written) ?? { file: "packages" };
    if (!Object.hasOwn(fields, key)) {
      const known = Object.keys(fields);
      const advice = didYouMean(key, known) ?? `Its attributes are: ${known.join(", ")}.`;
      warn(`${formatLocation(source)}: "${written}" has no effect on this package.ts. ${advice}`);
      continue;
    }
    try {
      verify(value, fields[key], new DefinitionPart(() => undefined, source, written));
    } catch (cause) {
      if (!(cause instanceof TspackError)) throw cause;
      throw new TspackError("INVALID_CONFIG", `The attribute ${cause.message}`, { source, cause });
    }
    changes[key] = key === "url" && typeof value === "string" ? asTemplate(value) : value;
  }
  return recipe.buildSystem.define({ ...recipe.definition, ...changes } as never);
}
