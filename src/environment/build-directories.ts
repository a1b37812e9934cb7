/* `develop -b` writes a package attribute, which a user may also set. A record tells the two apart. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { entriesOf } from "../config/yaml/tree.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import type { Environment } from "./environment.ts";
import { STATE_FOLDER } from "./location.ts";

/** By package. */
type Records = Record<string, { readonly written: string; readonly earlier?: unknown } | undefined>;

const recordPath = ({ directory }: Environment): string =>
  join(directory, STATE_FOLDER, "tspack-build-directories.json");

function readRecords(environment: Environment): Records {
  const path = recordPath(environment);
  return existsSync(path) ? (JSON.parse(readFileSync(path, "utf8")) as Records) : {};
}

const settingOf = (name: string): string[] => [
  "packages",
  name,
  "package_attributes",
  "build_directory",
];

export function setBuildDirectory(environment: Environment, name: string, folder: string): void {
  const { config } = environment;
  const records = readRecords(environment);
  config.editSections(config.scopeNamed(undefined), "packages", (sections) => {
    const present = sections.get(settingOf(name));
    const known = records[name];
    records[name] = {
      written: folder,
      earlier: known?.written === present ? known?.earlier : present,
    };
    writeFileAtomic(recordPath(environment), JSON.stringify(records));
    sections.set(settingOf(name), folder);
  });
}

/** Puts back what `setBuildDirectory` replaced, unless the user has changed the setting since. */
export function restoreBuildDirectory(environment: Environment, name: string): void {
  const { config } = environment;
  const { [name]: record, ...others } = readRecords(environment);
  if (!record) return;
  config.editSections(config.scopeNamed(undefined), "packages", (sections) => {
    const path = settingOf(name);
    if (sections.get(path) !== record.written) return;
    if (record.earlier !== undefined) return sections.set(path, record.earlier);
    do sections.remove(path);
    while (path.pop() && path.length > 0 && entriesOf(sections.node(path)).length === 0);
  });
  writeFileAtomic(recordPath(environment), JSON.stringify(others));
}
