/* The copy of an environment that the jobs of a pipeline get as an artifact. */
import { readFileSync, rmSync } from "node:fs";
import { isAbsolute, join, relative, resolve } from "node:path";
import { isUrl } from "../config/expand-path.ts";
import { sectionsPath } from "../config/scope-reader.ts";
import { editYamlText } from "../config/yaml-file.ts";
import type { YamlDocument } from "../config/yaml/document.ts";
import { entriesOf, scalarPaths, textOf, type YamlPath } from "../config/yaml/tree.ts";
import { pathSettings } from "../environment/create.ts";
import type { Environment } from "../environment/environment.ts";
import { LOCKFILE_NAME, MANIFEST_NAME } from "../environment/location.ts";
import { isInside } from "../store/prefix-files.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { readText } from "../system/read-text.ts";

const ENVIRONMENT_VARIABLE = /^(file:\/\/)?\$(?:env\b|\{env\})/;

/** Besides the files that an environment is made of, a job must find the same caches and stores. */
function placeSettings(sections: YamlDocument): YamlPath[] {
  const below = (section: string, ...rests: string[][]): YamlPath[] =>
    entriesOf(sections.node([section])).flatMap(({ key }) =>
      rests.map((rest) => [section, key, ...rest]),
    );
  return [
    ...pathSettings(sections),
    ...below("mirrors", [], ["url"], ["fetch"], ["push"], ["fetch", "url"], ["push", "url"]),
    ...below("upstreams", ["install_tree"]),
    ["config", "install_tree", "root"],
    ["config", "source_cache"],
  ];
}

/** `origin` is the way from the copy to the original's folder. */
function repoint(sections: YamlDocument, origin: string): void {
  for (const path of placeSettings(sections)) {
    const [, scheme = "", written] =
      /^(file:\/\/)?(.*)$/s.exec(textOf(sections.node(path)) ?? "") ?? [];
    if (!written || isAbsolute(written) || isUrl(written) || /^[~$]/.test(written)) continue;
    sections.set(path, scheme + join(origin, written));
  }
  const original = isAbsolute(origin) ? origin : `$env/${origin}`;
  for (const path of scalarPaths(sections.node(), []).filter(([section]) => section !== "ci")) {
    const text = textOf(sections.node(path)) ?? "";
    const moved = text.replace(ENVIRONMENT_VARIABLE, (_, scheme = "") => `${scheme}${original}`);
    if (moved !== text) sections.set(path, moved);
  }
}

/** Paths within the project stay relative, as each runner checks it out in a place of its own. */
export function writeConcreteEnvironment(
  { directory, manifestPath, lockfilePath, roots }: Environment,
  target: string,
  project: string,
): void {
  if (resolve(directory) === target) return;
  const isInProject = directory === project || isInside(directory, project);
  const manifest = editYamlText(readText(manifestPath), manifestPath, (document) => {
    const sections = document.at(sectionsPath("manifest", document.node()));
    repoint(sections, isInProject ? relative(target, directory) : directory);
  });
  writeFileAtomic(join(target, MANIFEST_NAME), manifest);
  const lockfile = join(target, LOCKFILE_NAME);
  if (roots.length > 0) writeFileAtomic(lockfile, readFileSync(lockfilePath));
  else rmSync(lockfile, { force: true });
}
