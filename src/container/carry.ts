/* The files that an environment's config names, copied so that they are found in the image too. */
import { existsSync, mkdirSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { sectionsPath } from "../config/scope-reader.ts";
import { SECTION_NAMES } from "../config/sections.ts";
import { editYamlFile } from "../config/yaml-file.ts";
import type { YamlDocument } from "../config/yaml/document.ts";
import {
  entriesOf,
  itemsOf,
  nodeAt,
  scalarPaths,
  textOf,
  type YamlPath,
} from "../config/yaml/tree.ts";
import { isInside } from "../store/prefix-files.ts";
import type { Warn } from "../system/errors.ts";
import { withPublicUrls } from "../system/public-url.ts";
import { copyTree } from "./copy-tree.ts";
import { IMAGE_PATHS } from "./paths.ts";
import type { SourceEnvironment } from "./source-environment.ts";

type Kind = "include" | "environment" | "folder" | "mirror";

const OUTSIDE_FOLDER = "_outside";

/** The keys of a mapping or the positions of a list, each as a whole path. */
function membersAt(sections: YamlDocument, path: YamlPath): YamlPath[] {
  const node = sections.node(path);
  const steps = [...entriesOf(node).map(({ key }) => key), ...itemsOf(node).keys()];
  return steps.map((step) => [...path, step]);
}

/** The path itself if text stands there, or else that of its `key`. */
const textOrKey = (sections: YamlDocument, path: YamlPath, key: string): YamlPath =>
  sections.node(path)?.kind === "scalar" ? path : [...path, key];

const connectionsOf = (sections: YamlDocument): YamlPath[] =>
  membersAt(sections, ["mirrors"]).flatMap((path) => [path, [...path, "fetch"], [...path, "push"]]);

function pathsIn(sections: YamlDocument): [YamlPath, Kind][] {
  const all = (paths: YamlPath[], key: string, kind: Kind): [YamlPath, Kind][] =>
    paths.map((path) => [textOrKey(sections, path, key), kind]);
  return [
    ...all(membersAt(sections, ["include"]), "path", "include"),
    ...all(membersAt(sections, ["include_concrete"]), "path", "environment"),
    ...all(membersAt(sections, ["repos"]), "path", "folder"),
    ...all(membersAt(sections, ["develop"]), "path", "folder"),
    ...all(connectionsOf(sections), "url", "mirror"),
  ];
}

/** Fills `folder`, which becomes the environment's folder in the image. */
export class Carrier {
  /** The variables that mirrors take their credentials from. */
  readonly secrets = new Set<string>();
  /** Where each file or folder from outside the environment went. */
  readonly #outside = new Map<string, string>();
  readonly #adapted = new Set<string>();

  constructor(
    private readonly environment: SourceEnvironment,
    private readonly folder: string,
    private readonly warn: Warn,
  ) {}

  /** Carries what one config file names, and makes it name the copies. `place` is its own copy's. */
  adapt(sections: YamlDocument, file: string, place: string): void {
    const { config, directory, lockfilePath } = this.environment;
    const lockfile = basename(lockfilePath);
    this.#dropLogins(sections, file);
    for (const path of membersAt(sections, ["develop"])) {
      const implied = join(directory, String(path[1]));
      if (!sections.node([...path, "path"]) && existsSync(implied))
        copyTree(implied, join(this.folder, this.#placeOf(implied)));
    }
    for (const [path, kind] of pathsIn(sections)) {
      const written = textOf(sections.node(path));
      const source = written ? config.expandPath(written, { file }) : "";
      if (!written || !source.startsWith("/")) continue;
      if (!existsSync(source) || (kind === "mirror" && !isInside(source, directory))) {
        const reason = existsSync(source) ? "a mirror outside the environment" : "not there";
        this.warn(`${source} is ${reason}, so it is not copied into the image.`);
        continue;
      }
      const copy = this.#placeOf(source);
      if (kind === "include") this.#carryConfig(source, copy);
      else if (kind === "environment")
        this.#carryConfig(join(source, lockfile), join(copy, lockfile));
      else copyTree(source, join(this.folder, copy));
      const meant = resolve(IMAGE_PATHS.environment, copy);
      const asWritten = written.replace(/^\$(env\b|\{env\})/, IMAGE_PATHS.environment);
      if (resolve(IMAGE_PATHS.environment, dirname(place), asWritten) !== meant)
        sections.set(path, meant);
    }
  }

  /** Where a copy goes, relative to the environment's folder. */
  #placeOf(source: string): string {
    const { directory } = this.environment;
    // The folders from spack_repo down are a Python repository's import path.
    const tail = /spack_repo\/.*/.exec(source)?.[0] ?? basename(source);
    const inside = relative(directory, source);
    let place = inside;
    if (source === directory || !isInside(source, directory) || !inside.endsWith(tail)) {
      place = this.#outside.get(source) ?? join(OUTSIDE_FOLDER, `${this.#outside.size + 1}`, tail);
      this.#outside.set(source, place);
    }
    return place;
  }

  /** Of a folder it takes only the config: a scope may lie among caches and private keys. */
  #carryConfig(source: string, place: string): void {
    const { manifestPath, lockfilePath } = this.environment;
    const status = statSync(source, { throwIfNoEntry: false });
    if (!status || this.#adapted.has(place)) return;
    this.#adapted.add(place);
    if (status.isDirectory()) {
      mkdirSync(join(this.folder, place), { recursive: true });
      const sections = SECTION_NAMES.map((name) => `${name}.yaml`);
      for (const name of [...sections, basename(manifestPath), process.platform])
        this.#carryConfig(join(source, name), join(place, name));
      return;
    }
    copyTree(source, join(this.folder, place));
    if (basename(source) === basename(lockfilePath)) return;
    editYamlFile(join(this.folder, place), (document) =>
      this.adapt(document.at(sectionsPath("file", document.node())), source, place),
    );
  }

  /** A recipe is commonly published, and an image's history keeps it. */
  #dropLogins(sections: YamlDocument, file: string): void {
    const dropped = (): void =>
      this.warn(`${file} holds a login, which is left out. Name variables in access_pair instead.`);
    const connections = connectionsOf(sections);
    for (const path of connections) {
      const node = sections.node(path);
      const variables = [
        ["access_pair", "id_variable"],
        ["access_pair", "secret_variable"],
        ["access_token_variable"],
      ];
      for (const name of variables.map((keys) => textOf(nodeAt(node, keys)) ?? ""))
        if (/^[a-z_]\w*$/i.test(name)) this.secrets.add(name);
      const literals = ["access_token", "access_pair"].filter(
        (key) => (nodeAt(node, [key])?.kind ?? "map") !== "map",
      );
      for (const key of literals) if (sections.remove([...path, key])) dropped();
    }
    for (const path of scalarPaths(sections.node(), [])) {
      const url = textOf(sections.node(path)) ?? "";
      if (!/^(?!ssh:)[a-z][\w+]*:\/\//.test(url) || withPublicUrls(url) === url) continue;
      sections.set(path, withPublicUrls(url));
      dropped();
    }
  }
}
