import { createHash } from "node:crypto";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { RecipeMetadata } from "../recipe/metadata.ts";
import { Version } from "../spec/version.ts";
import { temporarySibling } from "../system/atomic-file.ts";
import { TspackError, type Warn } from "../system/errors.ts";
import { runGit, type GitOptions } from "../system/git.ts";
import { withoutCredentials } from "../system/public-url.ts";

async function updatedClone(
  url: string,
  cacheDirectory: string,
  options: GitOptions & { readonly warn?: Warn },
): Promise<string> {
  const clone = join(cacheDirectory, "git", createHash("sha1").update(url).digest("hex"));
  if (existsSync(clone)) {
    const update = ["fetch", "--quiet", "--prune", "origin"];
    if ((await runGit(clone, update, { ...options, allowFailure: true })).status !== 0)
      options.warn?.(
        `Cannot reach ${withoutCredentials(url)}, so its history is taken as last seen.`,
      );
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

/** Spack's rule and no wider, since the version enters the hash. */
function releaseOfTag({ versions }: RecipeMetadata, tag: string): string | undefined {
  return (
    versions.find(({ version }) => version === tag || `v${version}` === tag)?.version ??
    /\d+\.\d+\.\d+(?:-[a-z\d.-]+)?$/i.exec(tag)?.[0]
  );
}

type Git = (...args: string[]) => Promise<string[]>;

/** The version of the nearest tag below `commit`, and how many commits have come since. */
async function nearestRelease(
  git: Git,
  commit: string,
  recipe: RecipeMetadata,
): Promise<{ release: string; distance: number; unusedTag?: string }> {
  const distanceFrom = async (base: string): Promise<number> =>
    Number(await git("rev-list", "--count", `${base}..${commit}`));
  const format = "--format=%(refname:strip=2) %(objectname) %(*objectname)";
  const lines = await git("tag", "--sort=creatordate", format, "--merged", commit);
  const tags = lines.map((line) => line.split(" "));
  // Of the tags on one commit, the last lightweight one counts, or else the oldest annotated one.
  const releases = new Map<string, { release: string; base: string }>();
  for (const [tag, object, annotated] of tags) {
    const release = releaseOfTag(recipe, tag);
    if (release !== undefined) releases.set(object, { release, base: annotated || object });
  }
  if (releases.size === 0) {
    // Spack counts from the commit that git lists last, which need be no root where dates tie.
    const history = await git("rev-list", "--branches", "--tags", commit);
    const distance = await distanceFrom(history[history.length - 1]);
    return { release: "0", distance, unusedTag: tags.at(-1)?.[0] };
  }
  const bases = [...releases.values()].map(({ base }) => base);
  const latest = await git("merge-base", "--independent", ...bases);
  const found = [];
  for (const { release, base } of releases.values())
    if (latest.includes(base)) found.push({ release, distance: await distanceFrom(base) });
  return found.reduce((best, other) => (other.distance < best.distance ? other : best));
}

/** Gives `@git.REF` its place among the versions: that of the nearest tag below it, and the distance. */
export async function assignGitVersion(
  recipe: RecipeMetadata,
  version: Version,
  cacheDirectory: string,
  options: GitOptions & { readonly warn?: Warn },
): Promise<Version> {
  const { name, git } = recipe;
  const hint = `Say which version it counts as, as in ${name}@${version}=1.2.`;
  if (git === undefined)
    throw new TspackError("NO_GIT_REPOSITORY", `The recipe of ${name} names no git repository.`, {
      hint: "Give the recipe a `git` URL.",
    });
  const clone = await updatedClone(git, cacheDirectory, options);
  const linesOf: Git = async (...args) =>
    (await runGit(clone, args, options)).stdout.split("\n").filter(Boolean);
  const revision = `${version.gitRef}^{commit}`;
  const [commit] = await linesOf("rev-parse", "--verify", revision).catch((cause: unknown) => {
    const message = `${withoutCredentials(git)} has no branch, tag or commit "${version.gitRef}".`;
    throw new TspackError("UNKNOWN_GIT_REF", message, { hint, cause });
  });
  const { release, distance, unusedTag } = await nearestRelease(linesOf, commit, recipe);
  if (unusedTag !== undefined) {
    options.warn?.(
      `${name}@${version} counts as version 0, since no tag below it, such as ${unusedTag}, names a version of the recipe or ends in X.Y.Z. ${hint}`,
    );
  }
  return Version.parse(`${version}=${release}${distance > 0 ? `-git.${distance}` : ""}`);
}
