import type { Config } from "../config/config.ts";
import { parseSpecFrom } from "../config/externals.ts";
import { Spec } from "../spec/spec.ts";
import { VersionSet } from "../spec/version-set.ts";

/** A package that is built from a folder of the user's own. */
export interface Development {
  readonly name: string;
  readonly spec: Spec;
  readonly path: string;
}

export function developmentsOf(config: Config, directory: string): Development[] {
  return Object.entries(config.get("develop")).map(([name, { spec }]) => ({
    name,
    spec: parseSpecFrom(spec, config.sourceOf(["develop", name, "spec"])).with({ name }),
    path: config.pathAt(["develop", name, "path"]) ?? `${directory}/${name}`,
  }));
}

/** `spec` as built from `path`. `@1.2` then means just that version, which the recipe need not list. */
export function builtFrom(spec: Spec, path: string): Spec {
  const version = spec.versions.concreteRangeAsVersion;
  const variant = { name: "dev_path", values: [path], exact: false, propagate: false };
  return spec
    .with(version ? { versions: VersionSet.exactly(version) } : {})
    .constrain(new Spec({ variants: new Map([[variant.name, variant]]) }));
}
