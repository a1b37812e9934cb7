import type { Config } from "../../config/config.ts";
import { configuredExternals } from "../../config/externals.ts";
import type { ExternalSettings } from "../../config/schemas/packages.ts";
import type { DetectedExternal } from "../../recipe/behaviour.ts";
import { parseSpec } from "../../spec/parse.ts";
import type { Spec } from "../../spec/spec.ts";

export interface NewExternal {
  readonly name: string;
  readonly spec: Spec;
  readonly settings: ExternalSettings;
}

/** Leaves out what the config already has: the same spec, or the same version in the same prefix. */
export function newExternals(config: Config, detected: readonly DetectedExternal[]): NewExternal[] {
  const found = detected.map(({ spec: text, prefix, extraAttributes = {} }): NewExternal => {
    const spec = parseSpec(text);
    const attributes = Object.keys(extraAttributes).length > 0 ? extraAttributes : undefined;
    const settings = { spec: spec.toString(), prefix, extra_attributes: attributes };
    return { name: spec.name ?? "", spec, settings };
  });
  const known: NewExternal[] = configuredExternals(config, [
    ...new Set(found.map(({ name }) => name)),
  ]);
  const isSame = (a: NewExternal, b: NewExternal): boolean =>
    a.name === b.name &&
    (a.spec.toString() === b.spec.toString() ||
      (a.settings.prefix === b.settings.prefix &&
        a.spec.versions.toString().replace("=", "") ===
          b.spec.versions.toString().replace("=", "") &&
        b.spec.variants.size >= a.spec.variants.size));
  return found.filter(
    (external) => !known.some((other) => isSame(external, other)) && known.push(external),
  );
}

/** As the `packages` section would have them. */
export function asPackageSettings(
  externals: readonly NewExternal[],
): Record<string, { externals: ExternalSettings[] }> {
  const packages: Record<string, { externals: ExternalSettings[] }> = {};
  for (const { name, settings } of externals)
    (packages[name] ??= { externals: [] }).externals.push(settings);
  return packages;
}
