/* The `container:` section of a spack.yaml. */
import {
  boolean,
  choice,
  dictionary,
  either,
  record,
  text,
  texts,
  type ValueOf,
} from "../config/schema.ts";
import { sectionsPath } from "../config/scope-reader.ts";
import { validate } from "../config/validate.ts";
import { readYamlFile } from "../config/yaml-file.ts";
import { entriesOf, isNull, nodeAt, toValue } from "../config/yaml/tree.ts";
import { formatLocation, TspackError, type Warn } from "../system/errors.ts";
import { PACKAGE_MANAGER_NAMES } from "./systems.ts";

export const container = record({
  format: choice("docker", "singularity"),
  images: record({
    os: text,
    spack: either(record({ url: text, ref: text, resolve_sha: boolean, verify: boolean }), text),
    build: text,
    final: text,
  }),
  strip: boolean,
  depfile: boolean,
  os_packages: record({
    command: choice(...PACKAGE_MANAGER_NAMES),
    update: boolean,
    build: texts,
    final: texts,
  }),
  labels: dictionary(text),
  template: text,
  singularity: record({ runscript: text, startscript: text, test: text, help: text }),
  docker: record({}),
});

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
  const checked = validate({ kind: "map", entries }, record({ container }), { file, warn });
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
