import { parseSpec } from "../spec/parse.ts";
import type { Spec } from "../spec/spec.ts";
import { citing, type SourceLocation } from "../system/errors.ts";
import type { Config } from "./config.ts";
import type { ExternalSettings } from "./schemas/packages.ts";
import type { Scope } from "./scope.ts";
import { itemsOf, nodeAt, toValue } from "./yaml/tree.ts";

export interface ConfiguredExternal {
  readonly name: string;
  readonly spec: Spec;
  readonly settings: ExternalSettings;
  readonly source: SourceLocation;
}

/** Parses a spec that stands in a file, so that a mistake in it is reported with its place. */
export function parseSpecFrom(text: string, source: SourceLocation | undefined): Spec {
  return citing(source, () => parseSpec(text));
}

/** The externals of the named packages, in all scopes or in one. */
export function configuredExternals(
  config: Config,
  names: readonly string[],
  scope?: Scope,
): ConfiguredExternal[] {
  const packages = config.node("packages", scope);
  return names.flatMap((name) =>
    itemsOf(nodeAt(packages, [name, "externals"])).map((item) => {
      const settings = toValue(item) as ExternalSettings;
      const source = { file: item.file ?? "config", line: item.line };
      return { name, spec: parseSpecFrom(settings.spec, source).with({ name }), settings, source };
    }),
  );
}
