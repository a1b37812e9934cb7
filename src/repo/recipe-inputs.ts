import { existsSync, readFileSync } from "node:fs";
import type { HookInputs, InputsRecord } from "../recipe/hook-inputs.ts";
import type { ConcreteSpec } from "../spec/concrete-spec.ts";
import { ABSENT, stampAfterReading, stampOf } from "./file-stamp.ts";
import { fingerprints } from "./fingerprints.build-time.ts";
import type { LanguageOptions } from "./recipe-language.ts";
import { folderNameOf, languageOf, RECIPE_FILE_NAMES, type Repository } from "./repository.ts";

const labelOf = ({ namespace, name }: ConcreteSpec): string => `${namespace}.${name}`;

const digestOf = (contents: string | Buffer): string =>
  process.getBuiltinModule("node:crypto").createHash("sha1").update(contents).digest("base64url");

/** Undefined for a folder, and for a file that is absent. */
function fileDigest(path: string): string | undefined {
  try {
    return digestOf(readFileSync(path));
  } catch {
    return undefined;
  }
}

function remembered<Value>(
  known: Map<string, Value>,
  key: string,
  compute: (key: string) => Value,
): Value {
  let value = known.get(key);
  if (value === undefined) known.set(key, (value = compute(key)));
  return value;
}

/** Looks only at the files that it is asked about: opening an index takes as long as a `load`. */
export class RecipeInputs implements HookInputs {
  /** Made before any hook runs, so a file that is newer may not be what the hook read. */
  readonly #startTime = Date.now();
  readonly #recipes = new Map<string, string>();
  readonly #stamps = new Map<string, number>();
  readonly #digests = new Map<string, string>();

  constructor(
    private readonly repositories: readonly Repository[],
    private readonly attributesOf: LanguageOptions["attributesOf"],
  ) {}

  hasRecipe(node: ConcreteSpec): boolean {
    return this.#findRecipe(node.name, node.namespace) !== undefined;
  }

  describe(nodes: readonly ConcreteSpec[], paths: Iterable<string>): InputsRecord {
    const recipes = nodes.map(labelOf).map((label) => [label, this.#recipeOf(label)] as const);
    const files = [...paths].map((path): [string, InputsRecord["files"][string]] => {
      const name = this.#portableName(path);
      const digest = name === path ? undefined : fileDigest(path);
      const stamp = stampAfterReading(path, this.#startTime);
      return [name, Number.isNaN(stamp) ? [null] : digest ? [stamp, digest] : [stamp]];
    });
    return { recipes: Object.fromEntries(recipes), files: Object.fromEntries(files) };
  }

  combine(records: readonly InputsRecord[]): InputsRecord {
    const names = new Set(records.flatMap(({ files }) => Object.keys(files)));
    const { files } = this.describe(
      [],
      [...names].map((name) => this.#pathOf(name)),
    );
    return {
      recipes: Object.fromEntries(records.flatMap((x) => Object.entries(x.recipes))),
      files,
    };
  }

  areUnchanged({ recipes, files }: InputsRecord): boolean {
    for (const label in recipes) if (this.#recipeOf(label) !== recipes[label]) return false;
    for (const name in files) {
      const [stamp, digest] = files[name];
      const path = this.#pathOf(name);
      if (this.#stampOf(path) === stamp) continue;
      if (!digest || remembered(this.#digests, path, () => fileDigest(path) ?? "") !== digest)
        return false;
    }
    return true;
  }

  /** `builtin:packages/zlib/package.py`, or the path itself outside the repositories. */
  #portableName(path: string): string {
    const holder = this.repositories.find(({ root }) => path.startsWith(`${root}/`));
    // Of two repositories with one namespace, that name means the first.
    const isNamed = holder && this.#repositoryNamed(holder.namespace) === holder;
    return isNamed ? `${holder.namespace}:${path.slice(holder.root.length + 1)}` : path;
  }

  #pathOf(name: string): string {
    if (name.startsWith("/")) return name;
    const colon = name.indexOf(":");
    const root = this.#repositoryNamed(name.slice(0, colon))?.root;
    return root === undefined ? "" : `${root}/${name.slice(colon + 1)}`;
  }

  #repositoryNamed(namespace: string): Repository | undefined {
    return this.repositories.find((repository) => repository.namespace === namespace);
  }

  /** The file that a session would run, the code that would read it, and what config sets on it. */
  #recipeOf(label: string): string {
    return remembered(this.#recipes, label, () => {
      const dot = label.lastIndexOf(".");
      const [namespace, name] = [label.slice(0, dot), label.slice(dot + 1)];
      const path = this.#findRecipe(name, namespace) ?? this.#findRecipe(name);
      if (!path) return "";
      const attributes = this.attributesOf?.(name);
      const settings = attributes ? ` ${digestOf(JSON.stringify(attributes.values))}` : "";
      return `${this.#portableName(path)} ${fingerprints[languageOf(path)]}${settings}`;
    });
  }

  #stampOf(path: string): number {
    return remembered(this.#stamps, path, stampOf);
  }

  /** In the first repository that has it, of those with `namespace` if that is given. */
  #findRecipe(name: string, namespace?: string): string | undefined {
    for (const repository of this.repositories) {
      if (namespace !== undefined && repository.namespace !== namespace) continue;
      for (const folder of new Set([folderNameOf(name, repository), name])) {
        // Most repositories lack the name, which one look at its folder shows.
        if (namespace === undefined && !existsSync(`${repository.packagesDirectory}/${folder}`))
          continue;
        for (const file of RECIPE_FILE_NAMES) {
          const path = `${repository.packagesDirectory}/${folder}/${file}`;
          if (this.#stampOf(path) !== ABSENT) return path;
        }
      }
    }
    return undefined;
  }
}
