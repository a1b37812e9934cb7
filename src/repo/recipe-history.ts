/* What git knows of the recipes in a repository's folder. */
import { TspackError } from "../system/errors.ts";
import { runGit, type GitOptions } from "../system/git.ts";
import { packageNameOf, RECIPE_FILE_NAMES, type Repository } from "./repository.ts";

export interface RecipeChanges {
  readonly added: string[];
  readonly removed: string[];
  /** In both revisions, with a difference in any file of the package's folder. */
  readonly changed: string[];
}

export class RecipeHistory {
  constructor(
    readonly repository: Repository,
    private readonly options: GitOptions,
  ) {}

  async packagesAt(revision: string): Promise<string[]> {
    const files = await this.#git(
      "ls-tree",
      "-r",
      "-z",
      "--name-only",
      await this.#commit(revision),
    );
    const recipes = files
      .split("\0")
      .map((file) => file.split("/"))
      .filter((parts) => parts.length === 2 && RECIPE_FILE_NAMES.some((name) => name === parts[1]));
    return [...new Set(recipes.map(([folder]) => packageNameOf(folder, this.repository)))].sort();
  }

  async changes(from: string, to: string): Promise<RecipeChanges> {
    const commits = [await this.#commit(from), await this.#commit(to)];
    const before = new Set(await this.packagesAt(commits[0]));
    const after = new Set(await this.packagesAt(commits[1]));
    const files = await this.#git(
      "diff",
      "--relative",
      "--no-renames",
      "--name-only",
      "-z",
      ...commits,
      "--",
    );
    const touched = new Set(
      files.split("\0").map((file) => packageNameOf(file.split("/")[0], this.repository)),
    );
    return {
      added: [...after].filter((name) => !before.has(name)),
      removed: [...before].filter((name) => !after.has(name)),
      changed: [...after].filter((name) => before.has(name) && touched.has(name)),
    };
  }

  async stage(paths: readonly string[]): Promise<void> {
    await this.#git("add", "--", ...paths);
  }

  /** `BRANCH...` is the commit at which HEAD left that branch. */
  async #commit(revision: string): Promise<string> {
    const args = revision.endsWith("...")
      ? ["merge-base", "--", revision.slice(0, -3), "HEAD"]
      : ["rev-parse", "--quiet", "--verify", "--end-of-options", `${revision}^{commit}`];
    const { packagesDirectory, root } = this.repository;
    const { status, stdout } = await runGit(packagesDirectory, args, {
      ...this.options,
      allowFailure: true,
    });
    if (status === 0) return stdout.trim();
    throw new TspackError(
      "GIT_REVISION_NOT_FOUND",
      `git knows no revision ${revision} of ${root}.`,
      {
        hint: "The repository must be a git checkout with that much history. --repo chooses another.",
      },
    );
  }

  async #git(...args: string[]): Promise<string> {
    return (await runGit(this.repository.packagesDirectory, args, this.options)).stdout;
  }
}
