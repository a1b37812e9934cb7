import { createHash } from "node:crypto";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { RecipeMetadata } from "../recipe/metadata.ts";
import { Version } from "../spec/version.ts";
import { temporarySibling } from "../system/atomic-file.ts";
import { TspackError } from "../system/errors.ts";
import { runGit, type GitOptions } from "../system/git.ts";

async function updatedClone(
  url: string,
  cacheDirectory: string,
  options: GitOptions,
): Promise<string> {
  const clone = join(cacheDirectory, "git", createHash("sha1").update(url).digest("hex"));
  if (existsSync(clone)) {
    await runGit(clone, ["fetch", "--quiet", "--prune", "origin"], options);
    return clone;
  }
  mkdirSync(join(cacheDirectory, "git"), { recursive: true });
  const temporary = temporarySibling(clone);
  try {
    await runGit(cacheDirectory, ["clone", "--quiet", "--mirror", "--", url, temporary], options);
    if (!existsSync(clone)) renameSync(temporary, clone);
  } finally {
    rmSync(temporary, { recursive: true, force: true });
  }
  return clone;
}

/** The version that a tag stands for: one of the recipe's, or else the numbers in its name. */
function versionOfTag(recipe: RecipeMetadata, tag: string): string | undefined {
  const declared = recipe.versions.find(
    ({ version, tag: own }) => own === tag || version === tag || `v${version}` === tag,
  );
  return declared?.version ?? /(?:^|[^\d.])(\d+\.\d+(?:\.\d+)*)$/.exec(tag)?.[1];
}

/** Gives `@git.REF` its place among the versions: that of the nearest tag below it, and the distance. */
export async function assignGitVersion(
  recipe: RecipeMetadata,
  version: Version,
  cacheDirectory: string,
  options: GitOptions,
): Promise<Version> {
  const { name, git } = recipe;
  const hint = `Say which version it counts as, as in ${name}@${version}=1.2.`;
  if (git === undefined)
    throw new TspackError("NO_GIT_REPOSITORY", `The recipe of ${name} names no git repository.`, {
      hint: "Give the recipe a `git` URL.",
    });
  const clone = await updatedClone(git, cacheDirectory, options);
  const history = await runGit(
    clone,
    [
      "log",
      "--topo-order",
      "--decorate=short",
      "--format=%D",
      "--end-of-options",
      version.gitRef ?? "",
      "--",
    ],
    options,
  ).catch((cause: unknown) => {
    throw new TspackError(
      "UNKNOWN_GIT_REF",
      `${git} has no branch, tag or commit "${version.gitRef}".`,
      { hint, cause },
    );
  });
  const commits = history.stdout.replace(/\n$/, "").split("\n");
  for (const [distance, decorations] of commits.entries()) {
    const tagged = [...decorations.matchAll(/tag: ([^,]+)/g)]
      .map(([, tag]) => versionOfTag(recipe, tag))
      .find(Boolean);
    if (tagged)
      return Version.parse(`${version}=${tagged}${distance > 0 ? `-git.${distance}` : ""}`);
  }
  return Version.parse(`${version}=0-git.${commits.length}`);
}
