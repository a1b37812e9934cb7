import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Config } from "../config/config.ts";
import type { Sections } from "../config/sections.ts";
import { TspackError, type SourceLocation } from "../system/errors.ts";
import type { GitRevision } from "../system/git.ts";
import { packageRoot } from "../system/package-root.ts";
import { cloneNameOf } from "./clone-name.ts";
import { publicClone } from "./public-clone.build-time.ts";
import { readRepository, repositoryRootsIn } from "./read-repository.ts";
import type { Repository } from "./repository.ts";

/** One entry of the `repos` section: a folder or a git checkout, with repositories in it. */
export interface RepositorySource {
  readonly name: string;
  readonly directory: string;
  readonly git?: GitRevision;
  readonly paths?: readonly string[];
  readonly source?: SourceLocation;
}

export type RepositorySetting = Sections["repos"][string];

/** They come with tspack, and after all others. */
export const BUNDLED_SOURCES: readonly RepositorySource[] = ["examples", "core"].map((name) => ({
  name,
  directory: join(packageRoot, "repos", name),
}));

function defaultDestination(config: Config, url: string): string {
  const name = url === publicClone.url ? publicClone.name : cloneNameOf(url);
  return config.expandPath(`$user_cache_path/package_repos/${name}`);
}

/** Relative paths start from the file that holds the entry, if it is in the config yet. */
export function repositorySource(
  config: Config,
  name: string,
  setting: RepositorySetting,
): RepositorySource {
  const source = config.sourceOf(["repos", name]);
  if (typeof setting === "string")
    return { name, source, directory: config.expandPath(setting, source) };
  const { git: url, branch, tag, commit, destination, paths } = setting;
  if (url === undefined) {
    throw new TspackError("INVALID_CONFIG", `The repository "${name}" has no \`git\` address.`, {
      source,
      hint: "Give one, or make the entry a plain path.",
    });
  }
  const directory =
    destination === undefined
      ? defaultDestination(config, url)
      : config.expandPath(destination, config.sourceOf(["repos", name, "destination"]));
  return { name, source, directory, paths, git: { url, branch, tag, commit } };
}

/** Best first. */
export function configuredSources(config: Config): RepositorySource[] {
  return Object.entries(config.get("repos")).map(([name, setting]) =>
    repositorySource(config, name, setting),
  );
}

/** Spack's public recipes are large, so only `repo update` gets them. */
export function isPublic({ name, git }: RepositorySource): boolean {
  return name === "builtin" || /github\.com.spack\/spack-packages(\.git)?$/.test(git?.url ?? "");
}

export function needsCloning({ git, directory }: RepositorySource): boolean {
  return git !== undefined && !existsSync(join(directory, ".git"));
}

/** Whether a clone is plainly not where its entry pins it. Starts no git, so a tag passes for any. */
export function isOffItsPin({ git, directory }: RepositorySource): boolean {
  const file = join(directory, ".git", "HEAD");
  if (!git || !(git.commit ?? git.tag ?? git.branch) || !existsSync(file)) return false;
  const head = readFileSync(file, "utf8").trim();
  if (git.commit) return !head.startsWith(git.commit);
  // People switch branches on purpose, in the clones that they work in.
  return head.startsWith("ref:") === (git.tag !== undefined);
}

export type RepositoryReading = { readonly root: string } & (
  | { readonly repository: Repository; readonly error?: undefined }
  | { readonly repository?: undefined; readonly error: TspackError }
);

/** Each repository of a source that is on disk, or what is wrong with it. */
export function readSource(
  config: Config,
  { directory, paths, git }: RepositorySource,
): RepositoryReading[] {
  const { cacheDirectory } = config.reader;
  const attempt = (root: string, read: () => RepositoryReading[]): RepositoryReading[] => {
    try {
      return read();
    } catch (error) {
      if (error instanceof TspackError) return [{ root, error }];
      throw error;
    }
  };
  return attempt(directory, () => {
    const read = (root: string): RepositoryReading[] =>
      attempt(root, () => [{ root, repository: readRepository(root, cacheDirectory) }]);
    const own = !git && existsSync(join(directory, "repo.yaml")) ? read(directory) : [];
    // A checkout that has moved to an index may have kept its old repo.yaml, without the recipes.
    if (own[0]?.repository) return own;
    return repositoryRootsIn(directory, paths, cacheDirectory).flatMap(read);
  });
}
