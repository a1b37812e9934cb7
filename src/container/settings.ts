/* The `container:` section of a spack.yaml. */
import type { ValueOf } from "../config/schema.ts";
import type { container } from "../config/schemas/container.ts";
import { sectionsPath } from "../config/scope-reader.ts";
import { validate } from "../config/validate.ts";
import { readYamlFile } from "../config/yaml-file.ts";
import { entriesOf, isNull, nodeAt, toValue } from "../config/yaml/tree.ts";
import { formatLocation, TspackError, type Warn } from "../system/errors.ts";

export type ContainerSettings = ValueOf<typeof container> & {
  /** `keys` lead from `container:` to the setting at fault, and give the message its line. */
  readonly refuse: (keys: readonly string[], message: string, hint?: string) => never;
  readonly warn: (keys: readonly string[], message: string) => void;
};

export function readContainerSettings(file: string, warn: Warn): ContainerSettings {
  const root = readYamlFile(file);
  const entries = entriesOf(nodeAt(root, sectionsPath("manifest", root))).filter(
    ({ key, value }) => key === "container" && !isNull(value),
  );
  const checked = validate({ kind: "map", entries }, ["container"], { file, warn });
  const section = nodeAt(checked, ["container"]);
  const sourceOf = (keys: readonly string[]) => ({ file, line: nodeAt(section, keys)?.line });
  return {
    ...(section && (toValue(section) as ValueOf<typeof container>)),
    refuse(keys, message, hint) {
      throw new TspackError("INVALID_CONFIG", message, { source: sourceOf(keys), hint });
    },
    warn: (keys, message) => warn(`${formatLocation(sourceOf(keys))}: ${message}`),
  };
}
