import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { readRepository } from "../../src/repo/read-repository.ts";
import { Repositories } from "../../src/repo/repositories.ts";
import { writeFiles } from "./scratch.ts";
import { temporaryDirectory } from "./temporary.ts";

/** The text of a package.ts. `body`, the inside of the definition, starts on line 3. */
export function recipeText(body = "", kind = "bundle"): string {
  return `import * as tspack from "tspack/recipe";\nexport default tspack.${kind}Package({\n${body}\n});\n`;
}

/** Repositories that last for the current test. The key "site/a" stands for that package.ts. */
export class RecipeFixture {
  readonly root = temporaryDirectory();
  readonly warnings: string[] = [];
  /** How many recipes the last `open` had to read. */
  recipesRead = 0;
  cacheDirectory = join(this.root, "cache");
  checkLater = false;
  about: ((name: string) => boolean) | undefined;
  readonly #namespaces = new Set<string>();

  constructor(files: Record<string, string>) {
    this.write(files);
  }

  path(name: string): string {
    const [namespace, ...rest] = name.split("/");
    const file = name.includes(".") ? [] : ["package.ts"];
    return join(this.root, namespace, "packages", ...rest, ...file);
  }

  write(files: Record<string, string>): void {
    for (const [name, text] of Object.entries(files)) {
      const [namespace] = name.split("/");
      if (!this.#namespaces.has(namespace)) {
        mkdirSync(join(this.root, namespace, "packages"), { recursive: true });
        writeFiles(this.root, { [`${namespace}/repo.yaml`]: `repo: {namespace: ${namespace}}` });
      }
      this.#namespaces.add(namespace);
      writeFiles("/", { [this.path(name)]: text });
    }
  }

  async open(namespaces = [...this.#namespaces]): Promise<Repositories> {
    // A file written within one clock tick of its reading is rightly read again next time.
    await setTimeout(20);
    this.recipesRead = 0;
    return Repositories.open({
      repositories: namespaces.map((namespace) => readRepository(join(this.root, namespace))),
      cacheDirectory: this.cacheDirectory,
      checkLater: this.checkLater,
      about: this.about,
      variables: { PATH: "/usr/bin:/bin" },
      warn: (message) => this.warnings.push(message),
      onProgress: () => this.recipesRead++,
    });
  }
}
