/* Fills the folder of a new environment. */
import { cpSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { isUrl } from "../config/expand-path.ts";
import { sectionsPath } from "../config/scope-reader.ts";
import { editYamlFile, editYamlText } from "../config/yaml-file.ts";
import type { YamlDocument } from "../config/yaml/document.ts";
import { entriesOf, itemsOf, textOf, type YamlPath } from "../config/yaml/tree.ts";
import { isInside } from "../store/prefix-files.ts";
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
} from "../system/any-name-fs.ts";
import { writeFileAtomic } from "../system/atomic-file.ts";
import { copyWritable } from "../system/copy-writable.ts";
import type { Warn } from "../system/errors.ts";
import { TspackError } from "../system/errors.ts";
import { viewsIn } from "../view/generations.ts";
import { haveSameContents } from "../view/plan.ts";
import { allRootsOf, EMPTY_LOCKFILE, lockfileText, readLockfile } from "./lockfile.ts";
import { DEFAULT_GROUP } from "./manifest.ts";
import { LOCKFILE_NAME, MANIFEST_NAME, STATE_FOLDER } from "./location.ts";

export interface Creation {
  /** A manifest, a lockfile or an environment's folder to start from. */
  readonly origin?: string;
  readonly unify: boolean | string;
  /** The default view's root, or false for none. */
  readonly view?: string | false;
  readonly includedLockfiles: readonly string[];
  /** Leave paths that point out of the origin's folder as they are. */
  readonly keepRelative: boolean;
  readonly warn: Warn;
}

const newManifest = (unify: boolean | string): string =>
  `# The packages of this environment, and the config that they are solved with.
spack:
  specs: []
  view: true
  concretizer:
    unify: ${unify}
`;

function fromLockfile(origin: string, directory: string): void {
  const lockfile = readLockfile(origin) ?? EMPTY_LOCKFILE;
  // The included environments need not exist here, so their roots become this one's.
  const roots = allRootsOf(lockfile);
  const contents =
    lockfile.included.size > 0 ? lockfileText({ ...EMPTY_LOCKFILE, roots }) : readFileSync(origin);
  writeFileAtomic(join(directory, LOCKFILE_NAME), contents);

  const groups = new Map<string, Set<string>>();
  for (const { group, request } of roots)
    groups.set(group, (groups.get(group) ?? new Set()).add(request));
  const items = [...groups].flatMap<unknown>(([group, specs]) =>
    group === DEFAULT_GROUP ? [...specs] : { group, specs: [...specs] },
  );
  const names = new Set(roots.map(({ group, node }) => `${group} ${node.name}`));
  const template = newManifest(names.size === roots.length || "when_possible");
  const file = join(directory, MANIFEST_NAME);
  writeFileAtomic(
    file,
    editYamlText(template, file, (document) => document.set(["spack", "specs"], items)),
  );
}

/** Where the manifest names files and folders that it cannot do without. */
export function pathSettings(sections: YamlDocument): YamlPath[] {
  const items = (key: string): YamlPath[] =>
    itemsOf(sections.node([key])).flatMap((_, at) => [
      [key, at],
      [key, at, "path"],
    ]);
  const entries = (key: string, ...rest: string[]): YamlPath[] =>
    entriesOf(sections.node([key])).map((entry) => [key, entry.key, ...rest]);
  return [
    ...["include", "include_concrete", "repos"].flatMap(items),
    ...entries("repos"),
    ...entries("develop", "path"),
  ];
}

/** Only the variables that describe the machine are sure to leave a path relative. */
const MAY_BE_ABSOLUTE =
  /^~|^\$(?!\{?(platform|os|operating_system|target|target_family|arch|architecture)\b)/i;

const isFilled = (path: string): boolean =>
  lstatSync(path, { throwIfNoEntry: false })?.isDirectory() === false;

/** Neither may replace the other: one is the user's, and the other is what the manifest means. */
function requireNoRival(file: string, copy: string): true {
  if (!statSync(copy, { throwIfNoEntry: false })?.isFile() || haveSameContents(file, copy))
    return true;
  throw new TspackError("FILE_EXISTS", `${copy} exists already, and differs from ${file}.`, {
    hint: "Move it away, or make the environment elsewhere.",
  });
}

/** Makes the copy of a manifest find what the original in `base` found. */
function carryPaths(
  sections: YamlDocument,
  base: string,
  directory: string,
  creation: Creation,
): void {
  const isWholeCopy = creation.origin === base;
  for (const { key } of isWholeCopy || creation.keepRelative
    ? []
    : entriesOf(sections.node(["develop"]))) {
    const path = ["develop", key, "path"];
    if (!sections.node(path) && existsSync(join(base, key))) sections.set(path, key);
  }
  for (const setting of pathSettings(sections)) {
    const written = textOf(sections.node(setting))?.replace(/^\$(env|\{env\})\//, "");
    if (!written || isAbsolute(written) || isUrl(written) || MAY_BE_ABSOLUTE.test(written))
      continue;
    const original = resolve(base, written);
    const isInclude = setting[0] === "include";
    if (isWholeCopy && isInside(original, base)) continue;
    // A path with a variable in it may name any file of its folder.
    const fixed = written.includes("$") ? dirname(written.replace(/\$.*/s, "_")) : written;
    const from = resolve(base, fixed);
    if (isInclude && isInside(from, base)) {
      if (existsSync(from))
        cpSync(from, resolve(directory, fixed), {
          recursive: true,
          dereference: true,
          force: false,
          filter: requireNoRival,
        });
    } else if (!creation.keepRelative) {
      sections.set(setting, original);
      const reason = isInside(original, base) ? "may be any file of" : "lies outside";
      if (isInclude)
        creation.warn(
          `The include "${written}" ${reason} ${base}, so it was not copied. The new manifest names ${original}.`,
        );
    }
  }
}

/** `directory` must hold neither a manifest nor a lockfile. */
export function createEnvironment(directory: string, creation: Creation): void {
  const { origin, view, includedLockfiles } = creation;
  const manifest = join(directory, MANIFEST_NAME);
  mkdirSync(directory, { recursive: true });
  let base: string | undefined;
  if (origin === undefined) {
    writeFileAtomic(manifest, newManifest(creation.unify));
  } else if (statSync(origin).isDirectory()) {
    base = origin;
    const views = viewsIn(origin).flatMap((name) => [name, `._${name}`]);
    const leftOut = [STATE_FOLDER, ...views].map((name) => join(origin, name));
    copyWritable(
      `${origin}/`,
      directory,
      (path, copy) => !leftOut.includes(path) && requireNoRival(path, copy) && !isFilled(copy),
    );
    // A link would make the two environments share their edits.
    for (const name of [MANIFEST_NAME, LOCKFILE_NAME]) {
      if (!existsSync(join(origin, name))) continue;
      rmSync(join(directory, name));
      writeFileAtomic(join(directory, name), readFileSync(join(origin, name)));
    }
  } else if (/\.(lock|json)$/.test(origin)) {
    fromLockfile(origin, directory);
  } else {
    base = dirname(origin);
    writeFileAtomic(manifest, readFileSync(origin));
  }
  editYamlFile(manifest, (document) => {
    const sections = document.at(sectionsPath("manifest", document.node()));
    if (base !== undefined && base !== directory) carryPaths(sections, base, directory, creation);
    if (view !== undefined) sections.set(["view"], view);
    for (const file of includedLockfiles) sections.append(["include"], file);
  });
}
