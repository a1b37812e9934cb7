import { createHash } from "node:crypto";
import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { RecipeMetadata } from "../recipe/metadata.ts";
import { Version } from "../spec/version.ts";
import { temporarySibling } from "../system/atomic-file.ts";
import { TspackError, type Warn } from "../system/errors.ts";
import { withoutCredentials } from "../system/download.ts";
import { runGit, type GitOptions } from "../system/git.ts";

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

type TagReader = (recipe: RecipeMetadata, tag: string) => string | undefined;

/** Spack's rule comes first, since the version enters the hash. The second knows more tags. */
const TAG_READERS: readonly TagReader[] = [
  ({ versions }, tag) =>
    versions.find(({ version }) => version === tag || `v${version}` === tag)?.version ??
    /\d+\.\d+\.\d+(?:-[\w.-]+)?$/.exec(tag)?.[0],
  ({ versions }, tag) =>
    versions.find((declared) => declared.tag === tag)?.version ??
    /(?:^|[^\d.])(\d+\.\d+)$/.exec(tag)?.[1],
];

type Git = (...args: string[]) => Promise<string[]>;

/** The version of the nearest tag below `commit`, and how many commits have come since. */
async function nearestRelease(
  git: Git,
  commit: string,
  recipe: RecipeMetadata,
): Promise<{ release: string; distance: number }> {
  const distanceFrom = async (base: string): Promise<number> =>
    Number(await git("rev-list", "--count", `${base}..${commit}`));
  const format = "--format=%(refname:strip=2) %(*objectname) %(objectname)";
  const tags = await git("tag", "--sort=creatordate", format, "--merged", commit);
  for (const read of TAG_READERS) {
    const releases = new Map<string, string>();
    for (const [tag, tagged] of tags.map((line) => line.split(/ +/))) {
      const release = read(recipe, tag);
      if (release !== undefined) releases.set(tagged, release);
    }
    if (releases.size === 0) continue;
    const found = [];
    for (const base of await git("merge-base", "--independent", ...releases.keys()))
      found.push({ release: releases.get(base) ?? "0", distance: await distanceFrom(base) });
    return found.reduce((best, other) => (other.distance < best.distance ? other : best));
  }
  const roots = await git("rev-list", "--max-parents=0", commit);
  return { release: "0", distance: await distanceFrom(roots[roots.length - 1]) };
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
  const { release, distance } = await nearestRelease(linesOf, commit, recipe);
  return Version.parse(`${version}=${release}${distance > 0 ? `-git.${distance}` : ""}`);
}
